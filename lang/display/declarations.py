"""The declaration of an abbreviation, as both the REPL and the editors show it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from checker import Checker
from subtyping import Type, Var
from subtyping.internals import Definition, formal, stem


def head(name: str, definition: Definition) -> str:
    return " ".join([name, *map(formal, map(stem, definition.parameters), definition.kinds)])


def equation(checker: Checker, name: str, definition: Definition, show: Callable[[Type], str]) -> str:
    with parameters_in_scope(checker, definition):
        return f"{head(name, definition)} = {show(definition.body)}"


@contextmanager
def parameters_in_scope(checker: Checker, definition: Definition) -> Iterator[None]:
    with checker.scope:
        for parameter in definition.parameters:
            checker.scope.bind(stem(parameter), Var(parameter))
        yield
