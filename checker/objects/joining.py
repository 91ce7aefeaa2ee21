"""The type of branches that are objects, under the name of a class where there is one."""

from collections.abc import Iterator, Sequence
from functools import reduce

from checker.core.context import Context
from checker.objects.encoding import Classes, ClassInfo
from subtyping import BOT, Type


class Joining:
    def __init__(self, context: Context, classes: Classes) -> None:
        self._context = context
        self._classes = classes

    def common_class(self, one: Type, guide: Type) -> Type | None:
        """The nearest that both inherit, at the guide's type arguments."""
        own = dict(self._ancestors(one))
        return next((info.object_type(*given) for info, given in self._ancestors(guide) if info in own), None)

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
