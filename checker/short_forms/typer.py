"""The short forms of terms."""

from checker.core.context import Typed
from checker.core.error_type import has_error
from checker.core.prelude import FLOAT, INT
from checker.core.typer import Typer
from checker.short_forms.known import Known
from checker.short_forms.patterns import case_otherwise, let_pattern
from checker.short_forms.recursion import GroupMember, let_rec
from checker.syntax import forms
from checker.syntax import terms as t
from checker.syntax.terms import Term
from subtyping import Fun, Type
from subtyping.internals import Recursion

_CONTROL = (forms.LetPattern, forms.LetRecGroup, forms.CaseOtherwise)


class ShortFormTyper(Typer):
    def infer_rule(self, term: Term) -> Recursion[Typed]:
        if isinstance(term, t.Variable) and isinstance(member := self.context.scope.terms.get(term.name), GroupMember):
            return _given(Typed(member.use, member.type))
        if isinstance(term, Known):
            return _given(term.typed)
        if isinstance(term, forms.Negate):
            return self._negate(term)
        return self._short_control(term, None) if isinstance(term, _CONTROL) else super().infer_rule(term)

    def check_rule(self, term: Term, expected: Type) -> Recursion[Typed]:
        return self._short_control(term, expected) if isinstance(term, _CONTROL) else super().check_rule(term, expected)

    def _short_control(self, term: Term, expected: Type | None) -> Recursion[Typed]:
        if isinstance(term, forms.LetPattern):
            return let_pattern(self, term, expected)
        if isinstance(term, forms.LetRecGroup):
            return let_rec(self, term, expected)
        assert isinstance(term, forms.CaseOtherwise)
        return case_otherwise(self, term, expected)

    def application(self, function: Typed, argument: Term, source: t.Apply) -> Term:
        """`t |> f` is `let x = t as T in f x`, where f takes a T."""
        if not isinstance(source, forms.Pipe) or isinstance(argument, t.Literal):
            return super().application(function, argument, source)
        name, arrow = self.context.core_name("x"), self.context.expose(function.type)
        if isinstance(arrow, Fun) and not isinstance(argument, t.Variable | t.Binary):
            argument = t.Ascribe(argument, arrow.argument)
        return t.Let(name, argument, super().application(function, t.Variable(name), source))

    def _negate(self, term: forms.Negate) -> Recursion[Typed]:
        core, type_ = yield from self.infer(term.operand)
        is_subtype = self.context.decider.is_subtype
        if is_subtype(type_, INT):
            return Typed(t.Binary("-", t.Literal(0), core, INT.name), INT)
        if is_subtype(type_, FLOAT):  # `0.0 - x` would lose the sign of a zero
            minus_one = t.Binary("-", t.Literal(0.0), t.Literal(1.0), FLOAT.name)
            return Typed(t.Binary("*", minus_one, core, FLOAT.name), FLOAT)
        if has_error(type_):
            return Typed(core, self.complain.already_reported())
        return Typed(core, self.complain.unless_bot(type_, term.operand.span, "an `Int` or a `Float` to negate"))


def _given(typed: Typed) -> Recursion[Typed]:
    yield from ()
    return typed
