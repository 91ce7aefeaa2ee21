"""From types as their author wrote them to types as Figure 2 knows them, and back.

The rules know no abbreviation, so each is written out, with a `Rec` if it recurs.
"""

from collections.abc import Callable, Mapping, Sequence

from subtyping.proofs.derivation import Written
from subtyping.rules import shape_of
from subtyping.syntax.names import FRESH_MARK, stem
from subtyping.syntax.printing import Vocabulary
from subtyping.syntax.substitution import instantiate, substitute, unfold_once
from subtyping.syntax.types import Binder, Named, Rec, Record, Type, Var, Variant
from subtyping.trampoline import Recursion, each, run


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
        elif isinstance(node, Binder):
            own = Var(self._binder_name(node.name))
            parts = yield from each(self._spell(part, {**scope, node.name: own}) for part in node.parts())
            result = node.renamed(own.name, parts)
        else:
            parts = yield from each(self._spell(part, scope) for part in node.parts())
            result = node.with_parts(parts) if parts else node
        if self._open_loops.isdisjoint(result.free):
            self._finished[key] = result
        return result

    def _binder_name(self, wanted: str) -> str:
        self._binders += 1
        return f"{stem(wanted)}{FRESH_MARK}p{self._binders}"


def meaning(written: Written, use: Named) -> Type:
    definition = use.definition
    if definition.head is not None:
        return use.arguments[definition.head]
    body = substitute(definition.body, {**written.free, **dict(zip(definition.parameters, use.arguments, strict=True))})
    return instantiate(body, use)[0] if isinstance(definition.body, Rec) and isinstance(body, Rec) else body


def head(written: Written, type_: Type) -> Type:
    while isinstance(type_, Rec | Named):
        type_ = meaning(written, type_) if isinstance(type_, Named) else unfold_once(type_)
    return type_


def written_equation(written: Written, sigma: Type, solution: Type, loops: frozenset[str]) -> Recursion[Type]:
    """The σ of EQUNQ, in which each part that leads to no loop is written as it is in a solution."""
    if not any(loop in sigma.free for loop in loops):
        return solution
    if isinstance(sigma, Var):
        return sigma
    if isinstance(sigma, Rec):
        return Rec(sigma.name, (yield written_equation(written, sigma.body, solution, loops | {sigma.name})))
    top = head(written, solution)
    theirs = opened(top, sigma.name if isinstance(sigma, Binder) else None)
    if isinstance(sigma, Record | Variant):
        by_label = dict(zip(shape_of(top).labels, theirs, strict=True))
        theirs = [by_label[label] for label in shape_of(sigma).labels]
    pairs = zip(sigma.parts(), theirs, strict=True)
    return sigma.with_parts((yield from each(written_equation(written, part, their, loops) for part, their in pairs)))


def opened(type_: Type, variable: str | None) -> Sequence[Type]:
    return instantiate(type_, Var(variable)) if variable and isinstance(type_, Binder) else type_.parts()
