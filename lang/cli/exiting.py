"""How a command ends: with an exit status, and never with a traceback."""

import os
import sys
from collections.abc import Callable
from typing import NoReturn

from lang.report import located
from lang.session import Rejected
from lang.shell import console
from lang.shell.console import Status
from lang.syntax.source import Source
from subtyping import LimitReached
from subtyping.internals import NotRegular

_INTERRUPTED = 130
_CLOSED_PIPE = 141


def finish(command: Callable[[], Status], empty_json: dict[str, object] | None = None) -> NoReturn:
    """Run a command and exit with its status. With `empty_json`, unusable input is reported in JSON."""
    try:
        try:
            status: int = command()
        except (Rejected, LimitReached) as error:
            code = "not-regular" if isinstance(error, NotRegular) else "limit"
            limit = [located(code, f"no answer: {error}", Source("", "toylang"), (0, 0))]
            diagnostics = error.diagnostics if isinstance(error, Rejected) else limit
            if empty_json:
                console.say_json(empty_json | {"diagnostics": console.diagnostics_json(diagnostics)})
            else:
                console.report(diagnostics)
            status = console.status_of(diagnostics, Status.UNUSABLE)
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = _INTERRUPTED
    except MemoryError:
        console.complain("no answer: there is not enough memory")
        status = Status.NO_ANSWER
    except OSError as error:
        # Python flushes once more as it exits, which must not fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = _CLOSED_PIPE if isinstance(error, BrokenPipeError) else Status.UNUSABLE
        if status == Status.UNUSABLE:
            console.complain(f"cannot write the output: {error.strerror}")
    sys.exit(status)
