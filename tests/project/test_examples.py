"""Each example prints what the .out file beside it says."""

import re
import subprocess
import sys

import pytest

from tests.support.manual import shell
from tests.support.programs import ENVIRONMENT, ROOT, toylang

EXAMPLES = sorted(
    path.relative_to(ROOT) for pattern in ("*.tl", "*.py") for path in ROOT.glob(f"examples/**/{pattern}")
)
ARGUMENTS = {"stubs.py": "'dict[str, list[int]]' 'Mapping[str, list[int | None]]'"}


@pytest.mark.parametrize("path", EXAMPLES, ids=str)
def test_example(path):
    expected = (ROOT / path).with_suffix(".out").read_text(encoding="utf-8")
    if path.suffix == ".py":
        assert shell(f"python {path} {ARGUMENTS.get(path.name, '')}") == expected
        return
    done = toylang("run", path)
    assert (done.returncode, done.stdout + done.stderr) == (int(path.parent.name == "errors"), expected)


@pytest.mark.parametrize(("rule", "status"), [("kernel", 1), ("top", 0), ("full", 0)])
def test_bounded_existentials_need_more_than_the_kernel_rule(rule, status):
    assert toylang("run", "--rule", rule, "examples/gallery/bounded_existentials_top.tl").returncode == status


def test_the_encoding_of_a_program_with_an_import_stands_alone():
    def values(output):
        return [line.partition(" : ")[0] for line in output.splitlines() if not re.match(r"[a-z]\w* : ", line)]

    done = toylang("run", "-", input=toylang("encode", "examples/ordinary.tl").stdout)
    expected = values((ROOT / "examples/ordinary.out").read_text(encoding="utf-8"))
    assert expected and (done.returncode, values(done.stdout)) == (0, expected)


@pytest.mark.parametrize("command", ["tree", "automaton"])
def test_a_loaded_example_is_checked_under_the_rule_that_it_names(command):
    assert toylang(command, "Top", "--load", "examples/gallery/bounded_existentials_top.tl").returncode == 0


SHAPES = """
from typing import Protocol, Self, TypedDict, Union

Json = Union[int, str, list["Json"], dict[str, "Json"]]

class Shape(Protocol):
    name: str | None
    def scaled(self, factor: float, *, exact: bool = ...) -> "Shape": ...

class Circle:
    name: str | None
    def scaled(self, factor: float, exact: bool = False) -> Self: return self

class Grid(Circle):
    def scaled(self, factor: int, exact: bool = False) -> Self: return self

class Dot:
    name: str | None
    def scaled(self, by: float) -> Self: return self

class Square:
    name: str

class Fixed:
    @property
    def name(self) -> str | None: return None
    def scaled(self, factor: float, exact: bool = False) -> Circle: return Circle()

class Scaler(Protocol):
    def __call__(self, factor: int, /) -> float: ...

class Named(TypedDict):
    name: str

class Sized(Named):
    size: int
"""
ANSWERS = {
    ("dict[str, int]", "Mapping[str, object]"): "",
    ("Circle", "Shape"): "",
    ("Sized", "Named"): "",
    ("list[Json]", "Json"): "",
    ("Literal[1] | None", "Optional[float]"): "",
    ("tuple[bool, int]", "Sequence[int]"): "",
    ("Callable[[object], int]", "Scaler"): "",
    ("pathlib.Path", "os.PathLike[str]"): "",
    ("list[Any]", "list[int]"): "",
    ("int | None", "int | str"): "`None` is not a subtype of `int | str`",
    ("int", "Iterable[int]"): "`int` has no member `__iter__`",
    ("Awaitable[int]", "Awaitable[str]"): "in argument 1 of `Awaitable`, `int` is not a subtype of `str`",
    ("Grid", "Shape"): "in member `scaled`, in parameter `factor`, `float` is not a subtype of `int`",
    ("Square", "Shape"): "`shapes.Square` has no member `scaled`",
    ("Fixed", "Shape"): "`shapes.Fixed` cannot set its member `name`",
    ("Dot", "Shape"): "in member `scaled`, `(by: float) -> shapes.Dot` is not a subtype of"
    " `(factor: float, *, exact: bool = ...) -> shapes.Shape`: the subtype takes no keyword argument `factor`",
}


def test_stubs_answers_and_explains_in_pythons_notation(tmp_path):
    from examples.embedding import stubs

    module = tmp_path / "shapes.py"
    module.write_text(SHAPES)
    source = "\n".join(stubs.question(*pair, module).replace("__su", f"_{i}su") for i, pair in enumerate(ANSWERS))
    files = stubs.read(source, module)
    host, answers = stubs.Stubs(files), {}
    decider = stubs.Decider(supertypes=host.supertypes)
    for i, pair in enumerate(ANSWERS):
        sub, sup = (host.translate(files["__main__"].names[f"_{i}{side}"].type) for side in ("sub", "sup"))
        found = decider.counterexample(sub, sup)
        answers[pair] = " ".join(stubs.explain(found)) if found else ""
    assert answers == ANSWERS


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["bool", "int"], 0, "yes"),
        (["int", "bool"], 1, "no: "),
        (["Nonsense", "int"], 2, '"Nonsense" is not defined'),
        (["list[", "int"], 2, "is not a Python type"),
        (["--module", "absent.py", "int", "int"], 2, "is not the file of a Python module"),
    ],
)
def test_the_status_of_stubs(arguments, status, words):
    command = [sys.executable, "examples/embedding/stubs.py", *arguments]
    done = subprocess.run(command, cwd=ROOT, env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == status and words in (done.stderr if status == 2 else done.stdout)


def test_stubs_says_that_mypy_is_missing():
    code = "import sys; sys.modules['mypy'] = None; import examples.embedding.stubs"
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == 2 and "pip install" in done.stderr
