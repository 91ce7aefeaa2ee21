"""The type of branches that are objects, under the name of a class where there is one."""

from collections.abc import Iterator, Sequence
from functools import reduce

from checker.core.context import Context, Typed
from checker.core.error_type import has_error
from checker.objects.encoding import Classes, ClassInfo
from checker.objects.instances import Instances
from subtyping import BOT, Type


class Joining:
    def __init__(self, context: Context, classes: Classes, instances: Instances) -> None:
        self._context = context
        self._classes = classes
        self._instances = instances

    def settled(self, branches: Sequence[Typed]) -> Sequence[Typed]:
        """Nothing in `new Nil {}` tells its type arguments, so it takes them from a branch beside it."""
        empty = self._instances.without_fields
        guide = next((b.type for b in branches if id(b.term) not in empty and self._classes.behind(b.type)), None)
        return [self._beside(branch, guide) if guide and id(branch.term) in empty else branch for branch in branches]

    def _beside(self, branch: Typed, guide: Type) -> Typed:
        own = dict(self._ancestors(branch.type))
        common = next((info.object_type(*given) for info, given in self._ancestors(guide) if info in own), None)
        if common is None or self._context.may_hold(branch.type, common):
            return branch
        attempt, (source, _) = self._context.attempt(), self._instances.without_fields[id(branch.term)]
        again = self._context.run(self._instances.new(source, common))
        if attempt.reported or has_error(again.type):
            attempt.undo()
            return branch
        return again

    def named(self, join: Type, branches: Sequence[Type]) -> Type:
        """The nearest class that is as good as the join. Where arguments grow it may be better."""
        decider, lines = self._context.decider, [dict(self._ancestors(branch)) for branch in branches]
        for info, arguments in self._ancestors(branches[0]):
            for candidate in self._instances_of(info, arguments, [line[info] for line in lines if info in line]):
                if decider.is_subtype(candidate, join) and all(decider.is_subtype(b, candidate) for b in branches):
                    return candidate
        return join

    def _instances_of(self, info: ClassInfo, first: Sequence[Type], rows: Sequence[Sequence[Type]]) -> Iterator[Type]:
        yield info.object_type(*first)
        if first and not any(info.object_type.kinds):
            yield info.object_type(*[reduce(self._context.decider.join, column) for column in zip(*rows, strict=True)])

    def _ancestors(self, type_: Type) -> Iterator[tuple[ClassInfo, Sequence[Type]]]:
        found: tuple[ClassInfo, Sequence[Type]] | None = self._classes.behind(type_)
        while found:
            yield found
            info, arguments = found
            found = info.parent and (info.parent[0], [info.instantiated(a, arguments, BOT) for a in info.parent[1]])
