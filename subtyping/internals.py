"""The door for what `checker` and `lang` need beyond the public names. Nothing here is promised to hosts."""

from subtyping.decider import FULL_BUDGET, MAX_PAIRS, MAX_STATES
from subtyping.syntax.definitions import NotRegular, define
from subtyping.syntax.names import FRESH_MARK, stem
from subtyping.syntax.printing import ELLIPSIS, REPEATS_ALLOWED, Allowance, Vocabulary, is_tuple, show
from subtyping.syntax.substitution import instantiate, unfold_once
from subtyping.syntax.types import Binder, Bounded, CellType, Definition, Named, nodes
from subtyping.trampoline import Recursion, run

__all__ = [
    "ELLIPSIS",
    "FRESH_MARK",
    "FULL_BUDGET",
    "MAX_PAIRS",
    "MAX_STATES",
    "REPEATS_ALLOWED",
    "Allowance",
    "Binder",
    "Bounded",
    "CellType",
    "Definition",
    "Named",
    "NotRegular",
    "Recursion",
    "Vocabulary",
    "define",
    "instantiate",
    "is_tuple",
    "nodes",
    "run",
    "show",
    "stem",
    "unfold_once",
]
