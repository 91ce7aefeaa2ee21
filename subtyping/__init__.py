"""Exact subtyping for F-bounded quantifiers and equirecursive types, after Neal Glew's paper.

>>> a = Var("a")
>>> is_subtype(a, Rec("x", Fun(TOP, Var("x"))), bounds={"a": Fun(TOP, a)})
True

Trees, automata and the DFA are in `subtyping.paper`, and derivations in `subtyping.proofs`.
"""

from subtyping.counterexample import Counterexample, Promotion, Step
from subtyping.decider import Decider, is_equal, is_subtype
from subtyping.errors import IllFormed, LimitReached, NotContractive, Unknown
from subtyping.recursion import equations
from subtyping.rules import Rule
from subtyping.signatures import Signature
from subtyping.solver.constraints import NoSolution
from subtyping.syntax.substitution import substitute, unfold
from subtyping.syntax.types import (
    BOT,
    DYNAMIC,
    TOP,
    Application,
    Applied,
    Base,
    Constructor,
    Exists,
    Forall,
    Fun,
    Intersection,
    Operator,
    Rec,
    Record,
    Ref,
    SelfType,
    Sink,
    Source,
    Type,
    Union,
    Var,
    Variance,
    Variant,
)

__all__ = [
    "BOT",
    "DYNAMIC",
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
    "Intersection",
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
    "Signature",
    "Sink",
    "Source",
    "Step",
    "Type",
    "Union",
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
