"""Reads the classes of a command that did not parse, one member at a time."""

from contextlib import suppress
from typing import NamedTuple

from checker import Diagnostic
from checker import commands as c
from checker import terms as t
from checker.internals import broken
from lang.syntax import complaints
from lang.syntax.lexer import Lexer, Token
from lang.syntax.member_extent import FIRST_WORDS, Extent, MemberLayout
from lang.syntax.reading import Failure, Reading
from lang.syntax.source import Offsets, Source

_Member = c.FieldDeclaration | c.Method
_AFTER_A_LABEL = ("(", "[", ":", "=")


class Body(NamedTuple):
    members: list[_Member]
    errors: list[Diagnostic]
    broken: list[Offsets]
    end: int


class ClassBodies:
    """Those of the command that starts with `first`."""

    def __init__(self, source: Source, reading: Reading, first: Token) -> None:
        self._source, self._reading, self._first = source, reading, first
        self._bodies: dict[int, Body] = {}  # by the offset of the `{`

    def read(self, brace: Token) -> int:
        """Gives the end of the body that a `{` opens."""
        if brace.span[0] not in self._bodies:
            self._bodies[brace.span[0]] = self._body(brace)
        return self._bodies[brace.span[0]].end

    def end_of(self, brace: Token) -> int | None:
        """If it opens a body that has been read."""
        body = self._bodies.get(brace.span[0])
        return body.end if body else None

    def before(self, end: int) -> list[Body]:
        return [body for start, body in self._bodies.items() if start < end]

    def put_into(self, command: c.Command) -> c.Command:
        if not isinstance(command, c.Classes):
            return command
        pairs = zip(command.members, self._bodies.values(), strict=False)
        classes = [c.Class(k.name, k.parameters, k.parent, b.members, k.is_interface, span=k.span) for k, b in pairs]
        return broken.Classes(classes, command.types, span=command.span)

    def _body(self, brace: Token) -> Body:
        layout, body = MemberLayout(self._source, self._first, brace), Body([], [], [], 0)
        position, is_unended = brace.span[1], False
        while first := next(iter(Lexer(self._source.text, position)), None):
            start = first.span[0]
            if first.kind == "}":
                return body._replace(end=first.span[1])
            try:
                member, fault = self._reading.read("member", start)
                if not layout.runs_past_its_class(start, fault):
                    body.members.append(member)
                    position = fault
                    continue
            except Failure as failure:
                if failure.error.code == "limit":
                    raise
                fault = failure.offset
            extent = layout.extent(position, first, fault)
            if not extent.tokens:
                break
            last = extent.tokens[-1]
            position = len(self._source.text) if last.kind == "UNCLOSED_COMMENT" else last.span[1]
            members, error = self._salvaged(extent)
            if body.members and self._goes_on(body.members[-1], start, position):
                members = [_as_broken(body.members.pop(), position)]
                start = members[0].span[0]
                if body.broken and body.broken[-1][0] == start:  # it has its error already
                    body.broken.pop()
                    error = body.errors.pop()
            body.members.extend(members)
            body.errors.append(error)
            body.broken.append((start, position))
            if is_unended := extent.leaves_class_open:
                break
        # Where the text stops in a member, that and the missing `}` are one fault.
        if is_unended and body.errors[-1].code == "missing-semicolon":
            body.errors[-1] = complaints.unclosed(brace)
        elif not is_unended:
            body.errors.append(complaints.unclosed(brace))
        return body._replace(end=position)

    def _goes_on(self, member: _Member, start: int, end: int) -> bool:
        """Whether a stretch was meant as more of the method before it, as in `method m: T = a; b;`."""
        if not isinstance(member, c.Method) or isinstance(member.result, broken.UnreadType):
            return False
        (line, column), position = self._source.position(start), self._source.position
        if line == position((member.body or member).span[1])[0] or column > position(member.span[0])[1]:
            if self._source.text[start] in "=<>+*/%&|!.#":  # a `;` came too soon
                return True
            if not member.body:
                return False
            with suppress(Failure):
                is_term = isinstance(self._reading.read("command", start, end)[0], c.Evaluate)
                return is_term and not self._source.text.startswith(FIRST_WORDS, start)
        return False

    def _salvaged(self, extent: Extent) -> tuple[list[_Member], Diagnostic]:
        """As much as a broken member declares, and its error."""
        tokens = extent.tokens
        start, end = tokens[0].span[0], tokens[-1].span[1]
        if member := self._ended_at(start, end):
            return [_as_broken(member, end)], complaints.missing_semicolon(tokens[-1])
        try:
            self._reading.read("member", start, end)
            error = complaints.missing_semicolon(tokens[-1])
        except Failure as failure:
            error = failure.error
        equals = next((token for token in tokens if token.kind == "="), None)
        header = equals and self._ended_at(start, equals.span[0])
        members = [_as_broken(header, end)] if header else self._guessed(tokens)
        if tokens[-1].kind == "UNCLOSED_COMMENT":
            members += [_untyped(word, broken.ANY_LABEL, (start, end)) for word in ("field", "method")]
        return members, error

    def _ended_at(self, start: int, end: int) -> _Member | None:
        with suppress(Failure):
            member: _Member = self._reading.read("member", start, end, adds_semicolon=True)[0]
            return member
        return None

    def _guessed(self, tokens: list[Token]) -> list[_Member]:
        """From the first words. A label with nothing after it may be the start of any other; a `,` may bring more."""
        span = tokens[0].span[0], tokens[-1].span[1]
        is_readonly = [token.text for token in tokens[:2]] == ["readonly", "field"]
        word, *rest = tokens[is_readonly:]
        if word.text not in ("field", "method"):
            sorts = ("field", "method") if any(token.kind == "NAME" for token in tokens) else ()
            return [_untyped(sort, broken.ANY_LABEL, span) for sort in sorts]
        is_whole = len(rest) > 1 and rest[0].kind == "NAME" and rest[1].kind in _AFTER_A_LABEL
        is_several = word.text == "field" and any(token.kind == "," for token in rest)
        labels = [] if is_whole and not is_several else [broken.ANY_LABEL]
        if rest and rest[0].kind == "NAME":
            naming, label = self._reading.naming, rest[0]
            labels.append(naming(label.text, label.span) if naming else label.text)
        return [_untyped(word.text, label, span, is_readonly) for label in labels]


def _as_broken(member: _Member, end: int) -> _Member:
    if isinstance(member, c.FieldDeclaration):
        return broken.Field(member.label, member.annotation, member.readonly, span=member.span)
    body = member.body or t.Error(span=(end, end))
    return broken.Method(member.label, member.parameters, member.result, body, span=member.span)


def _untyped(word: str, label: str, span: Offsets, is_readonly: bool = False) -> _Member:
    if word == "field":
        return broken.Field(label, broken.UnreadType(), is_readonly, span=span)
    return broken.Method(label, [], broken.UnreadType(), t.Error(span=(span[1], span[1])), span=span)
