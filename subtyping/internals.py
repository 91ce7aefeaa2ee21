"""The door for what `checker` and `lang` need beyond the public names. Nothing here is promised to hosts."""

from subtyping.decider import FULL_BUDGET, MAX_PAIRS, MAX_STATES
from subtyping.errors import Undetermined
from subtyping.solver.constraints import Constraints
from subtyping.solver.solution import Solution
from subtyping.syntax.definitions import NotRegular, define
from subtyping.syntax.names import FRESH_MARK, stem
from subtyping.syntax.printing import ELLIPSIS, REPEATS_ALLOWED, Allowance, Vocabulary, is_tuple, show
from subtyping.syntax.substitution import instantiate, unfold_once
from subtyping.syntax.types import Binder, Bounded, CellType, Definition, Named, nodes
from subtyping.trampoline import Recursion, run
from subtyping.variances import occurrences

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
    "Constraints",
    "Definition",
    "Named",
    "NotRegular",
    "Recursion",
    "Solution",
    "Undetermined",
    "Vocabulary",
    "define",
    "instantiate",
    "is_tuple",
    "nodes",
    "occurrences",
    "run",
    "show",
    "stem",
    "unfold_once",
]
