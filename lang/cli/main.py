"""The `toylang` command: sets up the process, and hands over to app.py."""

import gc
import io
import sys

from lang.cli.exiting import finish
from lang.shell.programs import run_files


def main() -> None:
    _prepare_streams()
    # Checking makes millions of objects that live to the end. The collector need not keep going over them.
    gc.freeze()
    gc.set_threshold(200_000, 100, 100)
    try:
        as_json = "--json" in sys.argv[2:]
        match [*sys.argv[1:2], *[argument for argument in sys.argv[2:] if argument != "--json"]]:
            # Loading typer doubles the start-up time, and the commonest calls have next to nothing to parse.
            case ["run" | "check" as command, *files] if files and not any(f.startswith("-") for f in files):
                finish(lambda: run_files(files, None, evaluate=command == "run", as_json=as_json))
        from lang.cli.app import app

        app(prog_name="toylang")
    finally:
        gc.freeze()


def _prepare_streams() -> None:
    for name in "stdout", "stderr":
        stream = getattr(sys, name)
        if stream is None:  # closed by the caller
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace")
