"""A type between two that loop out of phase.

STASSUME needs the very same pair again, and STALL makes new variables each time round. When one side still
holds a new variable whenever the other has dropped its own, no pair ever repeats. But a pair does repeat up
to renaming of the variables that only one side holds. The *middle* type is read off the pairs with those
repeats as its loops, so it holds only the variables that both sides hold. Whenever either side has dropped
its new variables, so has the middle, and each half of `S <: middle <: T` closes.
"""

from collections.abc import Callable

from subtyping.proofs.workspace import Key, Workspace
from subtyping.rules import Rule, shape_of
from subtyping.syntax.substitution import unfold
from subtyping.syntax.types import BOT, TOP, Bounded, Forall, Rec, Type, Var, Variant
from subtyping.trampoline import Recursion


class Middle:
    def __init__(self, work: Workspace, bounds: dict[str, Type], is_equal: Callable[[Type, Type], bool]) -> None:
        self.is_needed = False
        self._work = work
        self._bounds = bounds
        self._is_equal = is_equal
        self._opened: dict[str, Type] = {}  # with their bounds, outermost first
        self._path: dict[Key, Key] = {}
        self._loops: dict[Key, str] = {}

    def between(self, sub: Type, sup: Type) -> Recursion[Type]:
        """`sub <: sup` must hold."""
        work = self._work
        work.spend()
        sub, sup = unfold(sub), unfold(sup)
        if sup == TOP or sub == BOT or self._is_equal(sub, sup):
            return sup if sup == TOP else sub
        if isinstance(sub, Var):
            middle: Type = yield self.between(self._opened.get(sub.name) or self._bounds[sub.name], sup)
            return middle
        in_sub, in_sup = self._held(sub), self._held(sup)
        key = work.key(self._closed(sub, in_sub - in_sup), self._closed(sup, in_sup - in_sub))
        exact = work.key(sub, sup)
        if key in self._path:
            self.is_needed |= self._path[key] != exact
            return Var(self._loops.get(key) or self._loops.setdefault(key, work.fresh("ρ")))
        self._path[key] = exact
        middle = yield from self._by_constructor(sub, sup)
        del self._path[key]
        return Rec(self._loops.pop(key), middle) if key in self._loops else middle

    def _by_constructor(self, sub: Type, sup: Type) -> Recursion[Type]:
        name, goals = self._work.open(sub, sup, Rule.KERNEL)
        if name:
            self._opened[name] = goals[0][1] if isinstance(sup, Bounded) else TOP
        parts = []
        for low, high, equal in goals:
            parts.append(low if equal else (yield self.between(low, high)))
        if name:
            del self._opened[name]
        self._work.close(name)
        return shape_of(sub if isinstance(sub, Variant) else sup).around(parts, name or "")

    def _held(self, type_: Type) -> set[str]:
        """The opened variables that a type mentions, or can come to by promotion."""
        held = {name for name in type_.free if name in self._opened}
        for name, bound in reversed(self._opened.items()):
            if name in held:
                held.update(inner for inner in bound.free if inner in self._opened)
        return held

    def _closed(self, type_: Type, names: set[str]) -> Type:
        """Binding these variables makes their names irrelevant, and keeps their bounds."""
        for name, bound in reversed(self._opened.items()):
            if name in names:
                type_ = Forall(name, bound, type_)
        # The marker keeps these binders apart from the type's own.
        return Variant({str(len(names)): type_})
