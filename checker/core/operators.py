"""The types of literals and of the infix operators."""

from checker.core.context import Context, Typed
from checker.core.prelude import BOOL, FLOAT, INT, NAT, STRING, UNIT
from checker.syntax.terms import Binary
from subtyping import Type, Var

COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")

# The base types that each operator works on, in the order in which they are tried.
_OPERANDS: dict[str, tuple[Var, ...]] = {
    **dict.fromkeys(["+", "*", "/"], (NAT, INT, FLOAT)),
    "-": (INT, FLOAT),
    "%": (NAT, INT),
    "++": (STRING,),
    **dict.fromkeys(["&&", "||"], (BOOL,)),
    **dict.fromkeys(COMPARISONS, (INT, FLOAT, STRING, BOOL, UNIT)),
}


def literal_type(value: object) -> Type:
    match value:
        case bool():
            return BOOL
        case int():
            return NAT if value >= 0 else INT
        case float():
            return FLOAT
        case str():
            return STRING
        case None:
            return UNIT
    raise TypeError(f"{value!r} is not a literal")


def binary(context: Context, term: Binary, left: Typed, right: Typed) -> Typed:
    operator, is_subtype = term.operator, context.decider.is_subtype
    if operator not in _OPERANDS:
        raise ValueError(f"`{operator}` is not an operator")
    for base in _OPERANDS[operator]:
        if is_subtype(left.type, base) and is_subtype(right.type, base):
            core = Binary(operator, left.term, right.term, base.name, span=term.span)
            return Typed(core, BOOL if operator in COMPARISONS else base)
    error = context.complain.wrong_operands(term, left.type, right.type, _OPERANDS[operator])
    return Typed(term, BOOL if operator in COMPARISONS else error)
