"""Where toylang keeps a user's files, after the XDG Base Directory Specification."""

import os
from pathlib import Path


def cache_folder() -> Path | None:
    return _own_folder("XDG_CACHE_HOME", "~/.cache")


def state_folder() -> Path | None:
    return _own_folder("XDG_STATE_HOME", "~/.local/state")


def _own_folder(variable: str, default: str) -> Path | None:
    """Never a relative path, which would trust the working directory. With no home, `~` is left as it is."""
    bases = os.environ.get(variable, ""), os.path.expanduser(default)
    return next((Path(base, "toylang") for base in bases if os.path.isabs(base)), None)
