"""A branch whose type arguments nothing tells takes them from the branches beside it."""

from collections import Counter
from collections.abc import Sequence
from functools import reduce
from typing import TYPE_CHECKING, NamedTuple

from checker.core.context import Typed
from checker.core.error_type import has_error
from checker.core.scope import Binding, TermName
from checker.inference.calls import quantifiers_of
from checker.syntax.terms import Term
from subtyping import BOT, TOP, Type

if TYPE_CHECKING:
    from checker.inference.typer import InferringTyper

_MAX_SECOND_TRIES = 3  # of one term, so that those of the branches inside it do not multiply


class _Unsettled(NamedTuple):
    source: Term
    core: Term  # which is kept, so that its `id` stays its own
    variable: Sequence[Binding]  # that of the arm, if it is one
    is_told: bool  # by its own messages, so it can tell others


class Branches:
    def __init__(self, typer: "InferringTyper") -> None:
        self._typer, self._context = typer, typer.context
        self.begin_command()

    def begin_command(self) -> None:
        self._unsettled: dict[int, _Unsettled] = {}
        self._tries = Counter[int]()

    def may_settle(self, source: Term, typed: Typed, *, is_told: bool = False) -> None:
        """Notes a call that had to guess, in case it is a branch."""
        scope = self._context.scope
        variable = scope.bound_since(scope.mark() - 1) if isinstance(scope.innermost(), TermName) else []
        self._unsettled[id(typed.term)] = _Unsettled(source, typed.term, variable, is_told)

    def settled(self, branches: Sequence[Typed]) -> Sequence[Typed]:
        """Each such call is checked again, at the type that it can have in common with another branch."""
        found = [(branch, self._unsettled.get(id(branch.term))) for branch in branches]
        if not any(unsettled for _, unsettled in found):
            return branches
        guides = [branch.type for branch, unsettled in found if not unsettled]
        guides += [branch.type for branch, unsettled in found if unsettled and unsettled.is_told]
        return [self._again(branch, unsettled, guides) if unsettled else branch for branch, unsettled in found]

    def _again(self, branch: Typed, unsettled: _Unsettled, guides: Sequence[Type]) -> Typed:
        source, variable, context = unsettled.source, unsettled.variable, self._context
        common = self._typer.in_common(branch.type, [each for each in guides if each is not branch.type])
        if common is None or context.may_hold(branch.type, common) or self._tries[id(source)] >= _MAX_SECOND_TRIES:
            return branch
        self._tries[id(source)] += 1
        attempt = context.attempt()
        with context.scope:
            context.scope.bind_again(variable)
            again = context.run(self._typer.check(source, common))
        if attempt.reported or has_error(again.type):
            attempt.undo()
            return branch
        return again

    def instantiated(self, branches: Sequence[Typed]) -> list[Typed] | None:
        """Each with as few quantifiers as any other has. None if that changes nothing."""
        context = self._context
        counts = {i: quantifiers_of(context, b.type) for i, b in enumerate(branches) if context.expose(b.type) != BOT}
        fewest = min(counts.values(), default=0)
        guide = reduce(context.decider.join, [BOT, *[branches[i].type for i in counts if counts[i] == fewest]])
        found = {i: self._instance(branches[i], count - fewest, guide) for i, count in counts.items() if count > fewest}
        is_better = found and all(each and quantifiers_of(context, each.type) == fewest for each in found.values())
        return [found.get(index) or branch for index, branch in enumerate(branches)] if is_better else None

    def _instance(self, branch: Typed, count: int, guide: Type) -> Typed | None:
        """One below the guide, or else one above it, or else the least."""
        for other, above in (guide, False), (guide, True), (TOP, False):
            attempt = self._context.attempt()
            typed = self._typer.calls.instance(branch, count, other, branch.term.span, above=above)
            if typed and not (attempt.reported or has_error(typed.type)):
                return typed
            attempt.undo()
        return None
