"""The words in a drawing of pairs.

A pair of states has no variables of its own: they depend on the path to it. So each pair is written as the goal that
one path leads to, as in a counterexample, and an edge that arrives with other variables says so, as in a certificate.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple, TypeAlias

from subtyping.counterexample import Counterexample
from subtyping.engine.goals import Closure, Environment, Goal, Opened, match
from subtyping.engine.states import Graph, State
from subtyping.rules import CONTRAVARIANT, COVARIANT, INVARIANT, Mismatch
from subtyping.syntax.names import FRESH_MARK, stem
from subtyping.syntax.printing import ELLIPSIS, Vocabulary, show
from subtyping.syntax.substitution import substitute
from subtyping.syntax.types import Applied, Base, Binder, Definition, Named, Operator, Rec, Type, Var

_NODES_IN_A_SIDE = 24
_CUT = Base(ELLIPSIS)

Edges: TypeAlias = Sequence[Mapping[str, int]]


class _Successors(NamedTuple):
    opened: Opened | None
    goals: Mapping[str, Goal]


class Words(NamedTuple):
    captions: Sequence[str]
    remarks: Mapping[tuple[int, str], str]  # on each edge that opens or renames a variable
    reason: str  # why the last pair of the failing path fails


class _Side(NamedTuple):
    type: Type
    text: str
    variables: Mapping[State, Opened]


class PlainVocabulary(Vocabulary):
    def binder(self, name: str) -> str:
        """`Self` is the quantifier's own word."""
        return "X" if stem(name) == "Self" else stem(name)


def words_of(
    graph: Graph, question: Goal, edges: Edges, failure: Sequence[str] | None, vocabulary: Vocabulary
) -> Words:
    goals, successors, last = _goals(graph, question, edges, failure or ())
    writer = _Writer(graph, question, vocabulary)
    sides = [(writer.side(goal.sub), writer.side(goal.sup)) for goal in goals]
    remarks = {}
    for number, (opened, arrivals) in enumerate(successors):
        renamings = {edge: _renaming(writer, arrivals[edge], sides[target]) for edge, target in edges[number].items()}
        for edge, renaming in renamings.items():
            lines = [f"at {writer.text_of(opened)}"] if opened and writer.has_named(opened) else []
            if lines := lines + renaming:
                remarks[number, edge] = "\n".join(lines)
    captions = [
        f"{sub.text}\n{'<:' if goal.rule else '=='}\n{sup.text}" for (sub, sup), goal in zip(sides, goals, strict=True)
    ]
    return Words(captions, remarks, "" if failure is None else _reason(graph, goals[last], sides[last], vocabulary))


def _reason(graph: Graph, goal: Goal, sides: tuple[_Side, _Side], vocabulary: Vocabulary) -> str:
    _, mismatch = match(graph, goal)
    assert isinstance(mismatch, Mismatch), "the failing path ends at a pair that fails"
    clash = Counterexample((), sides[0].type, sides[1].type, COVARIANT if goal.rule else INVARIANT, *mismatch)
    return clash.reason_in(lambda type_: show(type_, vocabulary, most=_NODES_IN_A_SIDE))


def _goals(
    graph: Graph, question: Goal, edges: Edges, failure: Sequence[str]
) -> tuple[list[Goal], list[_Successors], int]:
    """A pair on the failing path is the goal of its last visit, so that the path ends at the goal that fails."""
    goals, successors, number = {0: question}, dict[int, _Successors](), 0
    for edge in failure:
        following = successors[number] = _successors(graph, goals[number])
        number = edges[number][edge]
        goals[number] = following.goals[edge]
    last, numbers = number, range(len(edges))
    for number, targets in enumerate(edges):
        if number not in successors:
            successors[number] = _successors(graph, goals[number]) if targets else _Successors(None, {})
        for edge, target in targets.items():
            goals.setdefault(target, successors[number].goals[edge])
    return [goals[number] for number in numbers], [successors[number] for number in numbers], last


def _successors(graph: Graph, goal: Goal) -> _Successors:
    """As `descend`, but a quantifier's bound and body have the one variable."""
    (*_, promoted), premises = match(graph, goal)
    assert not isinstance(premises, Mismatch), "a pair that fails has no edges"
    sub, sup = graph.resolve(promoted.state), graph.resolve(goal.sup.state)
    in_sub, in_sup, opened = promoted.environment, goal.sup.environment, None
    if isinstance(sub.type, Binder):
        opened = Opened(sub.type.name)
        in_sub, in_sup = Environment({sub.variable: opened}, in_sub), Environment({sup.variable: opened}, in_sup)
    goals = {}
    for premise in premises:
        left, right = Closure(sub.children[premise.in_sub], in_sub), Closure(sup.children[premise.in_sup], in_sup)
        if premise.variance is CONTRAVARIANT:
            left, right = right, left
        goals[str(premise.edge)] = Goal(left, right, None if premise.variance is INVARIANT else goal.rule)
    return _Successors(opened, goals)


def _renaming(writer: "_Writer", arrival: Goal, sides: tuple[_Side, _Side]) -> list[str]:
    """What to put for the variables of a caption, to read it as the goal that arrives at it."""
    first, second = (
        {shown: _meaning(closure.environment, state) or shown for state, shown in side.variables.items()}
        for closure, side in zip((arrival.sub, arrival.sup), sides, strict=True)
    )
    lines = [
        f"with {writer.text_of(meant)} for {writer.text_of(shown)}" + place * (other.get(shown, meant) is not meant)
        for own, other, place in [(first, second, " in the first"), (second, first, " in the second")]
        for shown, meant in own.items()
        if meant is not shown
    ]
    return list(dict.fromkeys(lines))


def _meaning(environment: Environment | None, variable: State) -> Opened | None:
    """None for an argument that its abbreviation ignores, which another path need not have opened."""
    while environment and variable not in environment.meanings:
        environment = environment.outer
    return environment.meanings[variable] if environment else None


class _Writer:
    """Writes the types of one drawing, so that different ones look different."""

    def __init__(self, graph: Graph, question: Goal, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._taken: set[str] = set()
        self._abbreviations: dict[int, Definition] = {}  # by the identity of a body that is a `Rec`
        self._variables: dict[Opened, Var] = {}
        self._uses: Counter[str] = Counter()
        self._cut_short: dict[str, dict[object, int]] = {}
        self._survey(graph, [question.sub.state.type, question.sup.state.type])

    def side(self, closure: Closure) -> _Side:
        variables: dict[State, Opened] = {}
        types: dict[State, Type] = {}

        # `Closure.as_type` would copy the whole type for each pair. This stops where the text will.
        def read(state: State) -> Type:
            if state.is_bound_variable:
                return self._variable(variables.setdefault(state, closure.meaning(state)))
            if state not in types and len(types) < _NODES_IN_A_SIDE:
                types[state] = _CUT
                bindings, written = state.bindings(), state.type
                definition = self._abbreviations.get(id(written))
                if definition and bindings.keys() == set(definition.parameters):
                    written = definition(*map(Var, definition.parameters))
                elif bindings:
                    written = _pruned(written, count())
                meanings = {name: read(bindings[name]) for name in sorted(written.free) if name in bindings}
                types[state] = substitute(written, meanings)
            return types.get(state, _CUT)

        type_ = read(closure.state)
        text = show(type_, self._vocabulary, most=_NODES_IN_A_SIDE)
        if ELLIPSIS in text:
            namesakes = self._cut_short.setdefault(text, {})
            identity = closure.state, id(closure.environment) if closure.state.depth else None
            if (place := namesakes.setdefault(identity, len(namesakes) + 1)) > 1:
                text += f" ({place})"
        return _Side(type_, text, variables)

    def has_named(self, opened: Opened) -> bool:
        return opened in self._variables

    def text_of(self, opened: Opened) -> str:
        return self._vocabulary.variable(self._variable(opened).name)

    def _variable(self, opened: Opened) -> Var:
        wanted = self._vocabulary.binder(opened.name)
        while opened not in self._variables:
            earlier = self._uses[wanted]
            self._uses[wanted] += 1
            text = f"{wanted}'{earlier}" if earlier > 1 else wanted + "'" * earlier
            name = f"{text}{FRESH_MARK}opened{len(self._variables)}"
            if text not in self._taken and self._vocabulary.variable(name) not in self._taken:
                self._variables[opened] = Var(name)
        return self._variables[opened]

    def _survey(self, graph: Graph, pending: list[Type]) -> None:
        """Finds the names that the question can lead to, which no opened variable may have."""
        free = {name for type_ in pending for name in type_.free}
        seen: set[int] = set()
        bounded: set[str] = set()
        while pending or free:
            if not pending:
                bounded.add(name := free.pop())
                self._taken.add(stem(name))
                pending.append(bound := graph.bound_of(graph.state_of(Var(name))).type)
                free.update(each for each in bound.free if each not in bounded)
            elif id(node := pending.pop()) not in seen:
                seen.add(id(node))
                pending += node.parts()
                if isinstance(node, Base | Applied):
                    self._taken.add(node.name if isinstance(node, Base) else node.constructor.name)
                elif isinstance(node, Named):
                    definition = node.definition
                    self._taken.add(definition.name)
                    pending.append(definition.body)
                    free |= {*definition.body.free} - {*definition.parameters} - bounded
                    if isinstance(definition.body, Rec):
                        self._abbreviations.setdefault(id(definition.body), definition)


def _pruned(node: Type, visited: Iterator[int]) -> Type:
    """The first nodes of a type, so this recurses no deeper than there are of those."""
    if not node.free or isinstance(node, Var | Operator):
        return node
    if next(visited) > _NODES_IN_A_SIDE:
        return _CUT
    return node.with_parts([_pruned(part, visited) for part in node.parts()])
