"""What the paper leaves out: recursion at other arguments, operator variables, a host's classes, and the full rule.

One general search serves them all; start at search.py. A question within the paper's types never comes here.
"""

from subtyping.beyond.hierarchy import Hierarchy
from subtyping.beyond.inheritance import require_consistent, with_class
from subtyping.beyond.joins import GeneralProduct
from subtyping.beyond.matching import Goal
from subtyping.beyond.promotion import Endless, promotions
from subtyping.beyond.replay import explain
from subtyping.beyond.search import Path, Search

__all__ = [
    "Endless",
    "GeneralProduct",
    "Goal",
    "Hierarchy",
    "Path",
    "Search",
    "explain",
    "promotions",
    "require_consistent",
    "with_class",
]
