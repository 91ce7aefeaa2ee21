"""What is at an offset, and the type arguments that were left out."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from checker import commands as c
from checker import terms as t
from checker.internals import Bound, Fact, Inferred, Link, RecordingChecker, Term, TermName, TypeUse, Typing, has_error
from lang.analysis.answers import Hint, Hover, Place
from lang.analysis.document import Document, Step
from lang.analysis.imported import imported_files, path_in
from lang.analysis.names import Name, binding_of, own_span
from lang.analysis.wording import class_of, described, shown, type_arguments
from lang.syntax.source import Offsets
from subtyping import Forall, Fun, Type


class _Mention(NamedTuple):
    """A name in the text, with what it means, and the name that declared it."""

    name: Name
    meaning: TermName | Type | None
    declared: str | None
    scope: Link | None


def hover(document: Document, offset: int) -> Hover | None:
    checker, step = document.checker, _step_at(document, offset)
    if step is None:
        return None
    if mention := _mention_touching(checker, step, offset):
        with checker.visiting(mention.scope):
            text = None if mention.meaning is None else described(checker, mention.name, mention.meaning)
        return Hover(mention.name.span, text) if text else None
    around = [fact for fact in reversed(step.facts) if isinstance(fact, Typing) and _holds(fact.term.span, offset)]
    fact = min(around, key=lambda fact: fact.term.span[1] - fact.term.span[0], default=None)
    if fact is None or has_error(fact.type):
        return None
    with checker.visiting(fact.scope):
        return Hover(fact.term.span, shown(checker, fact.type))


def definition(document: Document, offset: int) -> Place | None:
    step = _step_at(document, offset)
    if step and (path := path_in(step)) and path[1][0] <= offset <= path[1][1]:
        return next((Place(file.source, (0, 0)) for file in imported_files(document) if file.span == path[1]), None)
    mention = step and _mention_touching(document.checker, step, offset)
    if mention and isinstance(declared := mention.declared, Name):
        return Place(declared.source or document.source, declared.span)
    return None


def hints(document: Document) -> list[Hint]:
    checker, found = document.checker, []
    with checker.visiting(None):
        for step in document.steps:
            latest = {fact.after: fact for fact in step.facts if isinstance(fact, Inferred) and fact.after}
            for (_, end), fact in sorted(latest.items(), key=lambda each: (each[0][1], -each[0][0])):
                if not any(map(has_error, fact.arguments)):
                    checker.scope.go_to(fact.scope)
                    found.append(Hint(end, type_arguments(checker, fact.arguments)))
    return found


def type_of(term: Term, facts: Sequence[Fact]) -> Type | None:
    return next((fact.type for fact in reversed(facts) if isinstance(fact, Typing) and fact.term is term), None)


def _step_at(document: Document, offset: int) -> Step | None:
    index = document.index_at(offset)
    return document.steps[index] if index >= 0 else None


def _holds(span: Offsets | None, offset: int) -> bool:
    return span is not None and span[0] <= offset < span[1]


def _mention_touching(checker: RecordingChecker, step: Step, offset: int) -> _Mention | None:
    """A caret is often just past the name that it is meant for."""
    return _mention_at(checker, step, offset) or _mention_at(checker, step, offset - 1)


def _mention_at(checker: RecordingChecker, step: Step, offset: int) -> _Mention | None:
    def is_here(name: str) -> bool:
        return _holds(own_span(name), offset)

    for fact in reversed(step.facts):
        match fact:
            case Bound(Link(Name() as name, TermName() | Type() as meaning) as link) if is_here(name):
                # A type may mention those that are declared after it in its group.
                is_outermost = binding_of(name, step.after.scope, is_term=False)[1] is meaning
                return _Mention(name, meaning, name, step.after.scope if is_outermost else link)
            case TypeUse(Name() as name, scope) if is_here(name):
                with checker.visiting(scope):
                    meant = checker.scope.types.get(name) or checker.scope.opaque.get(name)
                return _Mention(name, meant, binding_of(name, scope, is_term=False)[0], scope)
            case Typing(t.Variable(Name() as name), type_, scope) if is_here(name):
                return _Mention(name, TermName(name, type_), binding_of(name, scope, is_term=True)[0], scope)
            case Typing(t.Project(subject, Name() as name) | t.Send(subject, Name() as name)) if is_here(name):
                declared = _member(checker, type_of(subject, step.facts), name, isinstance(fact.term, t.Send))[0]
                return _Mention(name, TermName(name, fact.type), declared, fact.scope)
            case Typing(t.Update() | t.New() | t.MakeRecord() as term, owner, scope):
                for label in [term.label] if isinstance(term, t.Update) else [field.label for field in term.fields]:
                    if isinstance(label, Name) and is_here(label):
                        declared, found = _member(checker, owner, label, is_method=False)
                        return _Mention(label, found and TermName(label, found), declared, scope)
    return next((each for each in _declared_members(checker, step) if is_here(each.name)), None)


def _member(
    checker: RecordingChecker, owner: Type | None, label: str, is_method: bool
) -> tuple[str | None, Type | None]:
    """The label as the owner's type has it, and its type there."""
    members = {} if owner is None else checker.methods(owner) if is_method else checker.fields(owner)
    return next((each for each in members if each == label), None), members.get(label)


def _declared_members(checker: RecordingChecker, step: Step) -> Iterator[_Mention]:
    command, scope = step.parsed.command, step.after.scope
    for source in command.members if isinstance(command, c.Classes) else ():
        _, meaning = binding_of(source.name, scope, is_term=False)
        if meaning and (info := class_of(checker, meaning)):
            methods = {label: method.type for label, method in info.methods.items()}
            for member in source.members:
                type_ = (methods if isinstance(member, c.Method) else info.fields).get(member.label)
                if type_ and isinstance(member.label, Name):
                    yield _Mention(member.label, TermName(member.label, type_), member.label, scope)
                if type_ and isinstance(member, c.Method):
                    yield from _parameters(member, type_, scope)


def _parameters(method: c.Method, type_: Type, scope: Link | None) -> Iterator[_Mention]:
    """Those of a method with no body are never bound, but its type has one layer for each."""
    for parameter in method.parameters:
        if isinstance(type_, Fun) and isinstance(name := parameter.name, Name):
            yield _Mention(name, TermName(name, type_.argument), name, scope)
        type_ = type_.result if isinstance(type_, Fun) else type_.body if isinstance(type_, Forall) else type_
