// Which program is open. An example or a link becomes a new draft at its first edit, so opening one loses nothing.

import { byId } from "./dom.js";
import { Drafts } from "./drafts.js";
import { PLAIN_PATH, WELCOME, fetchExamples } from "./examples.js";
import { LinkError, fromFragment, isProgramLink, toFragment } from "./link.js";
import { fillMenu } from "./menu.js";
import { dismiss, notify } from "./notices.js";

export class Workspace {
  /** {text, path}, with an `id` if it is a draft. Every change makes a new object. */
  current = WELCOME;
  #drafts = new Drafts();
  #examples = [WELCOME];
  #wayBack = null; // the id of the draft that was last open
  #onOpen;

  constructor({ onOpen }) {
    this.#onOpen = onOpen;
    byId("examples").onchange = ({ target }) => this.#choose(target.value);
    byId("discard").onclick = () => this.#discard();
    byId("share").onclick = () => this.#share();
    addEventListener("hashchange", () => this.#followLink());
    addEventListener("storage", () => this.#showMenu());
    addEventListener("beforeunload", (event) => this.#drafts.areAtRisk && event.preventDefault());
  }

  get isExample() {
    return !this.current.id && this.#examples.some(({ text }) => text === this.current.text);
  }

  async start() {
    try {
      this.#examples.push(...(await fetchExamples()));
    } catch {
      notify("examples", "The examples could not be loaded.");
    }
    const last = this.#drafts.openInTab ?? this.#drafts.all()[0] ?? WELCOME;
    this.#wayBack = last.id ?? this.#drafts.all()[0]?.id;
    // Another tab may have changed or deleted the draft that this one showed.
    const isOutOfStep = last.id && this.#drafts.get(last.id)?.text !== last.text;
    this.current = isOutOfStep ? this.#drafts.save(last, last.text) : last;
    if (!(await this.#followLink())) this.#open(this.current);
  }

  edit(text) {
    const wasAtRisk = this.#drafts.areAtRisk;
    this.#setCurrent(this.#drafts.save(this.current, text));
    this.#forgetLink();
    if (!this.#drafts.areAtRisk) dismiss("storage");
    else if (!wasAtRisk)
      notify(
        "storage",
        "This browser’s storage is blocked or full, so a reload would lose your edits. Share makes a link that keeps them.",
      );
  }

  #setCurrent(program) {
    this.current = program;
    this.#drafts.openInTab = program;
    if (program.id) this.#wayBack = program.id;
    this.#showMenu();
  }

  #showMenu() {
    fillMenu(byId("examples"), { examples: this.#examples, drafts: this.#drafts.all(), current: this.current });
    byId("discard").hidden = !this.current.id;
  }

  #open(program) {
    this.#setCurrent(program);
    dismiss("draft");
    const id = this.#wayBack;
    if (!program.id && id && this.#drafts.get(id)) {
      notify("draft", "What you were typing is kept.", { label: "Back to your draft", take: () => this.#choose(id) });
    }
    this.#onOpen(program);
  }

  #choose(key) {
    const program = this.#examples.find(({ path }) => path === key) ?? this.#drafts.get(key);
    if (!program) return;
    this.#forgetLink();
    this.#open(program);
  }

  #discard() {
    const { id, text, path } = this.current;
    this.#drafts.remove(id);
    this.#choose(WELCOME.path);
    notify("draft", "The draft is deleted.", {
      label: "Undo",
      take: () => this.#choose(this.#drafts.save({ path }, text).id),
    });
    byId("examples").focus();
  }

  /** Whether the address bar held a program, which is now open. */
  async #followLink() {
    if (!isProgramLink(location.hash)) return false;
    try {
      const linked = await fromFragment(location.hash);
      const text = linked.text.replace(/\r\n?/g, "\n"); // as the editor holds it, so that offsets agree
      const path = this.#examples.some(({ path }) => path === linked.path) ? linked.path : PLAIN_PATH;
      dismiss("link");
      this.#open(text === this.current.text && path === this.current.path ? this.current : { text, path });
      return true;
    } catch (error) {
      if (!(error instanceof LinkError)) throw error;
      this.#forgetLink();
      notify("link", error.message);
      return false;
    }
  }

  /** The address bar must not hold an older program than the editor, or a reload would bring it back. */
  #forgetLink() {
    dismiss("link");
    if (location.hash) history.replaceState(null, "", location.pathname + location.search);
  }

  async #share() {
    const shared = this.current;
    try {
      const fragment = await toFragment(shared);
      if (shared !== this.current) return;
      history.replaceState(null, "", fragment);
      await navigator.clipboard.writeText(location.href);
      notify("link", "Link copied. It holds the whole program.");
    } catch (error) {
      notify(
        "link",
        error instanceof LinkError ? error.message : "The link is in the address bar: copy it from there.",
      );
    }
  }
}
