"""The outline: what each command declares."""

from checker import commands as c
from checker.internals import RecordingChecker, Tables, TermName, broken
from lang.analysis.answers import Symbol
from lang.analysis.document import Document, Step
from lang.analysis.names import own_span
from lang.analysis.wording import kind_of_name
from lang.syntax.source import Offsets


def outline(document: Document) -> list[Symbol]:
    symbols: list[Symbol] = []
    for index, step in enumerate(document.steps):
        before = document.state_before(index).scope
        text = document.source.text[step.parsed.start : step.parsed.end]
        span = step.parsed.start, step.parsed.start + len(text.rstrip())
        if isinstance(step.parsed.command, c.Classes):
            symbols += _group(step.parsed.command, span)
        else:
            symbols += _names(document.checker, step, before.depth if before else 0, span)
    return symbols


def _names(checker: RecordingChecker, step: Step, depth_before: int, span: Offsets) -> list[Symbol]:
    symbols: dict[Offsets, Symbol] = {}
    link = step.after.scope
    while link and link.depth > depth_before and not isinstance(link.meaning, Tables):
        # What could not be read is bound both as a term and as a type.
        is_unread = isinstance(step.parsed.command, c.Unreadable)
        is_stray = is_unread and isinstance(link.meaning, TermName) == link.name[0].isupper()
        if (place := own_span(link.name)) and not is_stray:
            whole = min(span[0], place[0]), max(span[1], place[1])
            symbols[place] = Symbol(str(link.name), kind_of_name(checker, link.meaning), whole, place)
        link = link.outer
    return [symbols[place] for place in sorted(symbols)]


def _group(command: c.Classes, span: Offsets) -> list[Symbol]:
    types = (Symbol(str(each.name), "type", each.span, own_span(each.name) or each.span) for each in command.types)
    symbols = sorted([*map(_class, command.members), *types], key=lambda symbol: symbol.span)
    symbols[0] = symbols[0]._replace(span=(span[0], symbols[0].span[1]))
    symbols[-1] = symbols[-1]._replace(span=(symbols[-1].span[0], span[1]))
    return symbols


def _class(source: c.Class) -> Symbol:
    members = [_member(member) for member in source.members if member.label != broken.ANY_LABEL]
    span = source.span[0], (members[-1] if members else source).span[1]
    return Symbol(str(source.name), "interface" if source.is_interface else "class", span, source.span, members)


def _member(member: c.FieldDeclaration | c.Method) -> Symbol:
    body = member.body if isinstance(member, c.Method) else None
    span = member.span[0], (body or member).span[1]
    kind = "method" if isinstance(member, c.Method) else "field"
    return Symbol(str(member.label), kind, span, own_span(member.label) or span)
