// What the visitor has typed. Each draft has its own key, so that tabs and programs never write over each other.

const DRAFT = "toylang.draft.";
const OPEN_IN_TAB = "toylang.open";

/** Storage that is blocked, or holds something else, has no program. */
function read(storageName, key) {
  try {
    const found = JSON.parse(window[storageName].getItem(key));
    return typeof found.text === "string" && typeof found.path === "string" ? found : null;
  } catch {
    return null;
  }
}

function attempt(change) {
  try {
    change();
    return true;
  } catch {
    return false;
  }
}

export class Drafts {
  #unsaved = new Map();

  /** Whether closing the page would lose something, because storage is blocked or full. */
  get areAtRisk() {
    return this.#unsaved.size > 0;
  }

  get(id) {
    return this.#unsaved.get(id) ?? read("localStorage", id);
  }

  /** The newest comes first. */
  all() {
    const ids = new Set(this.#unsaved.keys());
    attempt(() => Object.keys(localStorage).forEach((key) => key.startsWith(DRAFT) && ids.add(key)));
    const drafts = [...ids].map((id) => this.get(id)).filter(Boolean);
    return drafts.sort((one, other) => other.savedAt - one.savedAt);
  }

  /** The draft that `program` becomes with this text: a new one if it was none, or if another tab has changed it. */
  save(program, text) {
    const isOurs = program.id && this.get(program.id)?.text === program.text;
    const id = isOurs ? program.id : DRAFT + crypto.getRandomValues(new Uint32Array(2)).join("-");
    const draft = { id, text, path: program.path, savedAt: Date.now() };
    if (attempt(() => localStorage.setItem(id, JSON.stringify(draft)))) this.#unsaved.delete(id);
    else this.#unsaved.set(id, draft);
    return draft;
  }

  remove(id) {
    this.#unsaved.delete(id);
    attempt(() => localStorage.removeItem(id));
  }

  /** What this tab showed before it was reloaded. */
  get openInTab() {
    return read("sessionStorage", OPEN_IN_TAB);
  }

  set openInTab(program) {
    attempt(() => {
      sessionStorage.removeItem(OPEN_IN_TAB); // if there is no room, an older text must not come back
      sessionStorage.setItem(OPEN_IN_TAB, JSON.stringify(program));
    });
  }
}
