"""A checked program as core source text: what `toylang encode` prints."""

from collections.abc import Iterable, Sequence
from enum import IntEnum

from checker import commands as c
from checker import terms as t
from checker.internals import Term
from lang.display.core_names import CoreNames, Namespace
from lang.display.layout import Mark, Piece, lay_out, pieces_of
from lang.literals import show_literal
from lang.report import NO_ANSWER_CODES, located
from lang.session import Program, Session, Unit
from lang.syntax.source import Source
from subtyping import LimitReached, Rule, Type
from subtyping.internals import ELLIPSIS, Allowance, Definition, Recursion, formal, is_top, is_tuple, kind_of, run, show

OPEN, CLOSE, INDENTED, TIGHT, LEVEL, END, FILL, LINE = Mark


class _Level(IntEnum):
    """The grammar's levels, from loose to tight."""

    TERM = 0
    UPDATE = 1
    OR = 2
    AND = 3
    COMPARISON = 4
    SUM = 5
    PRODUCT = 6
    APPLICATION = 7
    PATH = 8


_OPERATORS = (
    {"||": _Level.OR, "&&": _Level.AND}
    | dict.fromkeys(["+", "-", "++"], _Level.SUM)
    | dict.fromkeys("*/%", _Level.PRODUCT)
)
_PREFIXES = {t.Fix: "fix ", t.MakeCell: "ref ", t.Read: "!"}


def as_one_program(session: Session, program: Program, width: int) -> str:
    """Under a rule that gives each command its type, a named file's if that does. Else `program` gains an error."""
    if program.diagnostics:
        return ""
    units = program.units
    texts, own = encode(units, width), [session.rule_for(unit.source) for unit in units]
    sources = [Source(f"// rule: {rule}\n{texts[index]}", str(index)) for index, rule in enumerate(own)]

    codes: set[str] = set()

    def outcomes(rule: Rule | None) -> set[tuple[int, int, str]]:
        again = Session(rule, session.limits, lambda text: None).check(sources, keep=False)
        codes.update(error.code for error in again.diagnostics)
        errors = {(0, int(error.file), error.message.split("\n")[0]) for error in again.diagnostics}
        return errors or {(1, int(each.file), f"its type becomes `{each.type}`") for each in again.results()}

    found = outcomes(None)
    wanted, faults = {outcome for outcome in found if outcome[0]}, []
    for rule in dict.fromkeys([session.given_rule or session.named_rule or Rule.KERNEL, *own, *Rule]):
        if not (wrong := (found if {*own} == {rule} else outcomes(rule)) - wanted):
            return f"// rule: {rule}\n" * (rule is not Rule.KERNEL) + joined(texts)
        _, index, reason = min(wrong)
        source, span = units[index].source, units[index].span
        place = f"{source.name}:{source.position(span[0])[0]}"
        faults.append((f"because: under the {rule} rule, at {place}, {reason}", source, span))
    headline = "no single program can stand for this one" + ", whose files have different rules" * (len({*own}) > 1)
    code = "limit" if codes.intersection(NO_ANSWER_CODES) else "no-encoding"
    program.diagnostics.append(located(code, "\n".join([headline, *(each[0] for each in faults)]), *faults[0][1:]))
    return ""


def encode(units: Sequence[Unit], width: int) -> list[str]:
    """The text of each unit. Raises `LimitReached` if a type is too large to write out."""
    top_level = [command.name for unit in units for command in unit.core if isinstance(command, c.Bind | c.Declare)]
    hiders = set[str]()

    def written() -> list[str]:
        write = _Writer(CoreNames(top_level, hiders)).command
        return ["\n".join(lay_out(write(command, unit.is_shown), width) for command in unit.core) for unit in units]

    texts = written()
    return written() if hiders else texts


def joined(texts: Iterable[str]) -> str:
    """A blank line sets off each unit that takes several lines."""
    spaced = (f"\n{text}\n" if "\n" in text else text for text in texts if text)
    return "\n".join(spaced).replace("\n\n\n", "\n\n").strip("\n")


def _level(term: Term) -> _Level:
    match term:
        case t.Binary(operator):
            return _OPERATORS.get(operator, _Level.COMPARISON)
        case t.Update():
            return _Level.UPDATE
        case t.Apply() | t.TypeApply() | t.Fix() | t.MakeCell() | t.Read():
            return _Level.APPLICATION
        case t.Variable() | t.Literal() | t.Error() | t.Project() | t.MakeRecord() | t.Tag() | t.Block():
            return _Level.PATH
    return _Level.TERM  # `as` too, since its type would swallow what follows


class _Writer:
    def __init__(self, names: CoreNames) -> None:
        self._names = names
        self._pieces: list[Piece] = []

    def _add(self, *pieces: Piece) -> None:
        self._pieces += pieces

    def command(self, command: c.Command, is_shown: bool) -> list[Piece]:
        self._pieces = [OPEN]
        add, names = self._add, self._names
        match command:
            case c.Evaluate(term):  # a pattern that binds nothing prints nothing
                add(*() if is_shown else ("let {_} =", FILL))
                run(self._term(term) if is_shown else self._record([t.Field("1", term)]))
            case c.Open(name, term, type_name):
                add("", " =", INDENTED)
                run(self._term(term))
                names.bind_type(type_name)
                self._pieces[1] = f"{{{names.variable(type_name)}, {names.bind_top_level_term(name)}}}"
            case c.Bind(name, term):
                add("", " =", FILL if isinstance(term, t.MakeRecord) else INDENTED)
                run(self._term(term))
                self._pieces[1] = names.bind_top_level_term(name)  # it is not in scope in its own term
            case c.Declare(name, annotation):
                add(names.bind_top_level_term(name), " : ", *self._type(annotation))
            case c.DeclareTypes(variables):
                for variable in variables:
                    names.bind_type(variable.name)
                for position, variable in enumerate(variables):
                    add(*((LEVEL, "and ") if position else ()), *self._parameter(variable.name, variable.bound, " <: "))
            case c.Define(definitions, recursive):
                self._definitions(definitions, recursive)
            case c.Assert(sub, sup, equal, negated):
                add("assert ", "not " * negated, *self._type(sub), FILL, "== " if equal else "<: ", *self._type(sup))
        return [*self._pieces, ";", CLOSE]

    def _definitions(self, definitions: Sequence[Definition], recursive: bool) -> None:
        names = self._names
        for definition in definitions:
            names.bind_definition(definition)
        self._add("type " * recursive)
        for position, definition in enumerate(definitions):
            if position:
                self._add(*((LINE, "and ") if recursive else (";", LINE)))
            parameters = [names.bind_type(name) for name in definition.parameters]
            head = " ".join(
                [
                    names.types.texts[definition],
                    *map(formal, map(names.variable, definition.parameters), definition.kinds),
                ]
            )
            self._add(head, " = ", *self._type(definition.body))
            for parameter in parameters:
                names.types.release(parameter)

    def _type(self, type_: object) -> Iterable[Piece]:
        assert isinstance(type_, Type)
        text = show(type_, self._names)
        if ELLIPSIS in text:
            raise LimitReached("repeated parts in a printed type", Allowance.REPEATS)
        return pieces_of(text)

    def _parameter(self, name: str, bound: object, sign: str = "<:") -> list[Piece]:
        if isinstance(bound, Type) and not is_top(bound):
            return [self._names.variable(name), sign, *self._type(bound)]
        return [formal(self._names.variable(name), kind_of(bound) if isinstance(bound, Type) else ())]

    def _term(self, term: Term, level: _Level = _Level.TERM) -> Recursion[None]:
        is_parenthesised = _level(term) < level
        self._add(OPEN, "(" * is_parenthesised)
        yield from self._binders(term) if isinstance(term, t.Lambda | t.TypeLambda) else self._form(term)
        self._add(")" * is_parenthesised, CLOSE)

    def _form(self, term: Term) -> Recursion[None]:
        add, write = self._add, self._term
        match term:
            case t.Variable(name):
                add(self._names.use(name))
            case t.Literal(value):
                add(show_literal(value))
            case t.Error():
                add("error")
            case t.Apply(function, argument):
                yield write(function, _Level.APPLICATION)
                add(INDENTED if _level(argument) < _Level.APPLICATION else FILL)
                yield write(argument, _Level.PATH)
            case t.TypeApply(function, annotation):
                yield write(function, _Level.APPLICATION)
                add(FILL, "[", *self._type(annotation), "]")
            case t.Fix(operand) | t.MakeCell(operand) | t.Read(operand):
                add(_PREFIXES[type(term)])
                yield write(operand, _Level.PATH)
            case t.Ascribe(inner, annotation):
                yield write(inner, _Level.PATH)
                add(" as ", *self._type(annotation))
            case t.Pack(witness, inner, annotation):
                add("{*", *self._type(witness), ",", INDENTED)
                yield write(inner)
                add("} as ", *self._type(annotation))
            case t.MakeRecord(fields):
                yield from self._record(fields)
            case t.Project(record, label):
                yield write(record, _Level.PATH)
                add(f".{label}")
            case t.Update(record, label, value):
                yield write(record, _Level.UPDATE)
                add(FILL, f"<- {label} = ")
                yield write(value, _Level.OR)
            case t.Write(cell, value):
                yield write(cell, _Level.OR)
                add(" :=", FILL)
                yield write(value)
            case t.Tag(label, value):
                add(f"<{label}=")
                yield write(value, _Level.SUM)
                add(">")
            case t.Binary(operator, left, right):
                level = _level(term)
                yield write(left, _Level(level + (level == _Level.COMPARISON)))
                add(f" {operator}", FILL)
                yield write(right, _Level(level + 1))
            case t.Block(steps):
                for position, step in enumerate(steps):
                    add(*([";", INDENTED] if position else ["("]))
                    yield write(step)
                add(")")
            case t.If(condition, then, otherwise):
                for before, part in ((["if "], condition), ([LEVEL, "then "], then), ([LEVEL, "else "], otherwise)):
                    add(*before)
                    yield write(part)
            case t.Try(body, handler):
                add("try ")
                yield write(body)
                add(LEVEL, "with ")
                yield write(handler)
            case t.Case():
                yield from self._case(term)
            case t.Let() | t.LetRec() | t.Unpack():
                yield from self._let(term)

    def _binders(self, term: Term) -> Recursion[None]:
        names = self._names
        bound: list[tuple[Namespace, tuple[object, str | None]]] = []
        self._add(OPEN)
        while isinstance(term, t.Lambda | t.TypeLambda):
            self._add(*[FILL] * bool(bound), "lambda ")
            if isinstance(term, t.Lambda):
                bound.append((names.terms, names.bind_term(term.name)))
                self._add(f"{names.terms.texts[term.name]}:", *self._type(term.annotation), ".")
            else:
                bound.append((names.types, names.bind_type(term.name)))
                self._add(*self._parameter(term.name, term.bound), ".")
            term = term.body
        self._add(CLOSE, INDENTED)
        yield self._term(term)
        for namespace, binding in reversed(bound):
            namespace.release(binding)

    def _let(self, term: t.Let | t.LetRec | t.Unpack) -> Recursion[None]:
        names = self._names
        self._add(OPEN, "")
        head = len(self._pieces) - 1  # filled in later: only `letrec` has its name in scope in its value
        binding = names.bind_term(term.name) if isinstance(term, t.LetRec) else None
        self._add(*self._type(term.annotation) if isinstance(term, t.LetRec) else (), " =", INDENTED)
        yield self._term(term.package if isinstance(term, t.Unpack) else term.value)
        self._add(" in", CLOSE, LEVEL)
        binding = binding or names.bind_term(term.name)
        name = names.terms.texts[term.name]
        self._pieces[head] = f"letrec {name}:" if isinstance(term, t.LetRec) else f"let {name}"
        if isinstance(term, t.Unpack):
            type_binding = names.bind_type(term.type_name)
            self._pieces[head] = f"let {{{names.variable(term.type_name)}, {name}}}"
        yield self._term(term.body)
        if isinstance(term, t.Unpack):
            names.types.release(type_binding)
        names.terms.release(binding)

    def _case(self, term: t.Case) -> Recursion[None]:
        self._add("case ")
        yield self._term(term.subject)
        self._add(" of")
        for position, arm in enumerate(term.arms):
            binding = self._names.bind_term(arm.name)
            pattern = f"<{arm.label}={self._names.terms.texts[arm.name]}> ==>"
            self._add(*([LEVEL, "| "] if position else [INDENTED]), OPEN, pattern, INDENTED)
            # An arm that ends in another `case` would take the arms that follow.
            yield self._term(arm.body, _Level.TERM if arm is term.arms[-1] else _Level.UPDATE)
            self._add(CLOSE)
            self._names.terms.release(binding)

    def _record(self, fields: Sequence[t.Field]) -> Recursion[None]:
        is_bare = is_tuple([field.label for field in fields]) and not any(field.updatable for field in fields)
        self._add("{")
        for position, field in enumerate(fields):
            self._add(*([",", INDENTED] if position else [TIGHT]))
            self._add("" if is_bare else f"{'#' * field.updatable}{field.label} = ")
            yield self._term(field.value)
        self._add(END, "}")
