"""CI runs a quick share of each seeded test. TOYLANG_SCALE=50 runs fifty times as many cases."""

import os


def cases(quick):
    return int(quick * float(os.environ.get("TOYLANG_SCALE", "1")))
