"""The text of a claim that evidence is checked against. It leaves nothing out, and reads in only one way."""

from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence

from subtyping.syntax.names import primed, stem
from subtyping.syntax.printing import REPEATS_ALLOWED, Vocabulary, formal, show
from subtyping.syntax.quoting import label_text, name_text, quoted
from subtyping.syntax.types import (
    Applied,
    Base,
    Binder,
    Constructor,
    Definition,
    Named,
    Record,
    Type,
    Var,
    Variant,
    nodes,
)
from subtyping.trampoline import Recursion, run

_NODES_IN_A_PART = 40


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


class Notation:
    """Types under bounds, named together, in which abbreviations keep their names. Nothing is cut short.

    A part that is large, or repeats too often, is written `@n`, and `shared` defines it.
    """

    def __init__(
        self, types: Sequence[Type], bounds: Mapping[str, Type], local: Iterable[Type] = (), *, exact: bool = True
    ) -> None:
        """`local` has the further types that will be written, whose other free variables are their own.

        Unless `exact`, a fresh variable is written as the name that it was made from.
        """
        roots, local = [*types, *bounds.values()], list(local)
        self.definitions = _definitions_in([*roots, *local])
        bodies = [definition.body for definition in self.definitions]
        self._global = set(bounds).union(*[root.free for root in roots])
        self._global.update(*[set(each.body.free) - set(each.parameters) for each in self.definitions])
        self._bounds = bounds
        self._names = _Names(sorted(self._global), exact=exact)
        for definition in self.definitions:
            self._names.definition(definition)
        everything = [*roots, *bodies, *local]
        variables = {name for type_ in local for name in type_.free} - self._global
        variables.update(_binder_names(everything), *[each.parameters for each in self.definitions])
        self._respelling = _Respelling(self._names, _parts_to_share(everything), variables, _NODES_IN_A_PART)
        for type_ in [*roots, *bodies]:
            self._respelling.of(type_)
        self._names.keep_from_binders()

    def local_names(self, variables: Iterable[str]) -> dict[str, str]:
        """A text for each variable, which no other of them and nothing global has."""
        texts: dict[str, str] = {}
        taken: set[str] = set()
        for name in variables:
            if name not in texts:
                texts[name] = self._names.variable(name) if name in self._global else self._names.local(name, taken)
        return texts

    def text(self, type_: Type, local: Mapping[str, str] | None = None) -> str:
        return self._written(self._respelling.of(type_), local or {})

    def assumptions(self) -> list[str]:
        """The bounds, after what is assumed of each of a host's types that has been named so far."""
        bounds = [f"{self._names.variable(name)} <: {self.text(bound)}" for name, bound in self._bounds.items()]
        return [*self._names.declarations, *bounds]

    def equation(self, definition: Definition) -> str:
        body = self._respelling.of(definition.body)
        return self._equation(self._names.definition(definition).name, definition, body)

    def shared(self) -> list[str]:
        """The equations of the `@n` in what has been written so far."""
        equations: dict[int, str] = {}
        while self._names.parts_written:
            number = self._names.parts_written.pop()
            if number not in equations:
                use, body = self._respelling.shared[number - 1]
                equations[number] = self._equation(use.definition.name, use.definition, body)
        return [equations[number] for number in sorted(equations)]

    def _equation(self, name: str, definition: Definition, body: Type) -> str:
        taken: set[str] = set()
        texts = [self._names.local(parameter, taken) for parameter in definition.parameters]
        formals = [
            f"({formal(text, kind)})" if kind else text for text, kind in zip(texts, definition.kinds, strict=True)
        ]
        local = dict(zip(definition.parameters, texts, strict=True))
        return f"{' '.join([name, *formals])} = {self._written(body, local)}"

    def _written(self, copy: Type, local: Mapping[str, str]) -> str:
        self._names.locals = local
        text = show(copy, self._names)
        self._names.locals = {}
        return text


class _Names(Vocabulary):
    """One text for each free variable, abbreviation, base type and constructor. The second thing named A is `"A"#2`."""

    def __init__(self, variables: Sequence[str], *, exact: bool = True) -> None:
        self.declarations: list[str] = []
        self.locals: Mapping[str, str] = {}
        self.parts_written: set[int] = set()
        self._stand_ins: dict[Definition, Definition] = {}
        self._texts: dict[str | Base | Constructor | Definition, str] = {}
        self._bearers: Counter[str] = Counter()
        self._not_for_binders: set[str] = set()
        for name in variables:
            self._new(name, name if exact else stem(name))

    def keep_from_binders(self) -> None:
        """No binder will have a name that has been given so far."""
        self._not_for_binders = set(self._texts.values())

    def variable(self, name: str) -> str:
        return self.locals.get(name) or self._texts.get(name) or self._new(name, name)

    def local(self, name: str, taken: set[str]) -> str:
        text = primed(self.binder(name).partition("'")[0], self._not_for_binders, taken)
        text = text if name_text(text) == text else primed("X", self._not_for_binders, taken)
        taken.add(text)
        return text

    def definition(self, definition: Definition) -> Definition:
        """One that the printer writes with this one's text."""
        if definition not in self._stand_ins:
            self._stand_ins[definition] = Definition(self._new(definition, definition.name), definition.parameters)
        return self._stand_ins[definition]

    def abbreviation(self, use: Named) -> tuple[str, Sequence[Type]]:
        if use.definition.name.startswith("@"):
            self.parts_written.add(int(use.definition.name[1:]))
        return use.definition.name, use.arguments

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

    def _new(self, thing: str | Base | Constructor | Definition, name: str) -> str:
        self._bearers[name] += 1
        count = self._bearers[name]
        self._texts[thing] = name_text(name) if count == 1 else f"{quoted(name)}#{count}"
        return self._texts[thing]


class _Respelling:
    """Copies of types, for the printer, in which each label and each of a host's names is its own text."""

    def __init__(
        self, names: _Names, to_share: Container[int] = (), bound: Container[str] = (), most: int | None = None
    ) -> None:
        self.shared: list[tuple[Named, Type]] = []  # a use of `@n`, and what it stands for
        self._names = names
        self._to_share = to_share
        self._bound = bound
        self._most = most  # a part with more nodes than this is shared too
        self._sizes: dict[int, int] = {}
        self._uses: dict[Type, Named] = {}
        self._copies: dict[int, tuple[Type, Type]] = {}  # the original is kept alive, as its identity is the key

    def of(self, type_: Type) -> Type:
        return run(self._copy(type_))

    def _copy(self, node: Type) -> Recursion[Type]:
        if id(node) not in self._copies:
            copy = yield from self._respelled(node)
            self._sizes[id(node)] = 1 + sum(self._size(part) for part in node.parts())
            if id(node) in self._to_share:
                copy = self._use(copy)
            self._copies[id(node)] = node, copy
        copy = self._copies[id(node)][1]
        # The printer cuts short a node that it meets too often, so each use is a node of its own.
        return copy.with_parts(copy.parts()) if id(node) in self._to_share else copy

    def _is_large(self, node: Type) -> bool:
        return self._most is not None and self._sizes[id(node)] > self._most and id(node) not in self._to_share

    def _size(self, part: Type) -> int:
        return 1 if self._is_large(part) or id(part) in self._to_share else self._sizes[id(part)]

    def _use(self, copy: Type) -> Type:
        if copy not in self._uses:
            # A variable that a binder may capture is a parameter.
            parameters = sorted(name for name in copy.free if name in self._bound)
            self._uses[copy] = Definition(f"@{len(self.shared) + 1}", parameters)(*map(Var, parameters))
            self.shared.append((self._uses[copy], copy))
        return self._uses[copy].with_parts(self._uses[copy].parts())

    def _respelled(self, node: Type) -> Recursion[Type]:
        parts = []
        for part in node.parts():
            copy = yield self._copy(part)
            parts.append(self._use(copy) if self._is_large(part) else copy)
        match node:
            case Named(definition):
                return self._names.definition(definition)(*parts)
            case Base():
                return Base((yield self._names.base(node)))
            case Applied(constructor):
                return Constructor(self._names.constructor(constructor), constructor.variances)(*parts)
            case Record(fields, updatable):
                return Record(dict(zip(map(label_text, fields), parts, strict=True)), map(label_text, updatable))
            case Variant(cases):
                return Variant(dict(zip(map(label_text, cases), parts, strict=True)))
        return node.with_parts(parts) if parts else node


def _definitions_in(roots: Sequence[Type]) -> list[Definition]:
    """Those that the types mention, directly or not, the nearest first."""
    found: dict[Definition, None] = {}
    while roots:
        used = [node.definition for node in nodes(*reversed(roots)) if isinstance(node, Named)]
        new = dict.fromkeys(definition for definition in used if definition not in found)
        found |= new
        roots = [definition.body for definition in new]
    return list(found)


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
