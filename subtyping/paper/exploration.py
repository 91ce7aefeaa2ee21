"""What a search looked at, for drawing."""

from collections.abc import Mapping, Sequence

import attrs

from subtyping.decider import MAX_STATES
from subtyping.engine.goals import Closure, Goal
from subtyping.engine.pairs import EQUAL, KERNEL, TOP_RULE, Pairs
from subtyping.engine.shortest import shortest_failure
from subtyping.engine.states import Graph
from subtyping.paper.captions import PlainVocabulary, words_of
from subtyping.regular import require_regular
from subtyping.rules import Rule
from subtyping.syntax.printing import Vocabulary
from subtyping.syntax.types import TOP, Type

MAX_EXPLORED = 100_000


@attrs.frozen
class Exploration:
    """States are numbered from 0, the question. `failure` is a shortest path to a mismatch, if any."""

    captions: Sequence[str]
    edges: Sequence[Mapping[str, int]]
    failure: Sequence[str] | None
    _remarks: Mapping[tuple[int, str], str] = attrs.field(factory=dict, repr=False)  # on edges, for the drawing
    _reason: str = attrs.field(default="", repr=False)  # in the failing box

    @property
    def holds(self) -> bool:
        return self.failure is None


def explored_pairs(
    sub: Type,
    sup: Type,
    bounds: Mapping[str, Type] | None = None,
    *,
    rule: Rule | str = Rule.KERNEL,
    equal: bool = False,
    budget: int = MAX_EXPLORED,
    _vocabulary: Vocabulary | None = None,  # for `lang`, and not promised
) -> Exploration:
    """The pairs that the algorithm of section 4.2 finds. A closed state paired with itself is left out."""
    mode = EQUAL if equal else {Rule.KERNEL: KERNEL, Rule.TOP: TOP_RULE}[exact_rule(rule)]
    require_regular("pairs of states are drawn", sub, sup, bounds=None if equal else bounds)
    graph, question = posed(sub, sup, bounds or {}, None if equal else Rule(rule))
    pairs = Pairs(graph, graph.resolve(question.sub.state), graph.resolve(question.sup.state), mode)
    pairs.explore(set(), set(), budget)
    failure = shortest_failure(pairs, budget)
    found = list(zip(pairs.subs, pairs.sups, pairs.modes, strict=True))
    numbers = {pair: number for number, pair in enumerate(found)}
    edges: list[dict[str, int]] = [{} for _ in found]
    for number in range(len(found) if pairs.failed is None else pairs.failed):
        for move, left, right in pairs.moves_from(number):
            if (left, right, move.mode) in numbers:
                edges[number][str(move.edge)] = numbers[left, right, move.mode]
    path = None if failure is None else [str(edge) for edge in failure]
    words = words_of(graph, question, edges, path, _vocabulary or PlainVocabulary())
    return Exploration(words.captions, edges, path, words.remarks, words.reason)


def posed(sub: Type, sup: Type, bounds: Mapping[str, Type], rule: Rule | None) -> tuple[Graph, Goal]:
    graph = Graph(lambda name: bounds.get(name, TOP), MAX_STATES, is_beyond=lambda _: False)
    return graph, Goal(Closure(graph.state_of(sub)), Closure(graph.state_of(sup)), rule)


def exact_rule(rule: Rule | str) -> Rule:
    if Rule(rule) is Rule.FULL:
        raise ValueError("under the full rule there is no finite automaton to search")
    return Rule(rule)
