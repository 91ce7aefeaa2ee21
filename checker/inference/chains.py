"""A term with the arguments, messages and fields that follow it, as in `(f a b)#m c`."""

from collections.abc import Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, TypeAlias

from checker.core.context import Typed
from checker.core.error_type import has_error
from checker.inference.calls import Argument, Call, instantiation
from checker.inference.problem import Constraint, Site, Solved
from checker.inference.wording import Place
from checker.syntax import terms as t
from checker.syntax.node import span_of
from checker.syntax.terms import Term
from subtyping import TOP, Forall, Fun, Type
from subtyping.internals import Recursion, instantiate, kind_of

if TYPE_CHECKING:
    from checker.inference.typer import InferringTyper

Selection: TypeAlias = t.Send | t.Project
Step: TypeAlias = t.Apply | t.TypeApply | Selection

_APPLICATIONS = (t.Apply, t.TypeApply)
GIVEN_UP = Typed(t.Error(), TOP)
_MAX_POLYMORPHIC_MEMBERS = 16  # solved together, as the closure is quadratic in a chain of unknowns


def before(step: Step) -> Term:
    return step.receiver if isinstance(step, t.Send) else step.record if isinstance(step, t.Project) else step.function


class Chain:
    def __init__(self, term: Term, typer: "InferringTyper") -> None:
        self.steps: list[Step] = []
        self.has_a_call_for_receiver = selects = False
        while True:
            if isinstance(term, _APPLICATIONS):
                self.has_a_call_for_receiver |= selects and isinstance(term, t.Apply)
                self.steps.append(term)
                term = term.function
            elif isinstance(term, Selection) and typer.is_step(term):
                self.steps.append(term)
                selects, term = True, before(term)
            else:
                break
        self.has_a_call_for_receiver |= selects and isinstance(term, t.New)
        self.head = term
        self.steps.reverse()

    @cached_property
    def descriptions(self) -> list[str]:
        """What a message calls the argument of each step."""
        found, count, name = [], 0, self.head.name if isinstance(self.head, t.Variable) else None
        for step in self.steps:
            count = count + 1 if isinstance(step, t.Apply) else 0
            if isinstance(step, Selection):
                name = step.label
            found.append(f"argument {count}" + f" of `{name}`" * bool(name))
        return found


class Chains:
    def __init__(self, typer: "InferringTyper") -> None:
        self._typer, self._context, self._calls = typer, typer.context, typer.calls

    def follow(
        self, chain: Chain, expected: Type | None, *, together: bool, may_give_up: bool = False
    ) -> Recursion[Typed]:
        """With `may_give_up`, a receiver that took `Top` for want of anything else gives `GIVEN_UP`."""
        typer, steps, at = self._typer, chain.steps, 0
        typed = yield from (typer.as_call(chain.head) if together else typer.infer(chain.head))
        is_new = isinstance(chain.head, t.New)
        while at < len(steps):
            if may_give_up and is_new and isinstance(typed, Typed) and typer.defaults.has_top(typed.type):
                return GIVEN_UP
            start, call = at, typed if isinstance(typed, Call) else self._call_of(typed, steps[at])
            is_new = call is not None
            if call:
                together |= isinstance(steps[at], Selection)  # a polymorphic receiver has no other way
                call, at = self._extended(call, chain, at, together)
                typed = yield from self._calls.solve(call, expected if at == len(steps) else None)
            assert isinstance(typed, Typed)
            if at == start:
                typed, at = yield from self._step(typed, steps, at)
            if at < len(steps) and not (isinstance(steps[at], t.Apply) and isinstance(steps[at - 1], t.Apply)):
                typer.reached(steps[at - 1], typed.type)
        assert isinstance(typed, Typed)
        if is_new and expected is None and typer.defaults.has_top(typed.type):
            typer.branches.may_settle(steps[-1], typed)
        return typed

    def _step(self, typed: Typed, steps: Sequence[Step], at: int) -> Recursion[tuple[Typed, int]]:
        """By the ordinary rules."""
        step, written = steps[at], []
        if typed.type.free and has_error(typed.type) and isinstance(self._context.expose(typed.type), Forall):
            typed = Typed(typed.term, self._context.complain.already_reported())
        if isinstance(step, t.Apply):
            return (yield from self._typer.apply(typed, step)), at + 1
        if isinstance(step, Selection):
            member, defaults = self._typer.select(typed, step), self._typer.defaults
            if id(typed.type) in defaults.origins:
                member = defaults.selected(member, typed.type, partial(self._typer.member_type, step=step))
            return member, at + 1
        while isinstance(step, t.TypeApply):  # which is never the last
            written.append((self._typer.resolver.argument(step.argument), step))
            step = steps[at := at + 1]
        return self._typer.quantifiers.instantiate(typed, written), at

    def _call_of(self, typed: Typed, step: Step) -> Call | None:
        """A call with no arguments yet, if the step needs type arguments that can be inferred."""
        inner = typed.type if type(typed.type) is Fun else self._context.expose(typed.type)
        if not isinstance(inner, Forall) or isinstance(step, t.TypeApply) or has_error(typed.type):
            return None
        while isinstance(inner, Forall) and not kind_of(inner.bound):
            inner = inner.body
        if isinstance(inner, Forall) or (isinstance(inner, Fun) and isinstance(step, Selection)):
            return None
        return Call([], [], typed.type, step.span, lambda solved, cores: typed)

    def _extended(self, first: Call, chain: Chain, start: int, together: bool) -> tuple[Call, int]:
        """With as many steps as the types show the way through; and the next step."""
        context, typer, steps, span = self._context, self._typer, chain.steps, first.span
        sites, arguments, type_, written = [*first.sites], [*first.arguments], first.result, dict[int, Type]()
        site_at, at, required = dict[int, Site](), start, list[Constraint]()
        while at < len(steps) and (isinstance(step := steps[at], t.Apply) or together):
            if not isinstance(step, t.TypeApply):
                unknowns, type_ = instantiation(context, type_)
                if unknowns:
                    site_at[at] = Site(unknowns, before(step).span, isinstance(step, t.Apply))
            exposed = context.expose(type_)
            if isinstance(step, t.Apply) and isinstance(exposed, Fun):
                arguments.append(Argument(step.argument, exposed.argument, chain.descriptions[at]))
                type_ = exposed.result
            elif isinstance(step, t.TypeApply) and isinstance(exposed, Forall) and not kind_of(exposed.bound):
                argument = typer.resolver.argument(step.argument)
                written[at] = typer.resolver.at_kind(argument, (), span_of(step.argument, step.span))
                bound, type_ = instantiate(exposed, written[at])
                required.append(Constraint(written[at], bound, Place("bound", exposed.name, step.span)))
            elif isinstance(step, Selection) and (member := typer.member_type(type_, step)):
                if len(site_at) >= _MAX_POLYMORPHIC_MEMBERS and isinstance(context.expose(member), Forall):
                    break
                type_ = member
            else:
                break
            at += 1
        if at > start:
            span = steps[at - 1].span

        def build(solved: Solved, cores: Sequence[Term]) -> Typed:
            typed, rest = first.build(solved, cores[: len(first.arguments)]), iter(cores[len(first.arguments) :])
            for index, step in enumerate(steps[start : at + 1], start):
                if index in site_at:
                    typed = self._calls.instantiate(typed, site_at[index], solved, span)
                if isinstance(step, Selection):
                    typer.reached(before(step), typed.type)
                if index == at:
                    break
                if isinstance(step, Selection):
                    typer.reached(step, (typed := typer.select(typed, step)).type)
                elif isinstance(step, t.TypeApply):
                    typed = typer.quantifiers.instantiate(typed, [(written[index], step)])
                elif (core := next(rest)) and isinstance(arrow := context.expose(typed.type), Fun):
                    typed = Typed(typer.application(typed, core, step), arrow.result)
            return typed

        return Call([*sites, *site_at.values()], arguments, type_, span, build, required), at
