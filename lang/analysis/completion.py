"""What may be written at an offset.

The command there is seldom whole. So a name is put at the offset, the command is finished in the shortest way that
the parser allows, and that is checked and taken back. The facts about the name say what is in scope, or what comes
before its `.` or `#`.
"""

import re
from collections.abc import Iterator, Sequence

from checker import terms as t
from checker.internals import Bound, Fact, Link, RecordingChecker, TermName, TypeUse, Typing, Unreadable
from lang.analysis.answers import Completion
from lang.analysis.document import Document
from lang.analysis.lookup import type_of
from lang.analysis.names import own_span
from lang.analysis.wording import described, kind_of_name, shown
from lang.syntax.lexer import KEYWORDS, SOFT_KEYWORDS, Lexer
from lang.syntax.parser import Parsed, wanted_after
from lang.syntax.source import Offsets, Source

_WORD_CHARACTER = re.compile(r"[\w'′’]")
_TERM, _TYPE = "probe'", "Probe'"

# For each kind of token, text that starts with one. Those that bring a command nearest to its end are first.
_ENDINGS = {
    **{kind: kind for kind in [")", "}", "]"]},
    "CLOSE_VARIANT": ">",
    **{kind: kind for kind in [";", "in", "then", "else", "with"]},
    "of": "of _",
    **{kind: kind for kind in ["==>", "=", ".", "error", ",", "<:"]},
    "BUILT_IN_TYPE": "Top",
    **{kind: kind for kind in ["{", ":", "as"]},
}
_MOST_ENDINGS = 100
_MOST_PARTIAL_ENDINGS = 8

_TYPE_KEYWORDS = [word for word in sorted(KEYWORDS) if word[0].isupper()]
_TERM_KEYWORDS = [word for word in sorted({*KEYWORDS, *SOFT_KEYWORDS}) if word[0].islower()]


def completions(document: Document, offset: int) -> list[Completion]:
    checker, text = document.checker, document.source.text
    word = _word_at(text, max(0, min(offset, len(text))))
    index, start = _command_at(document, word[0])
    if not _is_code(text, start, word[0]):
        return []
    is_type = text[slice(*word)][:1].isupper()
    scope, sizes = document.state_before(index).scope, checker.sizes()
    try:
        with checker.visiting(scope):
            for probe in [_TYPE] if is_type else [_TERM, _TYPE]:
                for parsed in _repaired(document, start, word, probe):
                    checker.scope.go_to(scope)
                    found = _at_probe(
                        checker, document.record(parsed)[1], word[0], starts_command=parsed.start == word[0]
                    )
                    if found is not None:
                        return found
            if text[: word[0]].endswith((".", "#")):
                return []
            return _names(checker, scope, terms=not is_type, types=True)
    finally:
        checker.shrink(sizes)


def _word_at(text: str, offset: int) -> Offsets:
    start = end = offset
    while start and _WORD_CHARACTER.match(text, start - 1):
        start -= 1
    while _WORD_CHARACTER.match(text, end):
        end += 1
    return start + (start < offset and text[start] in "λΛμµ"), end


def _command_at(document: Document, offset: int) -> tuple[int, int]:
    """The index of the command that is being written at an offset, and where to read it from."""
    index = document.index_at(offset)
    if index < 0:
        return 0, 0
    parsed, end = document.steps[index].parsed, document.steps[index].parsed.end
    is_over = offset >= end and (not parsed.error or document.source.text[end - 1] == ";")
    return (index + 1, end) if is_over else (index, parsed.start)


def _is_code(text: str, start: int, offset: int) -> bool:
    """Whether a name at the offset would be outside comments and strings."""
    for token in Lexer(text[:offset] + " " + _TERM, start):
        if token.kind == "STRAY" and token.text == '"' and "\n" not in text[token.span[0] : offset]:
            return False
        if token.span[0] > offset:
            return True
    return False


def _repaired(document: Document, start: int, word: Offsets, probe: str) -> Iterator[Parsed]:
    """Readings of the command with the probe in it. Those that keep the rest, which may say more, are first."""
    text = document.source.text
    head, rest = text[: word[0]] + probe, text[word[1] :]
    first = next((token.span[0] for token in Lexer(head, start) if token.kind != ";"), word[0])
    endings = _endings(head, first)
    if endings is None:
        return
    counts = [*range(min(len(endings), _MOST_PARTIAL_ENDINGS))]
    for repaired in [*(" ".join([head, *endings[:count]]) + rest for count in counts), " ".join([head, *endings])]:
        parsed = next(document.parse_from(Source(repaired, document.source.name), first))
        if not isinstance(parsed.command, Unreadable) and parsed.end > word[0]:
            yield parsed


def _endings(head: str, start: int) -> list[str] | None:
    """Tokens that make a whole command of the beginning of one. None if there are none."""
    endings: list[str] = []
    while (wanted := wanted_after(" ".join([head, *endings]), start)) is not None:
        ending = next((text for kind, text in _ENDINGS.items() if kind in wanted), None)
        if ending is None or len(endings) == _MOST_ENDINGS:
            return None
        endings.append(ending)
    return endings


def _at_probe(
    checker: RecordingChecker, facts: Sequence[Fact], offset: int, *, starts_command: bool
) -> list[Completion] | None:
    def is_probe(name: str) -> bool:
        return (own_span(name) or [None])[0] == offset

    for fact in reversed(facts):
        match fact:
            case Typing(t.Variable(name), _, scope) if is_probe(name):
                return _names(checker, scope, terms=True, types=starts_command)
            case TypeUse(name, scope) if is_probe(name):
                return _names(checker, scope, terms=False, types=True)
            case Bound(link) if is_probe(link.name) and not starts_command:
                return []  # a new name is being chosen
            case Typing(t.Project(subject, name) | t.Send(subject, name) as term, _, scope) if is_probe(name):
                if (owner := type_of(subject, facts)) is None:
                    return []
                kind, members = ("method", checker.methods) if isinstance(term, t.Send) else ("field", checker.fields)
                checker.scope.go_to(scope)
                return [Completion(str(label), kind, shown(checker, type_)) for label, type_ in members(owner).items()]
    return None


def _names(checker: RecordingChecker, scope: Link | None, *, terms: bool, types: bool) -> list[Completion]:
    checker.scope.go_to(scope)
    meanings = [*(checker.scope.terms.items() if terms else ()), *(checker.scope.types.items() if types else ())]
    found = []
    for name, meaning in reversed(meanings):
        # A translation's names cannot be written, and what could not be read is bound both as a term and as a type.
        token = next(iter(Lexer(name)), None)
        kinds = ("NAME",) if isinstance(meaning, TermName) else ("TYPE_NAME", "BUILT_IN_TYPE")
        if token and token.kind in kinds and token.text == name and name not in ("_", _TERM, _TYPE):
            detail = described(checker, name, meaning, briefly=True) or ""
            found.append(Completion(str(name), kind_of_name(checker, meaning), detail.removeprefix(f"{name} : ")))
    taken = {each.label for each in found}
    keywords = [*(_TERM_KEYWORDS if terms else ()), *(_TYPE_KEYWORDS if types else ())]
    return found + [Completion(word, "keyword", "") for word in keywords if word not in taken]
