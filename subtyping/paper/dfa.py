"""The DFA of section 4.1, whose language is empty exactly when the subtyping holds (Theorem 7).

Each of its states carries a whole partial bijection between binders, so there can be exponentially many.
"""

from collections.abc import Mapping
from typing import NamedTuple

from subtyping.errors import LimitReached
from subtyping.paper.automata import Automaton, Bound, Free, Label, State, automaton_of
from subtyping.paper.captions import words_of
from subtyping.paper.drawing import label_text
from subtyping.paper.exploration import MAX_EXPLORED, Exploration, exact_rule, posed
from subtyping.rules import CONTRAVARIANT, COVARIANT, INVARIANT, Mismatch, Premise, Rule, Shape, premises
from subtyping.syntax.names import stem
from subtyping.syntax.printing import Vocabulary
from subtyping.syntax.types import Bot, SelfType, Top, Type, Variance


class ProblemState(NamedTuple):
    """A state of the left automaton ("L"), of the right one ("R"), or of a free variable's bound."""

    tree: str | Free
    state: State

    def __str__(self) -> str:
        return f"{self.tree if isinstance(self.tree, str) else stem(self.tree.name)}.{self.state}"


Bijection = frozenset[tuple[ProblemState, ProblemState]]


class DfaState(NamedTuple):
    """(q1, φ, q2, R)"""

    left: ProblemState
    variance: Variance
    right: ProblemState
    correspondence: Bijection

    def __str__(self) -> str:
        pairs = ", ".join(sorted(f"{a}⇋{b}" for a, b in self.correspondence))
        return f"({self.left}, {self.variance}, {self.right}, {{{pairs}}})"


def updated(bijection: Bijection, left: ProblemState, right: ProblemState) -> Bijection:
    """R{a ⇋ b}"""
    return frozenset((a, b) for a, b in bijection if a != left and b != right) | {(left, right)}


class Problem:
    """(ta_L, ba, ta_R)"""

    def __init__(
        self, left: Type | Automaton, bounds: Mapping[str, Type | Automaton], right: Type | Automaton, rule: Rule
    ) -> None:
        self._sources = {"L": left, "R": right} | {Free(name): bound for name, bound in bounds.items()}
        self._automata: dict[str | Free, Automaton] = {}
        self._rule = rule

    def automaton(self, tree: str | Free) -> Automaton:
        if tree not in self._automata:
            source = self._sources[tree]
            self._automata[tree] = source if isinstance(source, Automaton) else automaton_of(source)
        return self._automata[tree]

    def initial(self, tree: str | Free) -> ProblemState:
        return ProblemState(tree, self.automaton(tree).initial)

    def label(self, q: ProblemState) -> Label:
        return self.automaton(q.tree).labels[q.state]

    def delta(self, q: ProblemState, edge: int) -> ProblemState:
        return ProblemState(q.tree, self.automaton(q.tree).transitions[q.state][edge])

    def bound(self, q: ProblemState) -> ProblemState | None:
        """q ↪ q′"""
        match self.label(q):
            case Free() as variable if variable in self._sources:
                return self.initial(variable)
            case Bound(state) if self._rule is Rule.KERNEL:
                binder = ProblemState(q.tree, state)
                return None if self.label(binder) == Shape(SelfType) else self.delta(binder, 0)
        return None

    def matches(self, state: DfaState) -> list[Premise] | None:
        """What the state needs of its subtrees, or None if it does not match."""
        q1, variance, q2, correspondence = state
        left, right = self.label(q1), self.label(q2)
        sub, sup = (right, left) if variance is CONTRAVARIANT else (left, right)
        match left, right:
            case Free(), Free() if left == right:
                return []
            # The paper also asks for the same side ℓ, which is a misprint.
            case Bound(a), Bound(b) if (ProblemState(q1.tree, a), ProblemState(q2.tree, b)) in correspondence:
                return []
        if variance is not INVARIANT and (sup == Shape(Top) or sub == Shape(Bot)):
            return []
        if isinstance(sub, Shape) and isinstance(sup, Shape):
            needed = premises(sub, sup, None if variance is INVARIANT else self._rule)
            return None if isinstance(needed, Mismatch) else needed
        return None

    def promote(self, state: DfaState) -> DfaState:
        """The first promotion of the subtype that matches, or else the state as it is."""
        if state.variance is INVARIANT:
            return state
        q: ProblemState | None = state.left if state.variance is COVARIANT else state.right
        passed = set()
        while q is not None and q not in passed:
            promoted = state._replace(left=q) if state.variance is COVARIANT else state._replace(right=q)
            if self.matches(promoted) is not None:
                return promoted
            passed.add(q)
            q = self.bound(q)
        return state

    def subtree(self, state: DfaState, premise: Premise) -> DfaState:
        q1, variance, q2, correspondence = state
        label = self.label(q1)
        if isinstance(label, Shape) and label.binds:  # the paper pairs arrows too, but never looks them up
            correspondence = updated(correspondence, q1, q2)
        edges = (premise.in_sup, premise.in_sub) if variance is CONTRAVARIANT else (premise.in_sub, premise.in_sup)
        return DfaState(
            self.delta(q1, edges[0]), variance.then(premise.variance), self.delta(q2, edges[1]), correspondence
        )

    def caption(self, state: DfaState) -> str:
        """For automata, which have labels and no types."""
        lines = []
        for q in state.left, state.right:
            label = self.label(q)
            if isinstance(label, Bound):  # each automaton numbers its own states
                label = Bound(q._replace(state=label.binder), label.side)
            lines.append(f"{q}: {label_text(label)}")
        return "\n".join([*lines, str(state)])


def subtype_dfa(
    sub: Type | Automaton,
    sup: Type | Automaton,
    bounds: Mapping[str, Type | Automaton] | None = None,
    *,
    rule: Rule | str = Rule.KERNEL,
    equal: bool = False,
    budget: int = MAX_EXPLORED,
    _vocabulary: Vocabulary | None = None,  # for `lang`, and not promised: the captions are then types
) -> Exploration:
    """Search the DFA for its shortest word. Raises `LimitReached` past `budget` states."""
    problem = Problem(sub, bounds or {}, sup, exact_rule(rule))
    variance = INVARIANT if equal else COVARIANT
    states = [problem.promote(DfaState(problem.initial("L"), variance, problem.initial("R"), frozenset()))]
    numbers = {states[0]: 0}
    reached_by: list[tuple[int, str]] = [(0, "")]
    edges: list[dict[str, int]] = [{}]
    word = None
    for number, state in enumerate(states):
        needed = problem.matches(state)
        if needed is None:
            word = _word(number, reached_by)
            break
        for premise in needed:
            successor = problem.promote(problem.subtree(state, premise))
            if successor not in numbers:
                if len(states) >= budget:
                    raise LimitReached("states of the DFA", budget)
                numbers[successor] = len(states)
                states.append(successor)
                reached_by.append((number, str(premise.edge)))
                edges.append({})
            edges[number][str(premise.edge)] = numbers[successor]
    if _vocabulary is None:
        return Exploration([problem.caption(state) for state in states], edges, word)
    assert isinstance(sub, Type) and isinstance(sup, Type)
    types = {name: bound for name, bound in (bounds or {}).items() if isinstance(bound, Type)}
    words = words_of(*posed(sub, sup, types, None if equal else Rule(rule)), edges, word, _vocabulary)
    captions = [f"{caption}\n{state}" for caption, state in zip(words.captions, states, strict=True)]
    # A state merges more goals than a pair does, so only the first edge to it is sure to arrive at its caption.
    remarks = {edge: words.remarks[edge] for edge in reached_by if edge in words.remarks}
    return Exploration(captions, edges, word, remarks, words.reason)


def _word(number: int, reached_by: list[tuple[int, str]]) -> list[str]:
    word = []
    while number:
        number, edge = reached_by[number]
        word.append(edge)
    return word[::-1]
