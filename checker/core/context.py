"""What all the rules share: the scope, the decider, and the errors so far."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol, TypeVar

from checker.core.prelude import BASE_BOUNDS, BASE_TYPES, ERROR, FUNCTIONS
from checker.core.scope import Scope, ScopeVocabulary, TermName
from checker.core.wording import explanation
from checker.diagnostics import Code, Diagnostic, did_you_mean
from checker.stack import Nesting
from checker.syntax.commands import Command
from checker.syntax.node import Span
from checker.syntax.terms import Term
from subtyping import BOT, TOP, Counterexample, Decider, LimitReached, Type, Unknown, Var, unfold
from subtyping.internals import FRESH_MARK, show

GENERATED_MARK = FRESH_MARK * 2
"""Marks a core name that the translation made up."""

_NODES_IN_A_MESSAGE = 80
_MAX_SUGGESTIONS = 200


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


class Context:
    def __init__(self, decider: Decider, max_nesting: int) -> None:
        self.decider = decider
        self.scope = Scope()
        self.diagnostics: list[Diagnostic] = []
        self.core: list[Command] = []
        self.nesting = Nesting(max_nesting)
        self._name_count = 0
        self._suggestions = 0
        decider.declare(BASE_BOUNDS)
        self.scope.types.update({"Top": TOP, "Bot": BOT} | {base.name: base for base in BASE_TYPES})
        self.scope.terms.update({name: TermName(name, type_) for name, type_ in FUNCTIONS.items()})

    # Names

    def core_name(self, name: str, mark: str = GENERATED_MARK) -> str:
        self._name_count += 1
        return f"{name}{mark}{self._name_count}"

    def bind(self, name: str, type_: Type) -> str:
        """Bring a term variable into scope, and give its name in the core."""
        core = self.core_name(name, FRESH_MARK)
        self.scope.bind_term(name, TermName(core, type_))
        return core

    def bind_type_variable(self, name: str) -> Var:
        """Bring a new type variable into scope. Its bound, which may mention it, is declared afterwards."""
        variable = self.decider.fresh_variable(name)
        self.scope.bind_type(name, variable)
        return variable

    # Questions

    def require(
        self,
        found: Type,
        expected: Type,
        span: Span,
        headline: str,
        *hints: str | None,
        code: Code = "not-a-subtype",
        equal: bool = False,
        with_types: bool = True,
    ) -> bool:
        """Ask the decider whether `found <: expected`, and word the mismatch if not."""
        if found is expected:
            return True
        if ERROR.name in found.free or ERROR.name in expected.free:
            return False
        try:
            counterexample = self.decider.counterexample(found, expected, equal=equal)
        except Unknown as unknown:
            self.report_limit(unknown, span)
            return False
        if counterexample and not _follows_from_an_error(counterexample):
            vocabulary = ScopeVocabulary(self.scope)

            def text(type_: Type) -> str:
                return show(type_, vocabulary, most=_NODES_IN_A_MESSAGE)

            lines = [headline.replace("{found}", text(found)).replace("{expected}", text(expected))]
            if with_types and "{found}" not in headline:
                lines += [f"expected: {text(expected)}", f"found: {text(found)}"]
            message = "\n".join([*lines, *explanation(counterexample, text), *filter(None, hints)])
            self.diagnostics.append(Diagnostic(code, message, span, expected, found, counterexample))
        return counterexample is None

    def expose(self, type_: Type) -> Type:
        """The constructor at which a term of this type is used, or `ERROR`."""
        for promoted in (type_, *self.decider.promotions(type_)):
            if unfold(promoted) is ERROR:
                return ERROR
        return unfold(promoted)

    # Errors

    def show(self, type_: Type) -> str:
        return show(type_, ScopeVocabulary(self.scope), most=_NODES_IN_A_MESSAGE)

    def report(self, code: Code, span: Span, *lines: str | None) -> Type:
        self.diagnostics.append(Diagnostic(code, "\n".join(filter(None, lines)), span))
        return ERROR

    def report_limit(self, limit: LimitReached, span: Span) -> None:
        code: Code = "unknown" if isinstance(limit, Unknown) else "limit"
        self.report(code, span, f"no answer: {limit}", "note: this does not mean that the program is wrong")

    def unusable(self, type_: Type, span: Span, wanted: str, *hints: str | None) -> Type:
        """The result of using a term as `wanted` when its type has another constructor. Bot may be so used."""
        exposed = self.expose(type_)
        if exposed is ERROR or exposed == BOT:
            return exposed
        return self.report("wrong-type", span, f"expected {wanted}, but this has type `{self.show(type_)}`", *hints)

    def suggest(self, name: str, candidates: Iterable[str]) -> str | None:
        # Each suggestion reads every name in scope, which a program with thousands of errors cannot afford.
        self._suggestions += 1
        too_many = self._suggestions > _MAX_SUGGESTIONS and len(self.scope.terms) + len(self.scope.types) > 1000
        return None if too_many else did_you_mean(name, candidates)

    def distinct(self, items: Sequence[L], what: str) -> list[L]:
        """The first item with each label. The others are reported."""
        first: dict[str, L] = {}
        for item in items:
            if first.setdefault(item.label, item) is not item:
                self.report("duplicate", item.span, f"{what} `{item.label}` is given twice")
        return list(first.values())


def _follows_from_an_error(found: Counterexample) -> bool:
    clashing = [found.sub, found.sup, *[promotion.bound for promotion in found.promotions]]
    return any(unfold(type_) is ERROR for type_ in clashing)
