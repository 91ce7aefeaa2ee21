"""`Decider.solve`: both steps, in the host's names, and a last check by the decider."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from subtyping.errors import Undetermined
from subtyping.questions import Questions
from subtyping.solver.constraints import Constraints, NoSolution
from subtyping.solver.solution import Solution
from subtyping.syntax.substitution import substitute
from subtyping.syntax.types import Type, Var


def solve(
    decider: Questions, unknowns: Mapping[str, Type], pairs: Sequence[tuple[Type, Type]], result: Type
) -> dict[str, Type]:
    # The decider's own bounds may mention a variable that has the name of an unknown.
    fresh = {name: decider.fresh_variable(name) for name in unknowns}
    names = {variable.name: name for name, variable in fresh.items()}
    required: dict[Any, tuple[Type, Type]] = {name: (Var(name), bound) for name, bound in unknowns.items()}
    required.update(enumerate(pairs))
    constraints = Constraints(decider)
    for name in names:
        constraints.add_unknown(name)
    solution = Solution(constraints)
    try:
        for place, (sub, sup) in required.items():
            constraints.add(substitute(sub, fresh), substitute(sup, fresh), place)
        solution.minimise(substitute(result, fresh))
        types = solution.complete()
    except NoSolution as failure:
        raise _renamed(failure, names) from None
    except Undetermined as failure:
        raise Undetermined(names[failure.unknown], names[failure.unknown]) from None
    found = {name: types[variable.name] for name, variable in fresh.items()}
    for sub, sup in required.values():
        if not decider.is_subtype(substitute(sub, found), substitute(sup, found)):
            name = next(name for name in unknowns if name in sub.free or name in sup.free)
            raise Undetermined(name, name)
    return found


def _renamed(failure: NoSolution, names: Mapping[str, str]) -> NoSolution:
    back, clash = {fresh: Var(name) for fresh, name in names.items()}, failure.counterexample
    clash = attrs.evolve(clash, sub=substitute(clash.sub, back), sup=substitute(clash.sup, back))
    lower, upper = substitute(failure.lower, back), substitute(failure.upper, back)
    return NoSolution(clash, failure.unknown and names[failure.unknown], lower, upper, failure.places)
