"""Run by the build inside Pyodide, so that a visitor's browser compiles no Python and builds no parser.

/toylang holds the sources. /site has Pyodide's standard library, and gets toylang.zip.
"""

import importlib
import json
import marshal
import sys
from importlib.util import MAGIC_NUMBER
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

SOURCES, SITE = Path("/toylang"), Path("/site")
_UNCHECKED = b"\1\0\0\0" + bytes(8)  # PEP 552: not to be compared with a source file


def compiled(source: bytes, name: str) -> bytes:
    return MAGIC_NUMBER + _UNCHECKED + marshal.dumps(compile(source, name, "exec", dont_inherit=True))


def warm_up() -> None:
    """Loads what the service needs, and leaves the parser's tables in their cache."""
    service = importlib.import_module("editors.playground.service").Service("[]")
    for method, *rest in [("check",), ("complete", 0), ("run",), ("encode",), ("ask", "Top <: Nat")]:
        service(json.dumps({"method": method, "args": ["1;", "program.tl", *rest]}))


def pack_sources() -> None:
    with ZipFile(SITE / "toylang.zip", "w", ZIP_DEFLATED) as archive:
        for path in sorted(SOURCES.rglob("*")):
            name = str(path.relative_to(SOURCES))
            if path.suffix == ".py":
                archive.writestr(f"{name}c", compiled(path.read_bytes(), name))
            elif path.is_file():
                archive.write(path, name)


def compile_used_library() -> None:
    library = SITE / "python_stdlib.zip"
    used = {str(getattr(module, "__file__", "")).partition(".zip/")[2] for module in list(sys.modules.values())}
    with ZipFile(library) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    with ZipFile(library, "w", ZIP_DEFLATED) as archive:
        for name, data in files.items():
            if name in used and name.endswith(".py"):
                archive.writestr(f"{name}c", compiled(data, name))
            else:
                archive.writestr(name, data)


if __name__ == "__main__":
    sys.dont_write_bytecode = True
    sys.path.insert(0, str(SOURCES))
    warm_up()
    pack_sources()
    compile_used_library()
