"""A failing path becomes a counterexample, by following it through the two types."""

from collections.abc import Iterable
from itertools import pairwise

from subtyping.counterexample import Counterexample, Promotion, Step
from subtyping.engine.goals import Closure, Goal, Opened, descend, match
from subtyping.engine.states import Graph
from subtyping.rules import COVARIANT, INVARIANT, Edge, Mismatch
from subtyping.syntax.names import primed, stem


def explain(graph: Graph, goal: Goal, path: Iterable[Edge]) -> Counterexample:
    names: dict[Opened, str] = {}
    uses: dict[str, int] = {}

    def name_of(variable: Opened) -> str:
        """Variables from different turns of a loop are different, and must look it."""
        if variable not in names:
            name = stem(variable.name)
            earlier = uses[name] = uses.get(name, int(graph.mentions(name)) - 1) + 1
            names[variable] = primed(f"{name}'{earlier}" if earlier > 1 else name + "'" * earlier, taken)
            taken.add(names[variable])
        return names[variable]

    def promotions(chain: list[Closure]) -> tuple[Promotion, ...]:
        return tuple(Promotion(low.as_type(name_of), high.as_type(name_of)) for low, high in pairwise(chain))

    taken: set[str] = set()
    steps = []
    variance = COVARIANT if goal.rule else INVARIANT
    for edge in path:
        promoted, outcome = match(graph, goal)
        assert not isinstance(outcome, Mismatch), "a shortest path fails only at its end"
        premise = next(premise for premise in outcome if premise.edge == edge)
        change = premise.variance if goal.rule else COVARIANT
        variance = variance.then(change)
        constructor = str(graph.resolve(goal.sup.state).label.shape)
        steps.append(Step(edge.position, edge.label, change, variance, constructor, promotions(promoted)))
        goal = descend(graph, goal, promoted[-1], premise)
    promoted, outcome = match(graph, goal)
    assert isinstance(outcome, Mismatch), "the path was found to fail"
    sub, sup = goal.sub.as_type(name_of), goal.sup.as_type(name_of)
    return Counterexample(tuple(steps), sub, sup, variance, outcome.problem, outcome.label, promotions(promoted))
