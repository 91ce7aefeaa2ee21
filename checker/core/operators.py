"""The types of literals and of the infix operators."""

from checker.core.context import Context, Typed
from checker.core.prelude import BOOL, ERROR, FLOAT, INT, NAT, STRING, UNIT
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
    if ERROR not in (context.expose(left.type), context.expose(right.type)):
        _report(context, term, left.type, right.type)
    return Typed(term, BOOL if operator in COMPARISONS else ERROR)


def _report(context: Context, term: Binary, left: Type, right: Type) -> None:
    bases, is_subtype = _OPERANDS[term.operator], context.decider.is_subtype
    fits_left = [base for base in bases if is_subtype(left, base)]
    wanted = " or ".join(f"two of `{base.name}`" for base in bases if base is not NAT)
    hint = None
    if term.operator == "+" and is_subtype(left, STRING):
        hint = "help: `++` joins strings"
    elif all(is_subtype(side, INT) or is_subtype(side, FLOAT) for side in (left, right)) and FLOAT in bases:
        hint = "help: floats do not mix with integers; `intToFloat` converts"
    context.report(
        "wrong-type",
        (term.right if fits_left else term.left).span,
        f"`{term.operator}` cannot take `{context.show(left)}` and `{context.show(right)}`",
        f"expected: {wanted}",
        hint,
    )
