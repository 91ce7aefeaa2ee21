"""A line on the terminal that shows that a long check is alive."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from lang.display.diagnostics import harmless
from lang.session import Session
from lang.shell.console import width_of

_QUIET_SECONDS = 2.0
_REFRESH_SECONDS = 0.25


@contextmanager
def progress(session: Session) -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    done = threading.Event()
    thread = threading.Thread(target=_show, args=(session, done), daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def _show(session: Session, done: threading.Event) -> None:
    began, shown = time.monotonic(), 0
    while not done.wait(_REFRESH_SECONDS if shown else _QUIET_SECONDS):
        text = f"checking, {time.monotonic() - began:.0f} s"
        if checking := session.checking:
            source, offset = checking
            text += f": line {source.position(offset)[0]:,} of {harmless(source.name)}"
        text = text[: width_of(sys.stderr) - 1]
        sys.stderr.write(f"\r{text:{shown or 1}}")
        sys.stderr.flush()
        shown = max(shown, len(text))
    if shown:
        sys.stderr.write(f"\r{'':{shown}}\r")
        sys.stderr.flush()
