"""Exact subtyping for F-bounded quantifiers and equirecursive types, after Neal Glew's paper.

>>> a = Var("a")
>>> is_subtype(a, Rec("x", Fun(TOP, Var("x"))), bounds={"a": Fun(TOP, a)})
True

Trees, automata and the DFA are in `subtyping.paper`, and derivations in `subtyping.proofs`.
"""

from subtyping.counterexample import Counterexample, Promotion, Step
from subtyping.decider import Decider, is_equal, is_subtype
from subtyping.errors import IllFormed, LimitReached, NotContractive, Unknown
from subtyping.rules import Rule
from subtyping.solver.constraints import NoSolution
from subtyping.syntax.definitions import equations
from subtyping.syntax.substitution import substitute, unfold
from subtyping.syntax.types import (
    BOT,
    TOP,
    Application,
    Applied,
    Base,
    Constructor,
    Exists,
    Forall,
    Fun,
    Operator,
    Rec,
    Record,
    Ref,
    SelfType,
    Sink,
    Source,
    Type,
    Var,
    Variance,
    Variant,
)

__all__ = [
    "BOT",
    "TOP",
    "Application",
    "Applied",
    "Base",
    "Constructor",
    "Counterexample",
    "Decider",
    "Exists",
    "Forall",
    "Fun",
    "IllFormed",
    "LimitReached",
    "NoSolution",
    "NotContractive",
    "Operator",
    "Promotion",
    "Rec",
    "Record",
    "Ref",
    "Rule",
    "SelfType",
    "Sink",
    "Source",
    "Step",
    "Type",
    "Unknown",
    "Var",
    "Variance",
    "Variant",
    "equations",
    "is_equal",
    "is_subtype",
    "substitute",
    "unfold",
]
