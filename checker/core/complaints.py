"""The wording of every error, kept apart so that the rules read as rules. Each method gives the error type."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import attrs

from checker.core.error_type import Reports, expose, follows_from_an_error, has_error, is_error
from checker.core.explanation import Explanation
from checker.core.prelude import FLOAT, INT, NAT, STRING
from checker.core.scope import Scope, ScopeVocabulary
from checker.diagnostics import Code, Diagnostic, did_you_mean, listed, worded
from checker.syntax import terms as t
from checker.syntax.node import Span
from subtyping import (
    BOT,
    Counterexample,
    Decider,
    Forall,
    Fun,
    IllFormed,
    LimitReached,
    NotContractive,
    Record,
    Type,
    Unknown,
    Var,
    unfold,
)
from subtyping.internals import Kind, kind_of, show, show_kind, stem

_NODES_IN_A_MESSAGE = 80
_MAX_SUGGESTIONS = 200

Printer: TypeAlias = Callable[[Type], str]


class Mismatch(NamedTuple):
    """Two types that are not related as they should be, before the rule that asked has worded it."""

    found: Type
    expected: Type
    counterexample: Counterexample
    span: Span


class Complaints(Reports):
    explanation: type[Explanation] = Explanation

    def __init__(self, scope: Scope, decider: Decider) -> None:
        super().__init__()
        self.scope = scope
        self.decider = decider
        self.is_trial = False  # nobody will read the messages
        self._suggestions = 0

    def vocabulary(self) -> ScopeVocabulary:
        return ScopeVocabulary(self.scope)

    def show(self, type_: Type) -> str:
        return self.printer()(type_)

    def printer(self) -> Printer:
        """For several types in one message, so that different ones look different."""
        vocabulary = self.vocabulary()
        return lambda type_: show(type_, vocabulary, most=_NODES_IN_A_MESSAGE)

    def suggest(self, name: str, candidates: Iterable[str]) -> str | None:
        if self.is_trial:
            return None
        # Each suggestion reads every name in scope, which a program with thousands of errors cannot afford.
        self._suggestions += 1
        too_many = self._suggestions > _MAX_SUGGESTIONS and len(self.scope.terms) + len(self.scope.types) > 1000
        return None if too_many else did_you_mean(name, candidates)

    def limit(self, limit: LimitReached, span: Span) -> Type:
        code: Code = "unknown" if isinstance(limit, Unknown) else "limit"
        return self.report(code, span, f"no answer: {limit}", "note: this does not mean that the program is wrong")

    def stopped(self, failure: LimitReached | IllFormed, span: Span) -> Type:
        """For what shows only when a question unfolds a type that far."""
        if isinstance(failure, LimitReached):
            return self.limit(failure, span)
        if isinstance(failure, NotContractive):
            return self.not_contractive(failure.name, span)
        return self.report("wrong-kind", span, str(failure))

    def internal(self, span: Span) -> Type:
        message = "internal error: the checker gave up on part of this command, and has no reason to show"
        return self.report("internal", span, message, "note: this is a fault in toylang, and not in the program")

    def duplicate(self, what: str, span: Span, verb: str = "given") -> Type:
        return self.report("duplicate", span, f"{what} is {verb} twice")

    # Subtyping

    def mismatch(
        self,
        mismatch: Mismatch,
        headline: str,
        *hints: str | None,
        code: Code = "not-a-subtype",
        text: Printer | None = None,
    ) -> Type:
        """The two types stand in the headline as `{found}` and `{expected}`, or else on lines of their own.

        `text` is the printer that has written any other type in the headline.
        """
        found, expected, text = mismatch.found, mismatch.expected, text or self.printer()
        if follows_from_an_error(mismatch.counterexample):
            return self.already_reported()
        lines = [headline.replace("{found}", text(found)).replace("{expected}", text(expected))]
        if "{found}" not in headline:
            lines += [f"expected: {text(expected)}", f"found: {text(found)}"]
        lines += self.explanation(mismatch.counterexample, text)
        message = "\n".join([*lines, *filter(None, [*self.causes(mismatch.counterexample), *hints])])
        return self.add(Diagnostic(code, message, mismatch.span, expected, found, mismatch.counterexample))

    def causes(self, counterexample: Counterexample) -> Sequence[str | None]:
        """What a folder above has to add to any mismatch."""
        return ()

    def unexpected_type(self, mismatch: Mismatch, *hints: str | None) -> Type:
        found = mismatch.found
        if isinstance(found, Forall) and kind_of(found.bound) and not isinstance(unfold(mismatch.expected), Forall):
            hints = (_type_arguments_hint(found), *hints)
        return self.mismatch(mismatch, "this term does not have the expected type", *hints)

    def out_of_bound(self, name: str, mismatch: Mismatch, *hints: str | None) -> Type:
        headline = f"`{{found}}` is not within the bound of `{stem(name)}`, which is `{{expected}}`"
        return self.mismatch(mismatch, headline, *hints)

    def no_fixed_point(self, mismatch: Mismatch) -> Type:
        return self.mismatch(mismatch, "`fix` needs a function whose result can be its argument")

    def false_assertion(self, equal: bool, mismatch: Mismatch) -> Type:
        headline = f"this assertion is false: `{{found}}` is not {_relation(equal)} `{{expected}}`"
        return self.mismatch(mismatch, headline, code="assertion-failed")

    def false_denial(self, equal: bool, sub: Type, sup: Type, span: Span) -> Type:
        text = self.printer()
        message = f"this assertion is false: `{text(sub)}` is {_relation(equal)} `{text(sup)}`"
        return self.report("assertion-failed", span, message)

    # Terms

    def unless_bot(self, type_: Type, span: Span, wanted: str, *hints: str | None) -> Type:
        """The result of using a term as `wanted` when its type has another constructor. Bot may be so used."""
        exposed = expose(self.decider, type_)
        if is_error(exposed) or exposed == BOT:
            return exposed
        message = f"expected {wanted}, but this has type `{self.show(type_)}`"
        if isinstance(exposed, Forall):
            hints = (_type_arguments_hint(exposed), *hints)
        return self._lacking([wanted], type_, span, message, *hints)

    def _lacking(self, wanted: Sequence[str], found: Type, span: Span, *lines: str | None) -> Type:
        return self.add(attrs.evolve(worded("wrong-type", span, *lines), found=found, wanted=tuple(wanted)))

    def unknown_name(self, term: t.Variable) -> Type:
        return self.report("unknown-name", term.span, f"`{term.name}` is not defined", self.name_hint(term.name))

    def name_hint(self, name: str) -> str | None:
        if name == "assert":
            return "help: `assert` compares types, as in `assert Nat <: Int;`"
        return self.suggest(name, self.scope.terms)

    def needs_annotation(self, term: t.Lambda) -> Type:
        hint = f"help: write `lambda {term.name}:T.`, or give the whole function a type with `as`"
        return self.report("needs-annotation", term.span, f"the type of `{term.name}` is not known here", hint)

    def unexpected_function(self, term: t.Lambda, expected: Type) -> Type:
        return self.report("wrong-type", term.span, f"expected `{self.show(expected)}`, but this is a function")

    def missing_cases(self, term: t.Case, cases: Mapping[str, Type], missing: Sequence[str]) -> Type:
        slips = (self.suggest(arm.label, missing) for arm in term.arms if arm.label not in cases)
        message = f"this `case` does not cover {listed(missing)}"
        return self.report("missing-case", term.span, message, next(filter(None, slips), None))

    def no_such_field(self, term: t.Project | t.Update, subject: Type, record: Record) -> Type:
        message = f"`{self.show(subject)}` has no field `{term.label}`"
        return self.report("no-such-field", term.span, message, self.field_hint(term, record))

    def field_hint(self, term: t.Project | t.Update, record: Record) -> str | None:
        return self.label_hint(term.label, list(record.fields))

    def label_hint(self, label: str, labels: Sequence[str]) -> str | None:
        return self.suggest(label, labels) or (f"note: it has {listed(labels)}" if labels else None)

    def not_a_tuple(self, subject: Type, label: str, span: Span) -> Type:
        message = f"`{self.show(subject)}` is not a tuple, and this pattern takes its parts by position"
        return self.report("no-such-field", span, message, f"help: give each field's label, as in `{{{label}=x}}`")

    def not_updatable(self, term: t.Update, subject: Type) -> Type:
        message = f"field `{term.label}` of `{self.show(subject)}` is not updatable"
        hint = f"help: only a field marked `#{term.label}`, in the record and in its type, can be replaced"
        return self.report("not-updatable", term.span, message, hint)

    def not_a_package_type(self, type_: Type, span: Span) -> Type:
        message = f"a package needs a `Some` or a `Self` type, and `{self.show(type_)}` is neither"
        return type_ if has_error(type_) else self.report("wrong-type", span, message)

    def escaping(self, variable: Var, type_: Type, span: Span) -> Type:
        if has_error(type_) or is_error(self.decider.bounds[variable.name]):
            return self.already_reported()
        text = self.printer()
        return self.report(
            "escaping-variable",
            span,
            f"the hidden type `{text(variable)}` would escape in the result type `{text(type_)}`",
            "help: pack the result again, or give it a type without the variable, using `as`",
        )

    def wrong_operands(self, term: t.Binary, left: Type, right: Type, bases: Sequence[Var]) -> Type:
        if is_error(expose(self.decider, left)) or is_error(expose(self.decider, right)):
            return self.already_reported()
        is_subtype, text, hint = self.decider.is_subtype, self.printer(), None
        strings = [term.operator == "+" and is_subtype(side, STRING) for side in (left, right)]
        if any(strings):
            hint = "help: `++` joins strings" + ("" if all(strings) else ", and `intToString` makes one of an integer")
        elif all(is_subtype(side, INT) or is_subtype(side, FLOAT) for side in (left, right)) and FLOAT in bases:
            hint = "help: floats do not mix with integers; `intToFloat` converts"
        is_unapplied = isinstance(expose(self.decider, left), Fun | Forall)
        is_right = any(is_subtype(left, base) for base in bases)
        return self._lacking(
            ["++"] if all(strings) else ["an argument"] if is_unapplied else [],
            right if is_right else left,
            (term.right if is_right else term.left).span,
            f"`{term.operator}` cannot take `{text(left)}` and `{text(right)}`",
            "expected: " + " or ".join(f"two of `{base.name}`" for base in bases if base is not NAT),
            hint,
        )

    # Types

    def unknown_type(self, name: str, span: Span) -> Type:
        return self.report("unknown-type", span, f"there is no type named `{name}`", self.type_hint(name))

    def not_in_the_language(self, what: str) -> Type:
        note = "note: a `Decider` can compare such types, but no term has a rule for them"
        return self.report("unknown-type", None, f"{what} is not covered by toylang's types", note)

    def type_hint(self, name: str) -> str:
        return self.suggest(name, self.scope.types) or f"note: `{name};` would declare a type variable"

    def not_contractive(self, name: str, span: Span, operator: Type | None = None) -> Type:
        where = f"with `{self.show(operator)}` for the operator, " if operator else ""
        return self.report(
            "not-contractive",
            span,
            f"{where}`{stem(name)}` is not contractive: it stands for itself, and so for no type",
            "help: the recursion must pass through a constructor such as a function, a record or a variant",
        )

    def takes_no_argument(self, type_: Type, span: Span) -> Type:
        return self.report("wrong-kind", span, f"`{self.show(type_)}` is a type already, and takes no further argument")

    def wrong_kind(self, type_: Type, found: Kind, wanted: Kind, span: Span) -> Type:
        message = f"expected an operator of kind `{show_kind(wanted)}`, but this has kind `{show_kind(found)}`"
        if not wanted:
            message = f"`{self.show(type_)}` needs {len(found)} more type argument{'s' * (len(found) > 1)} to be a type"
        return self.report("wrong-kind", span, message)

    def not_first_class(self, operator: Type, span: Span) -> Type:
        return self.report("higher-kinded", span, f"no variable can stand for `{self.show(operator)}`")


def _type_arguments_hint(type_: Forall) -> str:
    names: list[str] = []
    inner: Type = type_
    while isinstance(inner, Forall):
        names.append(stem(inner.name))
        if kind_of(inner.bound):
            example = "t" + "".join(f" [{name}]" for name in names)
            return f"help: `{names[-1]}` is an operator, whose argument is never inferred: write it, as in `{example}`"
        inner = inner.body
    return f"help: give the argument for `{names[0]}` first, in brackets, as in `t [T]`"


def _relation(equal: bool) -> str:
    return "equal to" if equal else "a subtype of"
