#!/usr/bin/env python3
"""Run a task in a virtual environment of its own, which is made under .venv on first use.

python3 tasks.py example [FILE]     run an example: by default, Glew's object encoding
python3 tasks.py test [ARGS]        run the tests; ARGS go to pytest
python3 tasks.py newer [ARGS]       run the quick tests on each newer Python on PATH or in pyenv
python3 tasks.py coverage [ARGS]    measure the branches that generated cases reach; ARGS go to pytest
python3 tasks.py compare [COUNT]    put COUNT generated questions to the general search and to the reference
python3 tasks.py lint               run ruff on all code, and mypy on the product
python3 tasks.py benchmark [ARGS]   run the benchmarks
python3 tasks.py playground [ARGS]  build the playground, and serve it unless ARGS has --build-only; needs Node.js
python3 tasks.py browser [ARGS]     test the playground; needs Node.js and chromium; ARGS go to pytest
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent

# What can differ between Pythons is the compiled code, the stack and pickling. The quick tests cover those, and
# leave out the long random searches and the tests of the shells.
QUICK_TESTS = [
    "tests/lang",
    "tests/checker",
    "tests/subtyping/test_types.py",
    *[
        f"--ignore=tests/lang/test_{name}.py"
        for name in ("cli", "repl", "rule_line", "fuzz", "renaming", "linear_work")
    ],
    "--ignore=tests/lang/test_broken_members.py",
    "--ignore=tests/checker/test_soundness.py",
    "--deselect=tests/checker/test_classes.py::test_dispatch_follows_the_model",
]

# Each group of folders is measured under the tests that these arguments to pytest select, and no others.
COVERED_BY = {
    ("subtyping/beyond", "subtyping/solver"): ["tests/subtyping", "-m", "generated"],
    ("checker", "lang/runtime"): ["tests/checker", "tests/lang", "-m", "generated"],
}
# The wording of errors is left out of the measure.
WORDING = [
    "checker/core/complaints.py",
    "checker/core/explanation.py",
    "checker/*/wording.py",
    "checker/diagnostics.py",
]
LEAST_COVERAGE = 95

PLAYGROUND_CODE = [f"editors/playground/{name}.py" for name in ("build", "precompile", "service")]

# What pip installs for the tasks that have no extra of their name.
WITHOUT_EXTRA = {"example": [], "playground": [], "browser": ["pytest>=8", "playwright>=1.45"]}


def newer_pythons() -> dict[str, Path]:
    """One working Python for each minor version after this one, by version."""
    pyenv = Path(os.environ.get("PYENV_ROOT") or os.path.expanduser("~/.pyenv"))
    folders = [*map(Path, os.get_exec_path()), *sorted(pyenv.glob("versions/*/bin"), reverse=True)]
    found: dict[int, Path] = {}
    for path in (path for folder in folders if os.access(folder, os.R_OK) for path in sorted(folder.glob("python3.*"))):
        named = re.fullmatch(r"python3\.(\d+)(\.exe)?", path.name)
        if named and (minor := int(named[1])) > sys.version_info.minor and minor not in found and is_usable(path):
            found[minor] = path
    return {f"3.{minor}": found[minor] for minor in sorted(found)}


def is_usable(python: Path) -> bool:
    """A pyenv shim may stand for nothing, and a system's Python may be unable to make an environment."""
    try:
        return subprocess.run([str(python), "-c", "import ensurepip, venv"], capture_output=True).returncode == 0
    except OSError:
        return False


def environment(task: str, base: Path = Path(sys.executable), suffix: str = "") -> Path:
    """The Python of the task's environment, with the project and the task's extra installed."""
    folder = ROOT / ".venv" / f"{task}{suffix}"
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    packages = WITHOUT_EXTRA.get(task, [])
    stamp = folder / "installed"
    wanted = "\n".join([str(ROOT), *packages, (ROOT / "pyproject.toml").read_text(encoding="utf-8")])
    if not (python.exists() and stamp.exists() and stamp.read_text(encoding="utf-8") == wanted):
        print(f"Setting up .venv/{folder.name} ...", file=sys.stderr)
        subprocess.run([str(base), "-m", "venv", "--clear", str(folder)], check=True)
        project = "." if task in WITHOUT_EXTRA else f".[{task}]"
        pip = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*pip, "--editable", project, *packages], cwd=ROOT, check=True, stdout=sys.stderr)
        stamp.write_text(wanted, encoding="utf-8")
    return python


def run_on_newer_pythons(arguments: list[str]) -> None:
    pythons = newer_pythons()
    if not pythons:
        print("There is no newer Python on PATH or in pyenv.")
    for version, base in pythons.items():
        print(f"The quick tests on Python {version}", flush=True)
        python = environment("test", base, f"-{version}")
        subprocess.run([str(python), "-m", "pytest", "-n", "auto", *QUICK_TESTS, *arguments], cwd=ROOT, check=True)


def coverage_commands(arguments: list[str]) -> list[list[str]]:
    data, commands = f"--data-file={ROOT / '.venv' / 'coverage'}", []
    report = ["--show-missing", "--precision=1", f"--omit={','.join(WORDING)}", f"--fail-under={LEAST_COVERAGE}"]
    for folders, tests in COVERED_BY.items():
        commands += [
            ["coverage", "run", data, "--branch", f"--source={','.join(folders)}", "-m", "pytest", *tests, *arguments],
            ["coverage", "report", data, *report],
        ]
    return commands


def main() -> int:
    task, *arguments = sys.argv[1:] or [""]
    files = [os.path.abspath(name) for name in arguments] or ["examples/encoding_by_hand.tl"]
    modules = {
        "example": [["lang", "run", *files]],
        "test": [["pytest", "-n", "auto", *arguments]],
        "coverage": coverage_commands(arguments),
        "compare": [["tests.support.comparison", *arguments]],
        "lint": [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["mypy", *PLAYGROUND_CODE]],
        "benchmark": [["benchmarks", *arguments]],
        "playground": [["editors.playground.build", *arguments]],
        "browser": [["pytest", "editors/playground/tests", *arguments]],
    }
    if task not in (*modules, "newer"):
        sys.exit(__doc__)
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("toylang needs Python 3.11 or later")
    if task in ("playground", "browser") and not (shutil.which("node") and shutil.which("npm")):
        sys.exit("The playground is built with Node.js 18 or later and npm. On Debian: apt-get install nodejs npm")
    try:
        if task == "newer":
            run_on_newer_pythons(arguments)
            return 0
        python = environment("test" if task in ("coverage", "compare") else task)
        for module in modules[task]:
            subprocess.run([str(python), "-m", *module], cwd=ROOT, check=True)
    except subprocess.CalledProcessError as failed:
        return failed.returncode
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
