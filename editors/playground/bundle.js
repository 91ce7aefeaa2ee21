// The part of the build that needs node: `node bundle.js SOURCES SITE`. build.py calls it.

import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { loadPyodide } from "pyodide";

const [sources, site] = process.argv.slice(2);

const pyodide = await loadPyodide();
for (const [folder, root] of [["/toylang", sources], ["/site", site]]) pyodide.mountNodeFS(folder, root);
try {
  pyodide.runPython(readFileSync("precompile.py", "utf8"));
} catch (error) {
  // Left uncaught, it makes node print the line that threw it, which is all of the minified Pyodide.
  console.error(error.message);
  process.exit(1);
}

const downloads = ["pyodide.asm.wasm", "pyodide-lock.json", "python_stdlib.zip", "toylang.zip", "examples.json"];
const sizes = Object.fromEntries(downloads.map((name) => [name, statSync(join(site, name)).size]));
await build({
  entryPoints: ["src/main.js", "src/style.css", "src/syntax.js", "src/worker.js", "src/engine.js"],
  outdir: site,
  bundle: true,
  splitting: true,
  minify: true,
  format: "esm",
  target: "es2022",
  external: ["node:*", "ws"], // Pyodide imports these only under node
  define: { DOWNLOADS: JSON.stringify(sizes) },
  logLevel: "warning",
});
