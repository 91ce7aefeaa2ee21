// The engine does one job at a time. This decides which, and shows it: the page's state, its status line and Stop.

import { byId } from "./dom.js";
import { Engine } from "./engine.js";
import { notify } from "./notices.js";

// Stopping may restart Python, so a job that is no longer wanted gets this long to end by itself.
const GRACE_MS = 2000;
// A check is worth mentioning only once it is slow.
const QUIET_MS = 500;

export class Activity {
  #engine = new Engine({ onProgress: (fraction, message) => this.#progress(fraction, message) });
  #phase = "loading";
  #idleStatus = "Ready";
  #active = null;
  #waiting = [];

  constructor() {
    byId("stop").onclick = () => this.stop();
    this.#engine.ready.then(
      () => {
        this.#phase = "ready";
        this.#advance();
      },
      (error) => this.#fail(error),
    );
  }

  /**
   * Promises what `work(engine)` gives, or null if it was stopped or replaced. A job replaces those of its
   * `kind`, and has a `label` if the visitor asked for it.
   */
  perform({ kind, label = null }, work) {
    if (this.#phase === "failed") return Promise.resolve(null);
    return new Promise((resolve, reject) => {
      this.#drop((other) => other.kind === kind);
      this.#waiting.push({ kind, label, work, resolve, reject });
      this.#advance();
    });
  }

  /** Gives up what the visitor asked for, when its program is no longer open. */
  abandon() {
    this.#drop((job) => job.label);
  }

  /** A check that is waiting still happens, or the editor would keep the errors of an older text. */
  stop() {
    this.abandon();
    this.#idleStatus = "Stopped";
    this.#engine.stop();
  }

  #drop(isUnwanted) {
    this.#waiting.filter(isUnwanted).forEach((job) => job.resolve(null));
    this.#waiting = this.#waiting.filter((job) => !isUnwanted(job));
    const active = this.#active;
    if (!active || !isUnwanted(active)) return;
    active.resolve(null);
    setTimeout(() => this.#active === active && this.#engine.stop(), GRACE_MS);
  }

  async #advance() {
    if (this.#phase !== "ready") return;
    if (this.#active || !this.#waiting.length) return this.#show();
    const job = (this.#active = this.#waiting.shift());
    if (job.label) this.#idleStatus = "Ready";
    const timer = setTimeout(() => {
      job.isSlow = true;
      this.#show();
    }, QUIET_MS);
    this.#show();
    try {
      job.resolve(await job.work(this.#engine));
    } catch (error) {
      if (error.name === "Stopped") job.resolve(null);
      else job.reject(error);
    }
    clearTimeout(timer);
    this.#active = null;
    this.#advance();
  }

  #show() {
    const label = this.#active?.label ?? this.#waiting.find((job) => job.label)?.label;
    const busy = label ?? (this.#active?.isSlow ? "Checking…" : null);
    document.body.dataset.state = label ? "running" : "ready";
    byId("status").textContent = busy ?? this.#idleStatus;
    if (!busy && document.activeElement === byId("stop")) byId("run").focus();
    byId("stop").disabled = !busy;
  }

  #progress(fraction, message) {
    if (document.body.dataset.state !== "loading") return;
    byId("progress").value = fraction;
    byId("status").textContent = message;
  }

  #fail(error) {
    this.#phase = document.body.dataset.state = "failed";
    this.#waiting.splice(0).forEach((job) => job.resolve(null));
    byId("status").textContent = "toylang could not be loaded";
    byId("run").disabled = byId("ask-button").disabled = true;
    const retry = { label: "Try again", take: () => location.reload() };
    notify("engine", `toylang could not be loaded. ${error.message} You can still edit and share.`, retry);
  }
}
