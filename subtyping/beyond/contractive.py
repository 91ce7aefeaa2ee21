"""`Rec R. M R` is contractive, until `M` turns out to be an operator that gives back its argument."""

from subtyping.beyond.budget import COST_OF_A_TURN, FULL_BUDGET, Budget, Spending, Way
from subtyping.errors import LimitReached, NotContractive
from subtyping.syntax.names import stem
from subtyping.syntax.substitution import MAX_APPLICATIONS, unfold_once
from subtyping.syntax.types import Named, Rec, Type, is_higher_order, nodes


def require_contractive(*types: Type) -> None:
    """Raises `NotContractive` if some part, with its operators applied, stands for itself.

    Operators that grow give instances without end. A circle beyond the budget is found when a question meets it.
    """
    pending = [(type_, Way()) for type_ in types]
    budget, seen = Budget(FULL_BUDGET, Spending()), set[Type]()
    for type_, way in pending:
        for node in nodes(type_):
            if isinstance(node, Rec | Named) and node not in seen and _has_operators(node):
                seen.add(node)
                head_of(node)
                is_defined = isinstance(node, Named) and node.definition.has_body
                if is_defined and budget.affords(COST_OF_A_TURN) and (onward := budget.onward(way, [node])):
                    pending.append((unfold_once(node), onward))


def head_of(type_: Type) -> Type:
    """`unfold`, as far as an abbreviation that is still being defined."""
    passed = set[Type]()
    while isinstance(type_, Rec) or (isinstance(type_, Named) and type_.definition.has_body):
        if len(passed) > MAX_APPLICATIONS:
            raise LimitReached("applications of operators in one type", MAX_APPLICATIONS)
        if type_ in passed:
            raise NotContractive(stem(type_.name if isinstance(type_, Rec) else type_.definition.name))
        passed.add(type_)
        type_ = unfold_once(type_)
    return type_


def _has_operators(node: Type) -> bool:
    """Whether its constructor may depend on an operator."""
    while isinstance(node, Rec) or (isinstance(node, Named) and node.definition.head is not None):
        node = node.body if isinstance(node, Rec) else unfold_once(node)
    return isinstance(node, Named) and is_higher_order(node)
