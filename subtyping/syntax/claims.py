"""The text of a claim that evidence is checked against. It leaves nothing out, and reads in only one way."""

from collections import Counter
from collections.abc import Container, Mapping, Sequence

from subtyping.syntax.names import primed, stem
from subtyping.syntax.printing import REPEATS_ALLOWED, Vocabulary, show
from subtyping.syntax.quoting import label_text, name_text, quoted
from subtyping.syntax.types import Applied, Base, Binder, Constructor, Definition, Record, Type, Var, Variant, nodes
from subtyping.trampoline import Recursion, run


class Claim:
    """Two types under bounds, named together. The types must have their abbreviations written out.

    `left` and `right` are the text of the two sides. `shared` defines the `@1`, `@2`, ... that stand for
    parts which repeat too often to write out.
    """

    def __init__(self, left: Type, right: Type, bounds: Mapping[str, Type]) -> None:
        roots = [*bounds.values(), left, right]
        self._names = _Names(sorted(set(bounds).union(*[root.free for root in roots])))
        self._respelling = _Respelling(self._names)
        whole = _Respelling(self._names, _parts_to_share(roots), _binder_names(roots))
        written = [whole.of(root) for root in roots]
        self._names.keep_from_binders()
        *bound_texts, self.left, self.right = [show(root, self._names) for root in written]
        self._bounds = [f"{self.variable(name)} <: {text}" for name, text in zip(bounds, bound_texts, strict=True)]
        self.shared = [f"{show(use, self._names)} = {show(body, self._names)}" for use, body in whole.shared]

    def assumptions(self) -> list[str]:
        """The bounds, after what is assumed of each of a host's types that has been named so far."""
        return [*self._names.declarations, *self._bounds]

    def conclusion(self, relation: str) -> str:
        where = f" where {'; '.join(self.shared)}" if self.shared else ""
        return f"{self.left} {relation} {self.right}{where}"

    def text(self, relation: str) -> str:
        return f"{', '.join(self.assumptions())} ⊢ {self.conclusion(relation)}".lstrip()

    def variable(self, name: str) -> str:
        return self._names.variable(name)

    def show(self, type_: Type, most: int) -> str:
        """A type of the evidence, in the claim's names, with `…` for nodes beyond `most`."""
        return show(self._respelling.of(type_), self._names, most=most)


class _Names(Vocabulary):
    """One text for each free variable, base type and constructor. The second thing named A is `"A"#2`."""

    def __init__(self, variables: Sequence[str]) -> None:
        self.declarations: list[str] = []
        self._texts: dict[str | Base | Constructor, str] = {}
        self._bearers: Counter[str] = Counter()
        self._not_for_binders: set[str] = set()
        for name in variables:
            self.variable(name)

    def keep_from_binders(self) -> None:
        """No binder will have a name that has been given so far."""
        self._not_for_binders = set(self._texts.values())

    def variable(self, name: str) -> str:
        return self._texts.get(name) or self._new(name, name)

    def binder(self, name: str) -> str:
        """The name of a bound variable is no part of the claim, so an awkward one is replaced."""
        wanted = stem(name)
        return primed(wanted if name_text(wanted) == wanted else "X", self._not_for_binders)

    def base(self, base: Base) -> Recursion[str]:
        if base not in self._texts:
            text, above = self._new(base, base.name), []
            for supertype in base.supertypes:
                above.append((yield self.base(supertype)))
            self.declarations.append(f"base {text} <: {' & '.join(above)}" if above else f"base {text}")
        return self._texts[base]

    def constructor(self, constructor: Constructor) -> str:
        if constructor not in self._texts:
            text = self._new(constructor, constructor.name)
            self.declarations.append(f"constructor {text}({', '.join(constructor.variances)})")
        return self._texts[constructor]

    def _new(self, thing: str | Base | Constructor, name: str) -> str:
        self._bearers[name] += 1
        count = self._bearers[name]
        self._texts[thing] = name_text(name) if count == 1 else f"{quoted(name)}#{count}"
        return self._texts[thing]


class _Respelling:
    """Copies of types, for the printer, in which each label and each of a host's names is its own text."""

    def __init__(self, names: _Names, to_share: Container[int] = (), bound: Container[str] = ()) -> None:
        self.shared: list[tuple[Type, Type]] = []  # a use of `@n`, and what it stands for
        self._names = names
        self._to_share = to_share
        self._bound = bound
        self._copies: dict[int, tuple[Type, Type]] = {}  # the original is kept alive, as its identity is the key

    def of(self, type_: Type) -> Type:
        return run(self._copy(type_))

    def _copy(self, node: Type) -> Recursion[Type]:
        if id(node) not in self._copies:
            copy = yield from self._respelled(node)
            if id(node) in self._to_share:
                # A variable that a binder may capture is a parameter.
                parameters = sorted(name for name in node.free if name in self._bound)
                use = Definition(f"@{len(self.shared) + 1}", parameters)(*map(Var, parameters))
                self.shared.append((use, copy))
                copy = use
            self._copies[id(node)] = node, copy
        copy = self._copies[id(node)][1]
        # The printer cuts short a node that it meets too often, so each use is a node of its own.
        return copy.with_parts(copy.parts()) if id(node) in self._to_share else copy

    def _respelled(self, node: Type) -> Recursion[Type]:
        parts = []
        for part in node.parts():
            parts.append((yield self._copy(part)))
        match node:
            case Base():
                return Base((yield self._names.base(node)))
            case Applied(constructor):
                return Constructor(self._names.constructor(constructor), constructor.variances)(*parts)
            case Record(fields, updatable):
                return Record(dict(zip(map(label_text, fields), parts, strict=True)), map(label_text, updatable))
            case Variant(cases):
                return Variant(dict(zip(map(label_text, cases), parts, strict=True)))
        return node.with_parts(parts) if parts else node


def _binder_names(roots: Sequence[Type]) -> set[str]:
    return {node.name for node in nodes(*roots) if isinstance(node, Binder)}


def _parts_to_share(roots: Sequence[Type]) -> set[int]:
    """The identities of the parts that occur twice; or none, if the printer would write the types out in full."""
    pending, repeats = list(roots), 0
    seen: set[int] = set()
    while pending and repeats <= REPEATS_ALLOWED // 2:
        node = pending.pop()
        repeats += len(node.parts()) * (id(node) in seen)
        seen.add(id(node))
        pending += node.parts()
    if not pending:
        return set()
    occurrences = [*roots, *[part for node in nodes(*roots) for part in node.parts()]]
    counts = Counter(id(node) for node in occurrences if node.parts())
    return {identity for identity, count in counts.items() if count > 1}
