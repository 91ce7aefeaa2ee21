// Starts Pyodide on the files in the first message, and hands each later one to service.py.

import { loadPyodide } from "pyodide";

const SITE = new URL(".", self.location).href;
let handle;

async function start(files) {
  // Pyodide fetches what the page has already downloaded, and insists on a media type that not every host sends.
  self.fetch = async (url) => {
    const name = String(url).slice(SITE.length);
    if (!(name in files)) throw new Error(`${url} is not part of the playground`);
    return new Response(files[name], { headers: name.endsWith(".wasm") ? { "Content-Type": "application/wasm" } : {} });
  };
  // It would wait for ever on a module that does not compile.
  const instantiate = WebAssembly.instantiateStreaming;
  WebAssembly.instantiateStreaming = (...args) => instantiate(...args).catch(report);

  const pyodide = await loadPyodide({ indexURL: SITE });
  pyodide.unpackArchive(await files["toylang.zip"].arrayBuffer(), "zip", { extractDir: "/toylang" });
  pyodide.runPython("import sys; sys.path.insert(0, '/toylang')");
  handle = pyodide.pyimport("editors.playground.service").Service(await files["examples.json"].text());
}

function report(error) {
  console.error(error);
  self.postMessage({ crash: String(error?.message ?? error).trim().split("\n").at(-1) });
}

self.onmessage = async ({ data }) => {
  try {
    self.postMessage({ answer: data.files ? await start(data.files) : JSON.parse(handle(JSON.stringify(data))) });
  } catch (error) {
    report(error);
  }
};
