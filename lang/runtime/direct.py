"""A command that only passes values around runs once, and is quicker to evaluate than to compile."""

from checker import terms as t
from checker.internals import Term
from lang.runtime.linking import Globals
from lang.runtime.simplify import erased
from lang.runtime.values import Function, Tagged, Value
from subtyping.internals import Recursion, run


def is_direct(globals_: Globals, term: Term) -> bool:
    pending = [term]
    while pending:
        match erased(pending.pop()):
            case t.Variable(name) if name in globals_.names:
                pass
            case t.Apply(function, argument):
                pending += function, argument
            case t.Literal():
                pass
            case t.TypeApply(part) | t.Project(part) | t.Tag(_, part):
                pending.append(part)
            case t.MakeRecord(fields):
                pending += [field.value for field in fields]
            case _:
                return False
    return True


def main(globals_: Globals, term: Term) -> Function:
    """What the compiler would make of the term."""
    return lambda _, depth: run(_value(globals_, term, depth))


def _value(globals_: Globals, term: Term, depth: int) -> Recursion[Value]:
    match erased(term):
        case t.Variable(name):
            return globals_.value(name)
        case t.Apply(function, argument):
            return _called((yield _value(globals_, function, depth)), (yield _value(globals_, argument, depth)), depth)
        case t.Literal(value):
            return value
        case t.TypeApply(function):
            return _called((yield _value(globals_, function, depth)), None, depth)
        case t.Project(record, label):
            return (yield _value(globals_, record, depth))[label]
        case t.Tag(label, contents):
            return Tagged(label, (yield _value(globals_, contents, depth)))
        case t.MakeRecord(fields):
            values = {}
            for field in fields:
                values[field.label] = yield _value(globals_, field.value, depth)
            return values
    raise AssertionError(f"{type(term).__name__} needs the compiler")


def _called(function: Function, argument: Value, depth: int) -> Value:
    value = function(argument, depth)
    while type(value) is tuple:
        value = value[0](value[1], depth)
    return value
