"""Sets up the process for the language server, whose library may not be installed."""

import gc
import signal

from lang.shell import console
from lang.shell.console import Status
from subtyping import Rule


def start(rule: Rule | None) -> Status:
    try:
        from lang.lsp.server import serve
    except ImportError as error:
        if (error.name or "").partition(".")[0] not in ("pygls", "lsprotocol"):
            raise
        console.complain(
            "the language server needs pygls, which comes with toylang's extra `lsp`"
            "\n  help: install `toylang-fsub[lsp]`; in a copy of the source, run `pip install '.[lsp]'`"
        )
        return Status.UNUSABLE
    # The other commands hardly collect, because they soon end. This one discards a check at every edit.
    gc.freeze()
    gc.set_threshold(10_000, 5, 5)
    # An orderly exit would wait for the thread that is reading standard input.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return Status.FINE if serve(rule) else Status.REJECTED
