"""The text of a claim that evidence is checked against. It is trusted, so it simplifies nothing and cuts nothing."""

import sys
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Mapping, MutableSet, Sequence
from itertools import count
from typing import TypeAlias

from subtyping.errors import NotCovered
from subtyping.syntax import types as t
from subtyping.syntax.names import stem
from subtyping.syntax.quoting import formal, is_tuple, label_text, name_text, quoted
from subtyping.syntax.types import Definition, Type, nodes
from subtyping.trampoline import Recursion, run

_REPEATS_ALLOWED = 10_000
_BINDER, _ARROW, _APPLICATION, _ATOM = range(4)  # what may stand at a position without parentheses
_UNCOVERED: dict[type, str] = {t.Union: "a union", t.Intersection: "an intersection", t.Dynamic: "the dynamic type"}

_Thing: TypeAlias = str | Definition | t.Base | t.Constructor
_Pieces: TypeAlias = list[str | tuple[Type, int]]  # text, and parts with their positions


def uncovered(node: Type) -> str | None:
    """What a node is, if only the decider has a rule for it."""
    return uncovered_kind(type(node), node.constructor if isinstance(node, t.Applied) else None)


def uncovered_kind(kind: type[Type], symbol: t.Constructor | t.Base | None) -> str | None:
    if isinstance(symbol, t.Constructor) and symbol.has_own_rule:
        return f"a constructor with its own rule (`{symbol.name}`)"
    return _UNCOVERED.get(kind)


def first_uncovered(
    types: Iterable[Type], bounds: Mapping[str, Type], cleared: MutableSet[Definition] | None = None
) -> str | None:
    """The same, for all that the types lead to. `cleared` keeps the definitions that need not be read again."""
    roots: list[tuple[Type, Sequence[str]]] = [(type_, ()) for type_ in types]
    variables, definitions, seen = set[str](), set[Definition](), set[int]()
    for root, parameters in roots:
        for name in root.free if bounds else ():
            if name in bounds and name not in variables and name not in parameters:
                variables.add(name)
                roots.append((bounds[name], ()))
        inside = [root]
        for node in inside:
            if id(node) not in seen:
                seen.add(id(node))
                inside += node.parts()
                if what := uncovered(node):
                    return what
                if isinstance(node, t.Named) and (each := node.definition).has_body:
                    if each not in definitions and each not in (cleared or ()):
                        roots.append((each.body, each.parameters))
                    definitions.add(each)
    if cleared is not None:
        cleared |= definitions
    return None


class Claim:
    """Two types under bounds. Each free variable, definition, base type and constructor has a text of its own.

    A part that repeats too often, or has more than `largest` nodes, is written `@n`, and `shared` defines it.
    The bodies of `definitions` will be written too, and so will `others`, whose other free variables are local.
    Unless `exact`, a fresh variable is written as the name that it was made from.
    """

    def __init__(
        self,
        left: Type,
        right: Type,
        bounds: Mapping[str, Type],
        definitions: Sequence[Definition] = (),
        others: Sequence[Type] = (),
        *,
        largest: int = sys.maxsize,
        exact: bool = True,
    ) -> None:
        roots = [*bounds.values(), left, right]
        self._types = [*roots, *[each.body for each in definitions], *others]
        self._largest, self._repeated = largest, _repeated_in(self._types)
        self._sizes: dict[int, int] = {}
        self._texts: dict[_Thing, str] = {}
        self._bearers: Counter[str] = Counter()
        self._declarations: list[str] = []
        self._local = {name for each in definitions for name in each.parameters}  # whatever is bound somewhere
        self._parts: dict[tuple[int, tuple[str, ...]], str] = {}
        self._equations: dict[str, str] = {}  # what follows `@n` in its equation -> `@n`
        variables = set(bounds).union(*[root.free for root in roots])
        variables.update(*[set(each.body.free) - set(each.parameters) for each in definitions])
        self._reserved = {self.name(name, name if exact else stem(name)) for name in sorted(variables)}
        self._reserved |= {self.name(each) for each in definitions}  # no binder takes one of these
        self.definitions = list(definitions)
        for type_ in self._types:
            run(self._survey(type_))
        self._bounds = [f"{self.name(name)} <: {self.text(bound)}" for name, bound in bounds.items()]
        self.left, self.right = self.text(left), self.text(right)

    def limit_parts(self, largest: int) -> None:
        self._largest, self._sizes = largest, {}

    def assumptions(self) -> list[str]:
        """The bounds, after what is assumed of each of a host's types that has been met so far."""
        return [*self._declarations, *self._bounds]

    def judgement(self, conclusion: str) -> str:
        return f"{', '.join(self.assumptions())} ⊢ {conclusion}".lstrip()

    def conclusion(self, equal: bool) -> str:
        where = f" where {'; '.join(self.shared())}" if self._equations else ""
        return f"{self.left} {'==' if equal else '<:'} {self.right}{where}"

    def shared(self) -> list[str]:
        """The equations of the `@n` that have been written so far."""
        return [name + rest for rest, name in self._equations.items()]

    def equation(self, definition: Definition, parameters: Sequence[str], body: Type) -> str:
        self._meet(body)
        return self.name(definition) + run(self._equation(parameters, definition.kinds, body))

    def name(self, thing: _Thing, wanted: str | None = None) -> str:
        """The second thing that is named A is `"A"#2`."""
        if thing not in self._texts:
            name = wanted or (thing if isinstance(thing, str) else thing.name)
            self._bearers[name] += 1
            number = self._bearers[name]
            self._texts[thing] = name_text(name) if number == 1 else f"{quoted(name)}#{number}"
        return self._texts[thing]

    def local_names(self, variables: Sequence[str]) -> dict[str, str]:
        """A text for each variable, which no other of them and nothing global has."""
        local = self._parameters([name for name in dict.fromkeys(variables) if name not in self._texts])
        self._local.update(local)
        return {name: local.get(name) or self._texts[name] for name in variables}

    def text(self, type_: Type, local: Mapping[str, str] | None = None) -> str:
        self._meet(type_)
        return run(self._line(type_, local or {}, id(type_) in self._repeated))

    def brief(self, type_: Type) -> str:
        """Like `text`, but a large type is itself an `@n`."""
        self._meet(type_)
        return run(self._line(type_, {}, self._is_shared(type_)))

    def _meet(self, type_: Type) -> None:
        self._types.append(type_)  # kept alive, as identities are keys
        run(self._survey(type_))

    def _survey(self, node: Type) -> Recursion[None]:
        """Measures a type, and names what it mentions before a binder can take the name."""
        if id(node) in self._sizes:
            return
        if what := uncovered(node):
            raise NotCovered(what)
        for part in node.parts():
            yield self._survey(part)
        self._sizes[id(node)] = 1 + sum(1 if self._is_shared(part) else self._sizes[id(part)] for part in node.parts())
        match node:
            case t.Binder():
                self._local.add(node.name)
            case t.Named(definition) if definition not in self._texts:
                self._reserved.add(self.name(definition, definition.name or "R"))
                self.definitions.append(definition)
            case t.Base(_, supertypes) if node not in self._texts:
                self._reserved.add(text := self.name(node))
                for supertype in supertypes:
                    yield self._survey(supertype)
                above = " & ".join(map(self.name, supertypes))
                self._declarations.append(f"base {text} <: {above}" if above else f"base {text}")
            case t.Applied(constructor) if constructor not in self._texts:
                self._reserved.add(text := self.name(constructor))
                self._declarations.append(f"constructor {text}({', '.join(constructor.variances)})")

    def _is_shared(self, part: Type) -> bool:
        return id(part) in self._repeated or self._sizes[id(part)] > self._largest

    def _parameters(self, names: Sequence[str], free: Iterable[str] = ()) -> dict[str, str]:
        apart = set(names)
        scope = _Scope({name: self.name(name) for name in sorted(set(free) - apart)}, self._reserved)
        return {name: scope.bind(name, name.partition("'")[0], apart) for name in names}

    def _equation(self, parameters: Sequence[str], kinds: t.Kind, body: Type) -> Recursion[str]:
        local = self._parameters(parameters, body.free)
        formals = [
            f" ({formal(local[name], kind)})" if kind else f" {local[name]}"
            for name, kind in zip(parameters, kinds, strict=True)
        ]
        text = yield self._line(body, local, False)
        return f"{''.join(formals)} = {text}"

    def _line(self, type_: Type, local: Mapping[str, str], is_shared: bool) -> Recursion[str]:
        scope = _Scope({name: local.get(name) or self.name(name) for name in sorted(type_.free)}, self._reserved)
        yield self._write(type_, _BINDER, scope, is_shared)
        return "".join(scope.written)

    def _write(self, node: Type, position: int, scope: "_Scope", is_shared: bool) -> Recursion[None]:
        binder = node if isinstance(node, t.Binder) and not is_shared else None
        if binder:
            scope.bind(binder.name, binder.name, binder.free)
        level, pieces = (yield self._use(node)) if is_shared else self._form(node, position, scope.texts)
        for piece in ["(", *pieces, ")"] if level < position else pieces:
            if isinstance(piece, str):
                scope.written.append(piece)
            else:
                yield self._write(piece[0], piece[1], scope, not is_shared and self._is_shared(piece[0]))
        if binder:
            scope.unbind()

    def _use(self, part: Type) -> Recursion[tuple[int, _Pieces]]:
        # A variable that is global here may be bound at another use, so it is a parameter too.
        parameters = tuple(sorted(name for name in part.free if name in self._local))
        if (key := (id(part), parameters)) not in self._parts:
            rest = yield self._equation(parameters, ((),) * len(parameters), part)
            self._parts[key] = self._equations.setdefault(rest, f"@{len(self._equations) + 1}")
        return _applied(self._parts[key], [t.Var(name) for name in parameters])

    def _form(self, node: Type, position: int, variables: Mapping[str, str]) -> tuple[int, _Pieces]:
        """How a constructor is written, and how tightly that holds together."""
        match node:
            case t.Top() | t.Bot():
                return _ATOM, [type(node).__name__]
            case t.Var(name):
                return _ATOM, [variables[name]]
            case t.Base():
                return _ATOM, [self._texts[node]]
            case t.Fun(argument, result):
                return _ARROW, [(argument, _APPLICATION), " -> ", (result, _ARROW if position == _ARROW else _BINDER)]
            case t.Forall(name, bound, body):
                return _BINDER, [f"All {variables[name]}", *_bound(bound), ". ", (body, _BINDER)]
            case t.Exists(name, bound, body):
                return _ATOM, [f"{{Some {variables[name]}", *_bound(bound), ", ", (body, _BINDER), "}"]
            case t.SelfType(name, body):
                return _BINDER, [f"Self {variables[name]}. ", (body, _BINDER)]
            case t.Rec(name, body):
                return _BINDER, [f"Rec {variables[name]}. ", (body, _BINDER)]
            case t.Operator(name, body, kind):
                return _BINDER, [f"lambda {formal(variables[name], kind)}. ", (body, _BINDER)]
            case t.Record(fields, updatable):
                bare = not updatable and is_tuple(fields)
                labels = ["" if bare else f"{'#' * (label in updatable)}{label_text(label)}:" for label in fields]
                return _ATOM, ["{", *_row(labels, fields.values()), "}"]
            case t.Variant(cases):
                return _ATOM, ["<", *_row([f"{label_text(label)}:" for label in cases], cases.values()), ">"]
            case t.CellType(contents):
                return _applied(type(node).__name__, [contents])
            case t.Applied(thing, arguments) | t.Named(thing, arguments):
                return _applied(self._texts[thing], arguments)
            case t.Application(operator, arguments):
                return _applied(variables[operator.name], arguments)
        raise TypeError(f"a claim cannot hold a {type(node).__name__}")


class _Scope:
    """One type as it is being written, and the text of each variable at that point."""

    def __init__(self, free: Mapping[str, str], reserved: Container[str]) -> None:
        self.written: list[str] = []
        self.texts = dict(free)
        self._reserved, self._free = reserved, set(free.values())
        self._meaning: dict[str, str | None] = {}  # text -> the bound variable that it means here
        self._hidden: list[tuple[str, str, str | None]] = []
        self._suffixes: defaultdict[str, count[int]] = defaultdict(lambda: count(2))

    def bind(self, name: str, wanted: str, visible: Container[str]) -> str:
        """Gives a variable a plain text that hides nothing global, and none of the `visible` variables."""
        text = wanted = stem(wanted) if name_text(stem(wanted)) == stem(wanted) else "X"
        while text in self._reserved or text in self._free or self._meaning.get(text) in visible:
            text = f"{wanted}'{'' if text == wanted else next(self._suffixes[wanted])}"
        self._hidden.append((name, self.texts.get(name, ""), self._meaning.get(text)))
        self.texts[name], self._meaning[text] = text, name
        return text

    def unbind(self) -> None:
        name, text, meaning = self._hidden.pop()
        self._meaning[self.texts[name]] = meaning
        self.texts[name] = text


def _applied(head: str, arguments: Sequence[Type]) -> tuple[int, _Pieces]:
    pieces: _Pieces = [head]
    for argument in arguments:
        pieces += [" ", (argument, _ATOM)]
    return _APPLICATION if arguments else _ATOM, pieces


def _row(labels: Sequence[str], parts: Iterable[Type]) -> _Pieces:
    pieces: _Pieces = []
    for label, part in zip(labels, parts, strict=True):
        pieces += [", ", label, (part, _BINDER)]
    return pieces[1:]


def _bound(bound: Type) -> _Pieces:
    return [] if isinstance(bound, t.Top) else ["<:", (bound, _ARROW)]


def _repeated_in(roots: Sequence[Type]) -> set[int]:
    """The identities of the parts that occur twice; or none, if the types can be written out in full."""
    occurrences = [*roots, *[part for node in nodes(*roots) for part in node.parts()]]
    written_out = list(roots)
    for node in written_out:
        written_out += node.parts()
        if len(written_out) > len(occurrences) + _REPEATS_ALLOWED:
            return {
                key for key, times in Counter(id(each) for each in occurrences if each.parts()).items() if times > 1
            }
    return set()
