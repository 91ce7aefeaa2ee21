"""How much an interpreter may do before it gives up."""

import attrs

from checker.internals import MAX_NESTING
from subtyping import Decider

_USUAL = Decider()


@attrs.frozen(kw_only=True)
class Limits:
    """Reaching one of these gives a diagnostic with the code `limit` or `unknown`, and never an answer."""

    source_size: int = 10_000_000  # characters in one source
    nesting: int = MAX_NESTING  # levels in a term, or in a type as written
    states: int = _USUAL.max_states  # new states for one subtyping question
    pairs: int = _USUAL.max_pairs  # pairs of states for one subtyping question
    full_budget: int = _USUAL.full_budget  # steps of the general search for one question
    call_depth: int = 2_000_000  # calls that have not yet returned
    steps: int | None = None  # calls in one `run`, or in one call from the host
    value_size: int = 2**28  # characters in a string, or bits in a product
