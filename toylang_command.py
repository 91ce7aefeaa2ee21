"""The entry point of the `toylang` command.

The three packages have common names, so a user's own lang.py or checker.py may come first on Python's path.
This module's name is unlikely to be taken, and it loads the packages that were installed beside it.
"""

import gc
import os
import sys
from importlib.machinery import ModuleSpec, PathFinder


class _OwnPackages:
    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        is_own = name in ("lang", "checker", "subtyping")
        return PathFinder.find_spec(name, [os.path.dirname(os.path.realpath(__file__))]) if is_own else None


def main() -> None:
    sys.meta_path.insert(0, _OwnPackages)
    gc.set_threshold(200_000)  # loading makes no garbage
    from lang.cli.main import main as run

    run()


if __name__ == "__main__":
    main()
