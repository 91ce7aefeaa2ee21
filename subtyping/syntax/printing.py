"""Types as text that keeps the user's names and reads back as an equal type."""

from collections.abc import Callable, Container, Hashable, Mapping, Sequence
from enum import IntEnum

from subtyping.syntax import types as t
from subtyping.syntax.names import primed, stem
from subtyping.syntax.quoting import formal, is_tuple
from subtyping.syntax.substitution import unfold_once
from subtyping.syntax.types import Type
from subtyping.trampoline import Recursion, run

ELLIPSIS = "…"
_KEYWORDS = frozenset({"Top", "Bot", "All", "Some", "Rec", "Ref", "Source", "Sink"})


class Vocabulary:
    """What names mean to the reader. A language with scopes overrides these.

    Of two things with one name, the one that is met later is primed. So a message needs one vocabulary throughout.
    """

    def __init__(self) -> None:
        self._written: dict[Hashable, str] = {}
        self._taken = {"Top", "Bot"}

    def variable(self, name: str) -> str:
        """How to write a free variable. Two fresh variables made from one name are told apart."""
        return self.own_text(name, stem(name))

    def symbol(self, symbol: t.Base | t.Constructor) -> str:
        """How to write a host's base type or constructor."""
        return self.own_text(symbol, symbol.name)

    def built_in(self, kind: type[Type]) -> str:
        """How to write `Dynamic` or a cell, whose names a host may use too."""
        return self.own_text((kind,), kind.__name__)

    def own_text(self, thing: Hashable, wanted: str) -> str:
        if thing not in self._written:
            self._written[thing] = primed(wanted, self._taken, *self.declared())
            self._taken.add(self._written[thing])
        return self._written[thing]

    def declared(self) -> Sequence[Container[str]]:
        """The names that mean something else to the reader, whether or not the message has them."""
        return ()

    def for_drawing(self) -> "Vocabulary":
        """For the parts of types, which a certificate names even where a program cannot."""
        return self

    def binder(self, name: str) -> str:
        """How a bound variable would like to be written; it is primed if that would capture."""
        return stem(name)

    def abbreviation(self, use: t.Named) -> tuple[str, Sequence[Type]] | None:
        """The name and arguments to write, or None to write the type out."""
        definition = use.definition
        if not definition.implicit:
            return self.own_text(definition, definition.name), use.arguments
        free = definition.parameters[: len(definition.parameters) - definition.written]
        if not definition.name or use.arguments[: len(free)] != tuple(map(t.Var, free)):
            return None
        return self.own_text(definition, definition.name), use.arguments[len(free) :]

    def matched(self, name: str, bound: Type) -> Type | None:
        """T, if the quantifier's bound should be written `<# T`."""
        return None


class Captioned(t.Constructor):
    """A constructor that is written as a function is, with text of its own before each part."""

    __slots__ = ()

    def captions(self) -> Sequence[str]:
        raise NotImplementedError


class Allowance:
    """How much of a structure to print: all that is new, but only so much of what sharing repeats."""

    REPEATS = 20_000

    def __init__(self, most: int | None) -> None:
        self._most = most
        self._seen: set[int] = set()
        self._printed = self._new = self._repeats = 0

    def admits_a_leaf(self) -> bool:
        self._printed += 1
        return self._most is None or self._printed <= self._most

    def admits(self, node: object, size: int = 1) -> bool:
        if not self.admits_a_leaf():
            return False
        if id(node) in self._seen:
            self._repeats += size
            return self._repeats <= self.REPEATS + 20 * self._new
        self._seen.add(id(node))
        self._new += size
        return True


def show(type_: Type, vocabulary: Vocabulary | None = None, *, most: int | None = None) -> str:
    """The text of a type. `…` stands for nodes beyond `most`, and for what sharing makes exponential."""
    reserved = _KEYWORDS
    while True:
        printer = _Printer(vocabulary or Vocabulary(), reserved, Allowance(most))
        run(printer.write(type_, _Level.BINDER))
        if printer.global_names.isdisjoint(printer.binder_names):
            return "".join(printer.pieces)
        # Which outside names a type mentions is known only once it has been printed.
        reserved |= printer.global_names


def printer() -> Callable[[Type], str]:
    """For the types of one message, so that different ones look different."""
    vocabulary = Vocabulary()
    return lambda type_: show(type_, vocabulary)


class _Level(IntEnum):
    """What may stand at a position without parentheses, from loose to tight."""

    BINDER = 0
    ARROW = 1
    UNION = 2
    INTERSECTION = 3
    APPLICATION = 4
    ATOM = 5


class _Printer:
    def __init__(self, vocabulary: Vocabulary, reserved: frozenset[str], allowance: Allowance) -> None:
        self.pieces: list[str] = []
        self.global_names: set[str] = set()
        self.binder_names: set[str] = set()
        self._vocabulary = vocabulary
        self._reserved = reserved
        self._allowance = allowance
        self._elided = False
        self._written_as: dict[str, str | None] = {}  # bound variable -> its text
        self._meaning: dict[str, str | None] = {}  # text -> the bound variable that it means here
        self._next_suffix: dict[str, int] = {}
        self._bound_at: dict[str, int | None] = {}  # bound variable -> where its binder was printed
        self._expanding: dict[object, list[str]] = {}  # abbreviations being written out -> their `Rec` variable

    def write(self, node: Type, level: _Level) -> Recursion[None]:
        add = self.pieces.append
        if isinstance(node, t.Var):
            add(self._variable(node))
        elif isinstance(node, (t.Top, t.Bot)):
            add(type(node).__name__)
        elif isinstance(node, t.Base):
            add(self._global(self._vocabulary.symbol(node)))
        elif isinstance(node, t.Dynamic):
            add(self._global(self._vocabulary.built_in(t.Dynamic)))
        elif spelling := self._without_parameters(node) if isinstance(node, t.Operator) else self._spelling(node):
            name, arguments = spelling
            if arguments and not self._admits(node):
                add(ELLIPSIS)
            else:
                yield from self._application(name, arguments, level)
        elif not self._admits(node):
            add(ELLIPSIS)
        else:
            yield from self._compound(node, level)

    def _spelling(self, use: Type) -> tuple[str, Sequence[Type]] | None:
        """A type that grows cannot be written out, so if its name is hidden it is primed, as a variable is."""
        if not isinstance(use, t.Named):
            return None
        spelling = self._vocabulary.abbreviation(use)
        if not spelling and use.definition.growing:
            spelling = self._vocabulary.own_text(use.definition, f"{use.definition.name}'"), use.arguments
        if spelling:
            self.global_names.update(spelling[0].split())
        return spelling

    def _variable(self, node: t.Var) -> str:
        return self._written_as.get(node.name) or self._global(self._vocabulary.variable(node.name))

    def _without_parameters(self, operator: t.Operator) -> tuple[str, Sequence[Type]] | None:
        """η: `lambda A. F T A` is written `F T`, if F takes an argument of A's kind there."""
        body, kinds = operator.body, t.kind_of(operator)
        names = [operator.name]
        while isinstance(body, t.Operator):
            names.append(body.name)
            body = body.body
        arguments = body.arguments if isinstance(body, t.Application) else body.parts()
        kept, dropped = arguments[: -len(names)], arguments[-len(names) :]
        # Of two parameters with one name, the arguments can mean only the inner.
        if len(set(names)) < len(names) or list(dropped) != list(map(t.Var, names)):
            return None
        if any(name in part.free for name in names for part in kept):
            return None
        if isinstance(body, t.Named) and body.definition.kinds[len(kept) :] == kinds:
            spelling = self._spelling(body)
            return (spelling[0], kept) if spelling and spelling[1] is body.arguments else None
        if isinstance(body, t.Application) and body.operator.name not in names:
            return self._variable(body.operator), kept
        is_a_cell = isinstance(body, t.CellType) and kinds == ((),)
        return (self._vocabulary.built_in(type(body)), kept) if is_a_cell else None

    def _compound(self, node: Type, level: _Level) -> Recursion[None]:
        add = self.pieces.append
        match node:
            case t.Fun(argument, result):
                add("(" * (level > _Level.ARROW))
                yield self.write(argument, _Level.APPLICATION)
                add(" -> ")
                yield self.write(result, _Level.ARROW if level == _Level.ARROW else _Level.BINDER)
                add(")" * (level > _Level.ARROW))
            case t.Record(fields, updatable):
                bare = not updatable and is_tuple(fields)
                labels = {label: "" if bare else f"{'#' * (label in updatable)}{label}:" for label in fields}
                yield from self._row("{", labels, fields, "}")
            case t.Variant(cases):
                yield from self._row("<", {label: f"{label}:" for label in cases}, cases, ">")
            case t.CellType(contents):
                yield from self._application(self._vocabulary.built_in(type(node)), [contents], level)
            case t.Combination():
                yield from self._combination(node, level)
            case t.Applied(Captioned() as constructor, arguments):
                add("(" * (level > _Level.ARROW))
                for caption, part in zip(constructor.captions(), arguments, strict=True):
                    add(caption)
                    yield self.write(part, _Level.ARROW)
                add(")" * (level > _Level.ARROW))
            case t.Applied(constructor, arguments):
                yield from self._application(self._global(self._vocabulary.symbol(constructor)), arguments, level)
            case t.Application(operator, arguments):
                yield from self._application(self._variable(operator), arguments, level)
            case t.Binder():
                yield from self._binder(node, level)
            case t.Named():
                yield from self._written_out(node, level)

    def _combination(self, node: t.Combination, level: _Level) -> Recursion[None]:
        add = self.pieces.append
        sign, own = (" | ", _Level.UNION) if isinstance(node, t.Union) else (" & ", _Level.INTERSECTION)
        own = own if len(node.members) > 1 else max(own, level)
        add("(" * (level > own))
        for position, member in enumerate(node.members):
            add(sign * bool(position))
            if self._elided:
                add(ELLIPSIS)
                break
            yield self.write(member, own)
            self._elided = self._elided or not self._allowance.admits_a_leaf()
        add(")" * (level > own))

    def _row(self, start: str, labels: dict[str, str], types: Mapping[str, Type], end: str) -> Recursion[None]:
        add = self.pieces.append
        add(start)
        for position, (label, part) in enumerate(types.items()):
            add(", " * bool(position))
            if self._elided:
                add(ELLIPSIS)
                break
            add(labels[label])
            yield self.write(part, _Level.BINDER)
            self._elided = self._elided or not self._allowance.admits_a_leaf()
        add(end)

    def _application(self, name: str, arguments: Sequence[Type], level: _Level) -> Recursion[None]:
        parenthesised = level == _Level.ATOM and (bool(arguments) or " " in name)
        self.pieces.append("(" * parenthesised + name)
        for argument in arguments:
            self.pieces.append(" ")
            yield self.write(argument, _Level.ATOM)
        self.pieces.append(")" * parenthesised)

    def _binder(self, node: t.Binder, level: _Level) -> Recursion[None]:
        add = self.pieces.append
        text = self._choose(self._vocabulary.binder(node.name), node)
        outer = self._written_as.get(node.name), self._meaning.get(text), self._bound_at.get(node.name)
        self._written_as[node.name], self._meaning[text] = text, node.name
        self._bound_at[node.name] = len(self.pieces)
        if isinstance(node, t.Exists):
            start, middle, end = "{Some", ", ", "}"
        else:
            word = {t.Forall: "All", t.Rec: "Rec", t.Operator: "lambda"}.get(type(node), "Self")
            start, middle, end = (f"({word}", ". ", ")") if level > _Level.BINDER else (word, ". ", "")
        add(f"{start} {text}")
        if isinstance(node, t.Operator):
            add(formal("", node.kind))
        elif isinstance(node, t.Bounded) and t.is_top(node.bound):
            add(formal("", t.kind_of(node.bound)))
        elif isinstance(node, t.Bounded):
            matched = self._vocabulary.matched(node.name, node.bound)
            add("<#" if matched else "<:")
            yield self.write(matched or node.bound, _Level.ARROW)
        add(middle)
        yield self.write(node.body, _Level.BINDER)
        add(end)
        self._written_as[node.name], self._meaning[text], self._bound_at[node.name] = outer

    def _written_out(self, use: t.Named, level: _Level) -> Recursion[None]:
        """An abbreviation that the reader does not know. It gets a `Rec` if it turns out to recur."""
        body = unfold_once(use)
        key = id(body), *map(self._bound_at.get, body.free)
        if use.definition.head is not None:
            yield self.write(body, level)
        elif (variable := self._expanding.get(key)) is not None:
            if not variable:
                # No binder that is printed before or after may have this name.
                variable.append(self._choose(use.definition.name.split(" ")[0] or "R", None))
                self._reserved |= {variable[0]}
            self.pieces.append(variable[0])
        else:
            variable = self._expanding[key] = []
            start = len(self.pieces)
            self.pieces.append("")
            yield self.write(body, level)
            del self._expanding[key]
            if variable:
                self.pieces[start] = f"{'(' * (level > _Level.BINDER)}Rec {variable[0]}. "
                self.pieces.append(")" * (level > _Level.BINDER))

    def _choose(self, wanted: str, binder: t.Binder | None) -> str:
        """A text for a variable that captures nothing in `binder`; with no binder, one not used so far."""
        text = wanted
        while text in self._reserved or (
            self._meaning.get(text) in binder.free if binder else text in self.binder_names
        ):
            suffix = 1 if text == wanted else self._next_suffix.get(wanted, 2)
            if suffix > 1:
                self._next_suffix[wanted] = suffix + 1
            text = f"{wanted}'{suffix if suffix > 1 else ''}"
        self.binder_names.add(text)
        return text

    def _global(self, name: str) -> str:
        self.global_names.add(name)
        return name

    def _admits(self, node: Type) -> bool:
        self._elided = self._elided or not self._allowance.admits(node, max(len(node.parts()), 1))
        return not self._elided
