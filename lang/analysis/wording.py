"""How names and types are put to the user, in the scope that the checker is in."""

from collections.abc import Sequence
from functools import partial

from checker.internals import ClassInfo, RecordingChecker, TermName, broken, has_error
from lang.display.declarations import equation, parameters_in_scope
from subtyping import TOP, Forall, Fun, Operator, Type, Var, unfold
from subtyping.internals import Definition, Named, formal, is_top, kind_of, show, stem

_MOST_NODES = 400  # of a type that is shown


def shown(checker: RecordingChecker, type_: Type) -> str:
    return show(type_, checker.vocabulary(), most=_MOST_NODES).replace(broken.ANY_LABEL, "?")


def kind_of_name(checker: RecordingChecker, meaning: TermName | Type) -> str:
    if isinstance(meaning, TermName):
        type_ = unfold(meaning.type)
        while isinstance(type_, Forall):
            type_ = type_.body
        return "function" if isinstance(unfold(type_), Fun) else "variable"
    info = class_of(checker, meaning)
    return "type" if info is None else "interface" if info.is_interface else "class"


def class_of(checker: RecordingChecker, meaning: Type) -> ClassInfo | None:
    definition = _definition_of(meaning)
    return checker.classes.owners[definition] if definition and checker.classes.is_class(definition) else None


def described(checker: RecordingChecker, name: str, meaning: TermName | Type, *, briefly: bool = False) -> str | None:
    """A term's type or a type's definition. None if it is in error. `briefly` leaves out the members of a class."""
    if isinstance(meaning, TermName):
        return None if has_error(meaning.type) else f"{name} : {shown(checker, meaning.type)}"
    if has_error(meaning):
        return None
    if isinstance(meaning, Var):
        return _bounded(checker, name, meaning)
    definition = _definition_of(meaning)
    if definition is None or not definition.has_body:
        return formal(str(name), kind_of(meaning))
    if info := class_of(checker, meaning):
        with parameters_in_scope(checker, definition):
            return _class_head(checker, info) + ("" if briefly else _class_body(checker, info))
    return equation(checker, name, definition, partial(shown, checker))


def _definition_of(meaning: Type) -> Definition | None:
    while isinstance(meaning, Operator):
        meaning = meaning.body
    return meaning.definition if isinstance(meaning, Named) else None


def _bounded(checker: RecordingChecker, name: str, variable: Var) -> str:
    bound = checker.decider.bounds.get(variable.name, TOP)
    if is_top(bound) or has_error(bound):
        return formal(str(name), kind_of(bound))
    info = checker.classes.owners.get(bound.definition) if isinstance(bound, Named) else None
    if info and isinstance(bound, Named) and bound.definition is info.shape and bound.arguments[-1] == variable:
        return f"{name} <# {shown(checker, info.object_type(*bound.arguments[:-1]))}"
    return f"{name} <: {shown(checker, bound)}"


def _class_head(checker: RecordingChecker, info: ClassInfo) -> str:
    head = f"{'interface' if info.is_interface else 'class'} {info.name}"
    if info.parameters:
        head += f" [{', '.join(_bounded(checker, stem(each.name), each) for each in info.parameters)}]"
    if info.parent:
        parent, arguments = info.parent
        head += f" extends {parent.name}" + (type_arguments(checker, arguments) if arguments else "")
    return head


def _class_body(checker: RecordingChecker, info: ClassInfo) -> str:
    checker.scope.bind("Self", info.self_variable)
    members = [
        *(("readonly " * (label in info.readonly) + f"field {label}", type_) for label, type_ in info.fields.items()),
        *((f"method {label}", method.type) for label, method in info.methods.items()),
    ]
    lines = "".join(f"\n  {head} : {shown(checker, type_)};" for head, type_ in members if not has_error(type_))
    return f" {{{lines}\n}}" if lines else " {}"


def type_arguments(checker: RecordingChecker, arguments: Sequence[Type]) -> str:
    return f" [{', '.join(shown(checker, argument) for argument in arguments)}]"
