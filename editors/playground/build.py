"""Builds the playground, a folder of static files, and serves it on 127.0.0.1."""

import argparse
import json
import re
import shutil
import subprocess
import sys
from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from importlib.metadata import distribution
from pathlib import Path
from tempfile import TemporaryDirectory

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
SITE = HERE / "dist"
MODULES = HERE / "node_modules"

_PORT = 8000
_LIBRARIES = ["attrs", "lark", "wcwidth"]  # the other dependencies serve only the terminal
_SERVICE_FILES = ["service.py", "asking.py", "faults.py", "library.py"]
_PYODIDE_FILES = ["pyodide.asm.js", "pyodide.asm.wasm", "pyodide-lock.json", "python_stdlib.zip"]
_GROUPS = {
    "classes": "Classes",
    ".": "The calculus",
    "gallery": "Gallery of encodings",
    "beyond": "Beyond the paper",
    "errors": "Errors",
}


def build(site: Path = SITE) -> None:
    """A build that fails leaves the last one as it was."""
    _install_packages()
    with TemporaryDirectory() as temporary:
        sources, fresh = Path(temporary, "sources"), Path(temporary, "site")
        _gather_python(sources)
        shutil.copytree(HERE / "src", fresh, ignore=shutil.ignore_patterns("*.js", "*.css", "*.json"))
        for name in _PYODIDE_FILES:
            shutil.copyfile(MODULES / "pyodide" / name, fresh / name)
        (fresh / "examples.json").write_text(json.dumps(examples()), encoding="utf-8")
        (fresh / "licences.txt").write_text(_licences(), encoding="utf-8")
        subprocess.run([_tool("node"), "bundle.js", sources, fresh], cwd=HERE, check=True)
        shutil.rmtree(site, ignore_errors=True)
        shutil.copytree(fresh, site, dirs_exist_ok=True)


def examples() -> list[dict[str, str]]:
    folder, found = ROOT / "examples", []
    for path in sorted(folder.rglob("*.tl")):
        parent = path.parent.relative_to(folder).as_posix()
        found.append(
            {
                "group": _GROUPS.get(parent, parent.capitalize()),
                "title": path.stem.replace("_", " ").capitalize(),
                "path": path.relative_to(ROOT).as_posix(),
                "text": path.read_text(encoding="utf-8"),
            }
        )
    order = {group: place for place, group in enumerate(_GROUPS.values())}
    return sorted(found, key=lambda example: order.get(example["group"], len(order)))


def _tool(name: str) -> str:
    return shutil.which(name) or sys.exit(f"The playground is built with Node.js, and `{name}` is not on PATH.")


def _install_packages() -> None:
    stamp, wanted = MODULES / ".installed", (HERE / "package.json").read_bytes()
    if not (stamp.exists() and stamp.read_bytes() == wanted):
        print("Installing the playground's packages ...", file=sys.stderr)
        flags = ["--no-package-lock", "--ignore-scripts", "--no-audit", "--no-fund", "--include=dev"]
        subprocess.run([_tool("npm"), "install", *flags], cwd=HERE, check=True, stdout=sys.stderr)
        stamp.write_bytes(wanted)


def _gather_python(sources: Path) -> None:
    for package in ("subtyping", "checker", "lang"):
        shutil.copytree(ROOT / package, sources / package, ignore=shutil.ignore_patterns("__pycache__"))
    service = sources / HERE.relative_to(ROOT)
    service.mkdir(parents=True)
    for name in _SERVICE_FILES:
        shutil.copy(HERE / name, service)
    for library in _LIBRARIES:
        for file in distribution(library).files or ():
            if file.suffix in (".py", ".lark") or file.name == "METADATA":
                (sources / file).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file.locate(), sources / file)


def _licences() -> str:
    def is_licence(name: str) -> bool:
        return bool(re.match(r"(?i)licen[cs]e|copying", name))

    sections = [(HERE / "notices.txt").read_text(encoding="utf-8")]
    for library in map(distribution, _LIBRARIES):
        texts = [file.read_text(encoding="utf-8") for file in library.files or () if is_licence(file.name)]
        sections.append("\n\n".join([f"{library.name} {library.version}", *texts]))
    for manifest in sorted([*MODULES.glob("*/package.json"), *MODULES.glob("@*/*/package.json")]):
        package = json.loads(manifest.read_text(encoding="utf-8"))
        if not re.match(r"@?esbuild|ws$", package["name"]):  # these are not in the site
            texts = [path.read_text(encoding="utf-8") for path in manifest.parent.iterdir() if is_licence(path.name)]
            sections.append("\n\n".join([f"{package['name']} {package['version']} ({package.get('license')})", *texts]))
    return f"\n\n{'=' * 80}\n\n".join(sections)


class _Files(SimpleHTTPRequestHandler):
    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")  # the next build has the same names
        super().end_headers()

    def log_message(self, format: str, *args: object) -> None:
        pass


def serve(port: int | None) -> None:
    handler = partial(_Files, directory=str(SITE))
    try:
        server = ThreadingHTTPServer(("127.0.0.1", _PORT if port is None else port), handler)
    except (OSError, OverflowError) as error:
        if port is not None:
            sys.exit(f"Cannot serve on port {port}: {error}")
        server = ThreadingHTTPServer(("127.0.0.1", 0), handler)
    print(f"The playground is at http://127.0.0.1:{server.server_port}/ (Ctrl-C ends it)", flush=True)
    with server, suppress(KeyboardInterrupt):
        server.serve_forever()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 tasks.py playground", description=__doc__)
    parser.add_argument("--build-only", action="store_true", help="build the site, and do not serve it")
    parser.add_argument("--port", type=int, help=f"by default {_PORT}, or any free one if that is taken")
    options = parser.parse_args()
    try:
        build()
    except subprocess.CalledProcessError as failed:
        sys.exit(f"The playground was not built: {Path(failed.cmd[0]).name} ended with status {failed.returncode}.")
    print(f"The site is in {SITE.relative_to(ROOT)}", flush=True)
    if not options.build_only:
        serve(options.port)


if __name__ == "__main__":
    main()
