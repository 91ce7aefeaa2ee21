"""`Decider.solve`: both steps, in the host's names, and a last check by the decider."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from subtyping.beyond.budget import COST_OF_A_PAIR, COST_OF_A_TURN
from subtyping.errors import NotContractive, Undetermined
from subtyping.questions import Questions
from subtyping.solver.choices import attempts
from subtyping.solver.constraints import Constraints, NoSolution
from subtyping.solver.solution import Solution
from subtyping.syntax.kinds import expanded, kind_under
from subtyping.syntax.substitution import substitute
from subtyping.syntax.types import Type, Var, top_of


def solve(
    decider: Questions, unknowns: Mapping[str, Type], pairs: Sequence[tuple[Type, Type]], result: Type, unions: bool
) -> dict[str, Type]:
    # The decider's own bounds may mention a variable that has the name of an unknown.
    context = decider.context
    kinds = {
        name: kind_under(lambda each: unknowns.get(each) or context.bound_of(each), Var(name)) for name in unknowns
    }
    fresh = {name: context.fresh(name, top_of(kind)) for name, kind in kinds.items()}
    names = {variable.name: name for name, variable in fresh.items()}
    required: dict[Any, tuple[Type, Type]] = {name: (Var(name), bound) for name, bound in unknowns.items()}
    required.update(enumerate(pairs))
    constraints = Constraints(decider, unions=unions)
    for name in names:
        constraints.add_unknown(name)
    try:
        for place, (sub, sup) in required.items():
            constraints.add(substitute(sub, fresh), substitute(sup, fresh), place)
    except NoSolution as failure:
        raise _renamed(failure, names) from None
    mark, culprits = constraints.mark(), list[str]()
    clashes: list[NoSolution] = []
    for choices in attempts():
        solution, before = Solution(constraints, choices), constraints.pairs_met
        try:
            constraints.choose(choices)
            solution.minimise(substitute(result, fresh))
            found = {names[name]: type_ for name, type_ in solution.complete().items()}
            solved = ((pair, [substitute(side, found) for side in pair]) for pair in required.values())
            if not (pair := next((pair for pair, sides in solved if not decider.is_subtype(*sides)), None)):
                return {name: expanded(found[name], kind) for name, kind in kinds.items()}
            culprits += [name for name in unknowns if name in pair[0].free or name in pair[1].free]
        except NoSolution as failure:
            clashes.append(failure)
        except Undetermined as failure:
            culprits.append(names[failure.unknown])
        except NotContractive:  # an operator that gives back its argument can make a `Rec` stand for itself
            if not (culprits := culprits + [name for name, kind in kinds.items() if kind]):
                raise
        constraints.undo(mark)
        if not constraints.budget.affords(COST_OF_A_TURN + COST_OF_A_PAIR * (constraints.pairs_met - before)):
            break
    else:
        if not culprits and constraints.is_exact:
            raise _renamed(clashes[0], names)
    culprits += unknowns
    raise Undetermined(culprits[0], culprits[0])


def _renamed(failure: NoSolution, names: Mapping[str, str]) -> NoSolution:
    back, clash = {fresh: Var(name) for fresh, name in names.items()}, failure.counterexample
    clash = attrs.evolve(clash, sub=substitute(clash.sub, back), sup=substitute(clash.sup, back))
    lower, upper = substitute(failure.lower, back), substitute(failure.upper, back)
    return NoSolution(clash, failure.unknown and names[failure.unknown], lower, upper, failure.places)
