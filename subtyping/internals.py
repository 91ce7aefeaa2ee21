"""The door for what `checker` and `lang` need beyond the public names. Nothing here is promised to hosts."""

# Whatever is imported here is let through.
# ruff: noqa: F401
# mypy: implicit-reexport

from subtyping.beyond.contractive import head_of, require_contractive
from subtyping.errors import NotRegular, Undetermined
from subtyping.recursion import define_group
from subtyping.solver.constraints import Constraints
from subtyping.solver.solution import Solution
from subtyping.syntax.claims import first_uncovered
from subtyping.syntax.kinds import expanded, head_variable, kind_under
from subtyping.syntax.names import FRESH_MARK, stem
from subtyping.syntax.printing import ELLIPSIS, Allowance, Vocabulary, show
from subtyping.syntax.quoting import formal, is_tuple, show_kind
from subtyping.syntax.substitution import apply, instantiate, unfold_once
from subtyping.syntax.types import Definition, Kind, Named, is_top, kind_of, nodes, operator_of, top_of
from subtyping.trampoline import Recursion, run
from subtyping.variances import occurrences
