"""What it means for an accepted program to be sound."""

import signal
from contextlib import contextmanager

from checker.syntax import terms as t
from checker.syntax.commands import Bind, Declare, Evaluate
from checker.syntax.forms import BindAll, Pipe
from lang import Diagnostic, Limits
from lang.display.encoding import encode
from lang.runtime import values
from lang.session import Session
from lang.syntax.parser import parse_program
from lang.syntax.source import Source
from subtyping import BOT, Exists, Forall, Fun, Record, Ref, SelfType, Var, Variant, unfold
from subtyping import Source as SourceType
from tests.support import reference_evaluator as reference
from tests.support.reference_evaluator import Diverges, Fault, OutOfSteps, Raised
from tests.support.truthfulness import check_what_is_said

BASES = {"Nat": int, "Int": int, "Bool": bool, "String": str, "Float": float, "Unit": type(None)}
LIMITS = Limits(steps=50_000, call_depth=1_000, value_size=100_000)
HOST = {"hostDouble": lambda n: 2 * n, "hostJoin": lambda left, right: left + right, "hostWait": lambda unit: None}
PATIENCE = 3  # seconds of processor time, for what takes hundredths


def agree(expected, actual, type_, depth=6):
    """Whether the reference's value fits the type, and the product's is the same as far as the type shows."""
    match unfold(type_) if depth else None:
        case Var(name) if name in BASES:
            fits = type(expected) is type(actual) is BASES[name] and (name != "Nat" or expected >= 0)
            return fits and repr(expected) == repr(actual)
        case Fun() | Forall():
            return isinstance(expected, reference.Function | reference.TypeFunction) and callable(actual)
        case Record(fields):
            record = expected.fields if isinstance(expected, reference.Object) else expected
            labels = fields.keys() - {"mt"}
            if not (isinstance(record, dict) and labels <= record.keys()):
                return False
            return all(agree(record[label], actual[label], fields[label], depth - 1) for label in labels)
        case Variant(cases):
            if not (
                isinstance(expected, reference.Tagged) and expected.label == actual.label and expected.label in cases
            ):
                return False
            return agree(expected.value, actual.value, cases[expected.label], depth - 1)
        case Ref(contents) | SourceType(contents):
            is_cell = isinstance(expected, reference.Cell) and isinstance(actual, values.Cell)
            return is_cell and agree(expected.contents, actual.contents, contents, depth - 1)
        case Exists(_, _, body) | SelfType(_, body):
            return agree(expected, actual, body, depth - 1)
        case other:
            return other != BOT


class _Instantiating(reference.Evaluator):
    """A polymorphic term that is used in any way but as one is first given the type arguments that were left out."""

    def evaluate(self, term, env):
        if not isinstance(term, t.Apply):
            return super().evaluate(term, env)
        self.steps -= 1
        if isinstance(term, Pipe):
            argument = self.evaluate(term.argument, env)
        function = reference.expect(self.instance(self.evaluate(term.function, env)), reference.Function)
        return function.call(argument if isinstance(term, Pipe) else self.evaluate(term.argument, env))

    def instance(self, value):
        while isinstance(value, reference.TypeFunction):
            value = value.call()
        return value


class _Hang(BaseException):
    """Not an `Exception`, so that nothing in the product catches it."""


@contextmanager
def no_crash_or_hang():
    def interrupt(*_):
        raise _Hang

    previous = signal.signal(signal.SIGPROF, interrupt)
    signal.setitimer(signal.ITIMER_PROF, PATIENCE, PATIENCE)
    try:
        yield
    except _Hang:  # its traceback may be far too long to print
        raise Fault(f"no end after {PATIENCE} seconds") from None
    except Fault:
        raise
    except Exception as error:
        raise Fault(f"a crash: {error!r}") from error
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, previous)


def judge(text):
    """Gives "rejected", "sound" or "too long". Raises `Fault` if the product goes wrong, or says what is not so."""
    printed, source = [], Source(text, "generated")
    with no_crash_or_hang():
        commands = [parsed.command for parsed in parse_program(source)]
        check_what_is_said(commands)
        session = Session("kernel", LIMITS, printed.append)
        program = session.check([source], keep=True)
        if program.diagnostics:
            return "rejected"
        units = [unit for unit in program.units if not unit.is_continuation]
        for unit, command in zip(units, commands, strict=True):
            if isinstance(command, Declare) and command.name in HOST:
                function = session.boundary.admit(HOST[command.name], unit.type, command.name)
                session.globals.define(unit.core[-1].name, function)
        verdict = _compare(commands, units, session.evaluate(program), printed)
        encode(program.units, 100)
        return verdict


def _compare(commands, units, outcomes, printed):
    """Runs the reference beside the product, as far as the first command that one of them does not finish."""
    evaluator = _Instantiating(steps=50_000)
    for command, unit in zip(commands, units, strict=True):
        outcome = next(outcomes) if unit.result else None
        for _ in command.names if isinstance(command, BindAll) else ():
            if isinstance(outcome := next(outcomes), Diagnostic):
                break
        is_at_limit = isinstance(outcome, Diagnostic) and outcome.code == "limit"
        try:
            expected = evaluator.run(command)
        except Raised:
            expected = Raised
        except Diverges:
            if not is_at_limit:
                raise Fault(f"the reference diverges, and the product gives {outcome}") from None
            return "sound"
        except (OutOfSteps, RecursionError):
            return "too long"
        if is_at_limit:
            return "too long"
        if isinstance(command, Bind | Evaluate):
            if isinstance(outcome, Diagnostic) != (expected is Raised):
                raise Fault(f"the reference gives {expected}, and the product {outcome}")
            if expected is not Raised and not agree(expected, outcome._evaluated.raw, unit.type):
                raise Fault(f"{expected!r} and {outcome.text} are not one value of type {unit.type}")
        same_output = len(printed) == len(evaluator.printed) and all(
            actual == f"{expected}\n"
            for actual, expected in zip(printed, evaluator.printed, strict=True)
            if isinstance(expected, str)
        )
        if not same_output:
            raise Fault(f"printed {printed}, and not {evaluator.printed}")
    return "sound"
