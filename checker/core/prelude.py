"""What every program starts with."""

from subtyping import TOP, Forall, Fun, Type, Var

NAT, INT, FLOAT, BOOL, STRING, UNIT = map(Var, ["Nat", "Int", "Float", "Bool", "String", "Unit"])
BASE_TYPES = (NAT, INT, FLOAT, BOOL, STRING, UNIT)
BASE_BOUNDS: dict[str, Type] = {base.name: INT if base is NAT else TOP for base in BASE_TYPES}

_IDENTITY = Forall("X", TOP, Fun(Var("X"), Var("X")))

FUNCTIONS: dict[str, Type] = {
    "succ": Fun(NAT, NAT),
    "pred": Fun(NAT, NAT),
    "iszero": Fun(NAT, BOOL),
    "timesfloat": Fun(FLOAT, Fun(FLOAT, FLOAT)),
    "not": Fun(BOOL, BOOL),
    "print": Fun(TOP, UNIT),
    "intToString": Fun(INT, STRING),
    "floatToString": Fun(FLOAT, STRING),
    "intToFloat": Fun(INT, FLOAT),
    "abs": Fun(INT, NAT),
    # For programs that were written for isorecursive types.
    "fold": _IDENTITY,
    "unfold": _IDENTITY,
}
