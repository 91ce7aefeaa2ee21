"""What it means for an accepted program to be sound."""

from checker.syntax.commands import Bind, Evaluate
from lang import Diagnostic, Limits
from lang.runtime import values
from lang.session import Session
from lang.syntax.parser import parse_program
from lang.syntax.source import Source
from subtyping import BOT, Exists, Forall, Fun, Record, Ref, SelfType, Var, Variant, unfold
from subtyping import Source as SourceType
from tests.support import reference_evaluator as reference
from tests.support.reference_evaluator import Fault, OutOfSteps, Raised

BASES = {"Nat": int, "Int": int, "Bool": bool, "String": str, "Float": float, "Unit": type(None)}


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


def judge(text):
    """Gives "rejected", "sound" or "too long". Raises `Fault` if the program is accepted and goes wrong."""
    printed = []
    session, source = (
        Session("kernel", Limits(steps=200_000, value_size=100_000), printed.append),
        Source(text, "generated"),
    )
    program = session.check([source], keep=True)
    if program.diagnostics:
        return "rejected"
    evaluator, outcomes = reference.Evaluator(steps=50_000), session.evaluate(program)
    for unit, (command, _, _) in zip(program.units, parse_program(source), strict=True):
        try:
            expected = evaluator.run(command)
        except Raised:
            expected = Raised
        except (OutOfSteps, RecursionError):
            return "too long"
        if isinstance(command, Bind | Evaluate):
            outcome = next(outcomes)
            if isinstance(outcome, Diagnostic) and outcome.code == "limit":
                return "too long"
            if isinstance(outcome, Diagnostic) != (expected is Raised):
                raise Fault(f"the reference gives {expected}, and the product {outcome}")
            if expected is not Raised and not agree(expected, outcome._evaluated[0], unit.type):
                raise Fault(f"{expected!r} and {outcome.text} are not one value of type {unit.type}")
    same_output = len(printed) == len(evaluator.printed) and all(
        actual == f"{expected}\n"
        for actual, expected in zip(printed, evaluator.printed, strict=True)
        if isinstance(expected, str)
    )
    if not same_output:
        raise Fault(f"printed {printed}, and not {evaluator.printed}")
    return "sound"
