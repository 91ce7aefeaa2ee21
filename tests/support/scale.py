"""CI runs a quick share of each seeded test. TOYLANG_SCALE=50 runs fifty times as many cases."""

import os
from contextlib import contextmanager


def cases(quick):
    return int(quick * float(os.environ.get("TOYLANG_SCALE", "1")))


@contextmanager
def reporting(seed, case):
    """A failure inside says which case it was."""
    try:
        yield
    except Exception as failure:
        failure.add_note(f"at seed {seed}:\n{case}")
        raise
