"""Types as Figure 2 knows them: an abbreviation is written out, with a `Rec` if it recurs."""

from collections.abc import Callable, Mapping

from subtyping.syntax.names import FRESH_MARK, stem
from subtyping.syntax.printing import Vocabulary
from subtyping.syntax.substitution import unfold_once
from subtyping.syntax.types import Binder, Named, Rec, Type, Var
from subtyping.trampoline import Recursion, run


class Speller:
    """Free variables get readable names. Each binder gets a name of its own, so nothing is captured."""

    def __init__(self, spend: Callable[[], None]) -> None:
        self.free: dict[str, str] = {}  # the free variables met so far, and their new names
        self._spend = spend
        self._vocabulary = Vocabulary()
        self._binders = 0
        self._expanding: dict[object, str] = {}
        self._open_loops: set[str] = set()
        self._finished: dict[object, Type] = {}

    def spell(self, type_: Type) -> Type:
        return run(self._spell(type_, {}))

    def _spell(self, node: Type, scope: Mapping[str, Var]) -> Recursion[Type]:
        while isinstance(node, Named) and node.definition.head is not None:
            node = unfold_once(node)
        if isinstance(node, Var):
            return scope.get(node.name) or Var(self.free.setdefault(node.name, self._vocabulary.variable(node.name)))
        scope = {name: scope[name] for name in node.free if name in scope}
        key = node, frozenset(scope.items())
        if key in self._expanding:
            return Var(self._expanding[key])
        if key in self._finished:
            return self._finished[key]
        self._spend()
        if isinstance(node, Named):
            loop = self._expanding[key] = self._binder_name(node.definition.name.split(" ")[0] or "R")
            self._open_loops.add(loop)
            result: Type = yield self._spell(unfold_once(node), scope)
            self._open_loops.remove(self._expanding.pop(key))
            result = Rec(loop, result) if loop in result.free else result
        else:
            result = yield from self._constructor(node, scope)
        if self._open_loops.isdisjoint(result.free):
            self._finished[key] = result
        return result

    def _constructor(self, node: Type, scope: Mapping[str, Var]) -> Recursion[Type]:
        if isinstance(node, Binder):
            scope = {**scope, node.name: Var(self._binder_name(node.name))}
        parts = []
        for part in node.parts():
            parts.append((yield self._spell(part, scope)))
        if isinstance(node, Binder):
            return node.renamed(scope[node.name].name, parts)
        return node.with_parts(parts) if parts else node

    def _binder_name(self, wanted: str) -> str:
        self._binders += 1
        return f"{stem(wanted)}{FRESH_MARK}p{self._binders}"
