#!/usr/bin/env python3
"""Run a task in a virtual environment of its own, which is made under .venv on first use.

python3 tasks.py example [FILE]    run an example: by default, Glew's object encoding
python3 tasks.py test [ARGS]       run the tests; ARGS go to pytest
python3 tasks.py lint              run ruff on all code, and mypy on the three packages
python3 tasks.py benchmark [ARGS]  run the benchmarks
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent


def environment(task: str) -> Path:
    """The Python of the task's environment, with the project and the task's extra installed."""
    folder = ROOT / ".venv" / task
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp, wanted = folder / "installed", f"{ROOT}\n{(ROOT / 'pyproject.toml').read_text(encoding='utf-8')}"
    if not (python.exists() and stamp.exists() and stamp.read_text(encoding="utf-8") == wanted):
        print(f"Setting up .venv/{task} ...", file=sys.stderr)
        venv.create(folder, with_pip=True, clear=True)
        project = "." if task == "example" else f".[{task}]"
        pip = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*pip, "--editable", project], cwd=ROOT, check=True, stdout=sys.stderr)
        stamp.write_text(wanted, encoding="utf-8")
    return python


def main() -> int:
    task, *arguments = sys.argv[1:] or [""]
    files = [os.path.abspath(name) for name in arguments] or ["examples/encoding_by_hand.tl"]
    modules = {
        "example": [["lang", "run", *files]],
        "test": [["pytest", "-n", "auto", *arguments]],
        "lint": [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"]],
        "benchmark": [["benchmarks", *arguments]],
    }
    if task not in modules:
        sys.exit(__doc__)
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("toylang needs Python 3.11 or later")
    try:
        python = environment(task)
        for module in modules[task]:
            subprocess.run([str(python), "-m", *module], cwd=ROOT, check=True)
    except subprocess.CalledProcessError as failed:
        return failed.returncode
    return 0


if __name__ == "__main__":
    sys.exit(main())
