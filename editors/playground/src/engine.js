// toylang for the page: each call is answered by Python, in a worker that can be ended and replaced.

// The build defines DOWNLOADS: the size in bytes of each large file, by name.
const SIZES = DOWNLOADS;
const SHARE_OF_DOWNLOADING = 0.8;

export class Engine {
  #files = null; // kept, so that a new worker need not download them again
  #worker = null;
  #isStarted = false;
  #current = null;
  #waiting = [];
  #failure = null;

  constructor({ onProgress = () => {} } = {}) {
    this.ready = this.#load(onProgress);
    this.ready.catch((error) => this.#fail(error));
  }

  check(text, path) {
    return this.#call("check", text, path);
  }

  hover(text, path, offset) {
    return this.#call("hover", text, path, offset);
  }

  complete(text, path, offset) {
    return this.#call("complete", text, path, offset);
  }

  run(text, path) {
    return this.#call("run", text, path);
  }

  encode(text, path) {
    return this.#call("encode", text, path);
  }

  ask(text, path, question) {
    return this.#call("ask", text, path, question);
  }

  /** Rejects every call that has no answer yet. Interrupting Python would need special headers, so its worker goes. */
  stop() {
    const stopped = named("Stopped", "Stopped.");
    for (const call of this.#waiting.splice(0)) call.reject(stopped);
    if (this.#current) this.#abandon(stopped);
  }

  async #load(onProgress) {
    onProgress(0, "Downloading Python");
    this.#files = await download((fraction) => onProgress(fraction * SHARE_OF_DOWNLOADING, "Downloading Python"));
    onProgress(SHARE_OF_DOWNLOADING, "Starting toylang");
    await this.#start();
    onProgress(1, "Ready");
  }

  #start() {
    return new Promise((resolve, reject) => {
      const worker = (this.#worker = new Worker(new URL("worker.js", document.baseURI), { type: "module" }));
      const crashed = (reason) => {
        if (worker !== this.#worker) return;
        if (this.#isStarted) this.#abandon(named("Crashed", `No answer: Python had to be restarted (${reason}).`));
        else reject(new Error(`Python could not be started (${reason}).`));
      };
      worker.onerror = (event) => crashed(event.message ?? "the worker could not be loaded");
      worker.onmessage = ({ data }) => {
        if (worker !== this.#worker) return;
        if ("crash" in data) return crashed(data.crash);
        this.#current?.resolve(data.answer);
        this.#current = null;
        this.#isStarted = true;
        resolve();
        this.#sendNext();
      };
      worker.postMessage({ files: this.#files });
    });
  }

  #call(method, ...args) {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ request: { method, args }, resolve, reject });
      if (this.#failure && this.#files) this.#restart();
      else if (this.#failure) this.#fail(this.#failure);
      else this.#sendNext();
    });
  }

  // One call at a time, so that a crash takes only the call that caused it.
  #sendNext() {
    if (!this.#isStarted || this.#current || !this.#waiting.length) return;
    this.#current = this.#waiting.shift();
    this.#worker.postMessage(this.#current.request);
  }

  #abandon(error) {
    this.#current?.reject(error);
    this.#restart();
  }

  #restart() {
    this.#worker?.terminate();
    this.#current = this.#failure = null;
    this.#isStarted = false;
    this.#start().catch((error) => this.#fail(error));
  }

  #fail(error) {
    this.#failure = error;
    for (const call of this.#waiting.splice(0)) call.reject(error);
  }
}

function named(name, message) {
  return Object.assign(new Error(message), { name });
}

async function download(onProgress) {
  const total = Object.values(SIZES).reduce((sum, size) => sum + size);
  let received = 0;
  let hasFailed = false;
  async function file(name) {
    try {
      const response = await fetch(new URL(name, document.baseURI));
      if (!response.ok) throw new Error(`status ${response.status}`);
      const reader = response.body.getReader();
      const chunks = [];
      for (let read = await reader.read(); !read.done && !hasFailed; read = await reader.read()) {
        chunks.push(read.value);
        received += read.value.length;
        onProgress(Math.min(received / total, 1));
      }
      return [name, new Blob(chunks)];
    } catch (error) {
      hasFailed = true;
      throw new Error(`${name} could not be downloaded (${error.message}).`);
    }
  }
  return Object.fromEntries(await Promise.all(Object.keys(SIZES).map(file)));
}
