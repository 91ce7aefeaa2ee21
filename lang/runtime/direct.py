"""A command that only passes values around runs once, and is quicker to evaluate than to compile."""

from checker import terms as t
from checker.internals import Term
from lang.runtime.linking import Globals
from lang.runtime.simplify import erased
from lang.runtime.values import Tagged, Value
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


def evaluate(globals_: Globals, term: Term) -> Value:
    return run(_value(globals_, term))


def _value(globals_: Globals, term: Term) -> Recursion[Value]:
    machine = globals_.machine
    match erased(term):
        case t.Variable(name):
            return globals_.value(name)
        case t.Apply(function, argument):
            return machine.call((yield _value(globals_, function)), (yield _value(globals_, argument)))
        case t.Literal(value):
            return value
        case t.TypeApply(function):
            return machine.call((yield _value(globals_, function)), None)
        case t.Project(record, label):
            return (yield _value(globals_, record))[label]
        case t.Tag(label, contents):
            return Tagged(label, (yield _value(globals_, contents)))
        case t.MakeRecord(fields):
            values = {}
            for field in fields:
                values[field.label] = yield _value(globals_, field.value)
            return values
    raise AssertionError(f"{type(term).__name__} needs the compiler")
