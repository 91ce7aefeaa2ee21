"""What all the rules share: the scope, the decider, and the errors so far."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol, TypeVar

from checker.core.attempt import Attempt
from checker.core.complaints import Complaints, Mismatch
from checker.core.error_type import expose, has_error, is_error
from checker.core.prelude import BASE_BOUNDS, BASE_TYPES, FUNCTIONS
from checker.core.scope import TermName
from checker.syntax.commands import Command
from checker.syntax.node import Span
from checker.syntax.terms import Term
from subtyping import BOT, TOP, Type, Unknown, Var
from subtyping.internals import FRESH_MARK, Recursion, run

GENERATED_MARK = FRESH_MARK * 2
"""Marks a core name that a translation made up."""

ANYTHING = type(TOP)()
"""Expected where any term will do, as of an argument of `Bot`. Unlike `TOP`, it lets a parameter's type be `Bot`."""


class Typed(NamedTuple):
    """A core term and its type."""

    term: Term
    type: Type


class _Labelled(Protocol):
    @property
    def label(self) -> str: ...
    @property
    def span(self) -> Span: ...


L = TypeVar("L", bound=_Labelled)
T = TypeVar("T")


class Context:
    def __init__(self, complaints: Complaints, max_nesting: int) -> None:
        self.complain = complaints
        self.decider = complaints.decider
        self.scope = complaints.scope
        self.core: list[Command] = []
        self.facts: list[Any] = []  # for an editor, if one is listening: see recording/
        self.problem: Any = None  # what inference has asked of its unknowns so far: see inference/
        self._max_nesting = max_nesting
        self._name_count = 0
        self.decider.declare(BASE_BOUNDS)
        self.scope.types.update({"Top": TOP, "Bot": BOT} | {base.name: base for base in BASE_TYPES})
        self.scope.terms.update({name: TermName(name, type_) for name, type_ in FUNCTIONS.items()})

    def run(self, call: Recursion[T]) -> T:
        return run(call, self._max_nesting)

    def attempt(self) -> Attempt:
        records: list[list[Any]] = [self.complain.diagnostics, self.complain.errors_given, self.facts]
        return Attempt(records, self.problem.snapshot()) if self.problem else Attempt(records)

    # Names

    def core_name(self, name: str, mark: str = GENERATED_MARK) -> str:
        self._name_count += 1
        return f"{name}{mark}{self._name_count}"

    def bind(self, name: str, type_: Type) -> str:
        """Bring a term variable into scope, and give its name in the core."""
        core = self.core_name(name, FRESH_MARK)
        self.scope.bind(name, TermName(core, type_))
        return core

    def bind_type_variable(self, name: str) -> Var:
        """Bring a new type variable into scope. Its bound, which may mention it, is declared afterwards."""
        variable = self.decider.fresh_variable(name)
        self.scope.bind(name, variable)
        return variable

    def distinct(self, items: Sequence[L], what: str) -> list[L]:
        """The first item with each label. The others are reported."""
        first: dict[str, L] = {}
        for item in items:
            if first.setdefault(item.label, item) is not item:
                self.complain.duplicate(f"{what} `{item.label}`", item.span)
        return list(first.values())

    # Questions

    def require(
        self, found: Type, expected: Type, span: Span, complaint: Callable[[Mismatch], object], *, equal: bool = False
    ) -> bool:
        """Whether `found <: expected`. If not, an error has been reported, by `complaint` or earlier."""
        if found is expected:
            return True
        if has_error(found) or has_error(expected):
            self.complain.already_reported()
            return False
        try:
            counterexample = self.decider.counterexample(found, expected, equal=equal)
        except Unknown as unknown:
            self.complain.limit(unknown, span)
            return False
        if counterexample:
            complaint(Mismatch(found, expected, counterexample, span))
        return counterexample is None

    def may_hold(self, sub: Type, sup: Type) -> bool:
        """For choosing between rules. `require` has the last word."""
        try:
            return has_error(sub) or has_error(sup) or self.decider.is_subtype(sub, sup)
        except Unknown:
            return True

    def expose(self, type_: Type) -> Type:
        return expose(self.decider, type_)


def demands_nothing(expected: Type | None) -> bool:
    return expected is ANYTHING or is_error(expected)


def accepted_by(unusable: Type) -> Type:
    """What may be handed to a term whose type is `Bot`, or is in error."""
    return unusable if is_error(unusable) else ANYTHING
