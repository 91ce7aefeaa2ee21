"""What may be written at an offset.

The command there is checked with a made-up name at the offset, and taken back. The facts about that name say what is
in scope, or whose label it is.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from checker import terms as t
from checker.internals import (
    Bound,
    Expectation,
    Fact,
    Link,
    RecordingChecker,
    TermName,
    TypeUse,
    Typing,
    annotations,
    broken,
    forms,
    has_error,
)
from lang.analysis.answers import Completion
from lang.analysis.document import Document
from lang.analysis.lookup import type_of
from lang.analysis.names import own_span
from lang.analysis.probing import command_at, repaired
from lang.analysis.wording import described, kind_of_name, shown
from lang.syntax.lexer import KEYWORDS, SOFT_KEYWORDS, Lexer
from lang.syntax.source import Offsets
from subtyping import Forall, Record, SelfType, Type, unfold

_WORD_CHARACTER = re.compile(r"[\w'′’]")
_CONTENTS_NEXT = re.compile(r"\s*=(?!=)")
_TERM, _TYPE = "probe'", "Probe'"

_TYPE_KEYWORDS = [word for word in sorted(KEYWORDS) if word[0].isupper()]
_TERM_KEYWORDS = [word for word in sorted({*KEYWORDS, *SOFT_KEYWORDS}) if word[0].islower()]

_Found = list[Completion] | None


class _Checked(NamedTuple):
    """A command with the probe at `offset`."""

    checker: RecordingChecker
    facts: Sequence[Fact]
    offset: int
    starts_command: bool

    def is_probe(self, name: str) -> bool:
        return (own_span(name) or [None])[0] == self.offset


def completions(document: Document, offset: int) -> list[Completion]:
    checker, text = document.checker, document.source.text
    offset = max(0, min(offset, len(text)))
    word = _word_at(text, offset)
    index, start = command_at(document, word[0])
    before = _words_before(text, start, word[0])
    if before is None:
        return []
    is_type = text[slice(*word)][:1].isupper()
    scope, sizes = document.state_before(index).scope, checker.sizes()

    def probed(probe: str, *askers: Callable[[_Checked], _Found], place: Offsets = word) -> _Found:
        for parsed in repaired(document, start, place, probe):
            checker.scope.go_to(scope)
            checked = _Checked(checker, document.record(parsed)[1], word[0], parsed.start == word[0])
            for ask in askers:
                if (found := ask(checked)) is not None:
                    return found
        return None

    def answers() -> Iterator[_Found]:
        if text.endswith(".", 0, offset):  # it may end a binder, and an editor asks at every `.`
            yield probed(_TERM, _members) or []
        if _follows_new(before) and "new" not in checker.scope.terms:
            in_scope = probed(_TYPE, _names_at_probe)
            if in_scope is None:
                in_scope = _names(checker, scope, terms=False, types=True)
            yield [each for each in in_scope if _can_be_made(checker, each.label)] + (
                [Completion("exact", "keyword", "")] if before[-1] == "new" else []
            )
        if before[-1:] == ["<"] and not is_type:  # which opens a variant only if one is seen to follow
            equals = _CONTENTS_NEXT.match(text, word[1])
            yield (
                probed(f"{_TERM}=", _variant_labels, place=(word[0], equals.end()))
                if equals
                else probed(f"{_TERM}=_", _variant_labels)
            )
        if not is_type:
            yield probed(_TERM, _members, _fields_of_new, _names_at_probe)
        yield probed(_TYPE, _names_at_probe)
        if not text.endswith((".", "#", "<"), 0, word[0]) and before[-1:] not in (["of"], ["|"]):
            yield _names(checker, scope, terms=not is_type, types=True)

    try:
        with checker.visiting(scope):
            return next((found for found in answers() if found is not None), [])
    finally:
        checker.shrink(sizes)


def _word_at(text: str, offset: int) -> Offsets:
    start = end = offset
    while start and _WORD_CHARACTER.match(text, start - 1):
        start -= 1
    while _WORD_CHARACTER.match(text, end):
        end += 1
    return start + (start < offset and text[start] in "λΛμµ"), end


def _words_before(text: str, start: int, offset: int) -> list[str] | None:
    """The tokens of the command so far. None if a name at the offset would be in a comment or a string."""
    words: list[str] = []
    for token in Lexer(text[:offset] + " " + _TERM, start):
        if token.kind == "STRAY" and token.text == '"' and "\n" not in text[token.span[0] : offset]:
            return None
        if token.span[0] > offset:
            return words
        words.append(token.text)
    return None


def _follows_new(words: list[str]) -> bool:
    words = words[:-1] if words[-1:] == ["exact"] else words
    return words[-1:] == ["new"] and words[-2:-1] not in (["."], ["#"])


# Labels


def _members(checked: _Checked) -> _Found:
    checker = checked.checker
    for fact in reversed(checked.facts):
        match fact:
            case Typing(t.Project(subject, name) | t.Send(subject, name) as term, _, scope) if checked.is_probe(name):
                if (owner := _generic_type_of(subject, checked.facts) or type_of(subject, checked.facts)) is None:
                    return []
                kind, members = ("method", checker.methods) if isinstance(term, t.Send) else ("field", checker.fields)
                return _labels(checker, scope, members(owner), kind=kind)
    return None


def _generic_type_of(subject: t.Term, facts: Sequence[Fact]) -> Type | None:
    """That of a polymorphic receiver under its quantifiers: nothing has decided its type arguments yet."""
    types = (unfold(fact.type) for fact in facts if isinstance(fact, Typing) and fact.term is subject)
    body: Type | None = next((each for each in types if isinstance(each, Forall)), None)
    while isinstance(body, Forall):
        body = body.body
    return body if body and isinstance(unfold(body), Record | SelfType) else None


def _fields_of_new(checked: _Checked) -> _Found:
    def is_label(field: t.Field) -> bool:
        """A name with no `=` yet is read as the value of a field with no label."""
        value = field.value
        is_alone = isinstance(value, t.Variable) and value.span == field.span
        return checked.is_probe(value.name if isinstance(value, t.Variable) and is_alone else field.label)

    checker = checked.checker
    for fact in reversed(checked.facts):
        match fact:
            case Typing(t.New(head, fields), type_, scope) if any(map(is_label, fields)):
                has_arguments = isinstance(head, annotations.TypeCall)
                while isinstance(head, annotations.TypeCall):
                    head = head.operator
                checker.scope.go_to(scope)
                if not (info := isinstance(head, annotations.TypeName) and checker.class_named(head.name)):
                    return []
                declared = {**info.fields, **(checker.fields(type_) if has_arguments else {})}
                return _labels(checker, scope, declared, [each.label for each in fields if not is_label(each)])
    return None


def _variant_labels(checked: _Checked) -> _Found:
    checker = checked.checker
    for fact in reversed(checked.facts):
        match fact:
            case Expectation(t.Tag(label), type_, scope) if checked.is_probe(label) and checker.cases(type_):
                return _labels(checker, scope, checker.cases(type_))
            case Typing(t.Case(subject, arms) | forms.CaseOtherwise(subject, arms), _, scope):
                if any(checked.is_probe(arm.label) for arm in arms):
                    owner = type_of(subject, checked.facts)
                    return _labels(checker, scope, checker.cases(owner) if owner else {}, [arm.label for arm in arms])
    return None


def _labels(
    checker: RecordingChecker,
    scope: Link | None,
    types: Mapping[str, Type],
    given: Collection[str] = (),
    kind: str = "field",
) -> list[Completion]:
    checker.scope.go_to(scope)
    withheld = {*given, broken.ANY_LABEL}
    return [
        Completion(str(label), kind, "" if has_error(type_) else shown(checker, type_))
        for label, type_ in types.items()
        if label not in withheld
    ]


# Names


def _can_be_made(checker: RecordingChecker, name: str) -> bool:
    info = checker.class_named(name)
    return info is not None and not info.is_interface and not info.abstract_methods()


def _names_at_probe(checked: _Checked) -> _Found:
    for fact in reversed(checked.facts):
        match fact:
            case Typing(t.Variable(name), _, scope) if checked.is_probe(name):
                return _names(checked.checker, scope, terms=True, types=checked.starts_command)
            case TypeUse(name, scope) if checked.is_probe(name):
                return _names(checked.checker, scope, terms=False, types=True)
            case Bound(link) if checked.is_probe(link.name) and not checked.starts_command:
                return []  # a new name is being chosen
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
