"""The questions that a host can ask."""

from collections.abc import Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import NamedTuple

from subtyping.counterexample import Counterexample
from subtyping.engine.correspondence import Correspondence, shortest_failure
from subtyping.engine.explain import explain
from subtyping.engine.full_rule import FullSearch
from subtyping.engine.goals import Closure, Goal
from subtyping.engine.lattice import Product
from subtyping.engine.pairs import EQUAL, KERNEL, TOP_RULE, Answers, Pairs
from subtyping.engine.states import Graph
from subtyping.rules import Edge, Rule
from subtyping.solver.problem import solve
from subtyping.syntax.names import FRESH_MARK, stem
from subtyping.syntax.substitution import unfold
from subtyping.syntax.types import TOP, Type, Var

MAX_STATES = 1_000_000
MAX_PAIRS = 5_000_000
FULL_BUDGET = 500_000


class _Memory(NamedTuple):
    """What is kept between questions. The answers are about the numbers of this graph's states."""

    graph: Graph
    answers: Answers


class Decider:
    """Answers questions under one set of bounds and one rule, and reuses its work between them.

    A question that needs more than `max_states` new states or `max_pairs` pairs raises `LimitReached`.
    Under the full rule, one that exhausts `full_budget` raises `Unknown`.
    A limit or an interrupt costs the work kept so far, and changes no later answer.
    Use a decider in one thread at a time.
    """

    def __init__(
        self,
        bounds: Mapping[str, Type] | None = None,
        *,
        rule: Rule | str = Rule.KERNEL,
        max_states: int = MAX_STATES,
        max_pairs: int = MAX_PAIRS,
        full_budget: int = FULL_BUDGET,
    ) -> None:
        self.rule = Rule(rule)
        self._bounds: dict[str, Type] = {}
        self.max_states = max_states
        self.max_pairs = max_pairs
        self._full_budget = full_budget
        self._fresh_count = 0
        self._memory: _Memory | None = None
        self.declare(bounds or {})

    @property
    def bounds(self) -> Mapping[str, Type]:
        return MappingProxyType(self._bounds)

    def declare(self, bounds: Mapping[str, Type]) -> None:
        """Give free variables their bounds, which may mention any of them."""
        bounds = dict(bounds)  # so that they are stored in one step
        _require_types(*bounds.values())
        if self._memory and any(map(self._memory.graph.mentions, bounds)):
            self._memory = None  # earlier answers hold only under the earlier bounds
        self._bounds.update(bounds)

    def fresh_variable(self, name: str) -> Var:
        """A variable unlike any other, which prints as `name` where that is unambiguous."""
        self._fresh_count += 1
        return Var(f"{stem(name)}{FRESH_MARK}{self._fresh_count}")

    def is_subtype(self, sub: Type, sup: Type) -> bool:
        if self.rule is not Rule.FULL:
            return self._holds(sub, sup, KERNEL if self.rule is Rule.KERNEL else TOP_RULE)
        return self._failing_path(sub, sup, Rule.FULL) is None

    def is_equal(self, left: Type, right: Type) -> bool:
        """Whether two types stand for the same tree."""
        return self._holds(left, right, EQUAL)

    def counterexample(self, sub: Type, sup: Type, *, equal: bool = False) -> Counterexample | None:
        """Why `sub <: sup` (or, with `equal`, `sub == sup`) fails; None if it holds."""
        rule = None if equal else self.rule
        path = self._failing_path(sub, sup, rule)
        if path is None:
            return None
        memory = self._take_memory()
        found = explain(memory.graph, _goal(memory.graph, sub, sup, rule), path)
        self._memory = memory
        return found

    def promotions(self, type_: Type) -> Iterator[Type]:
        """The bound of a variable, the bound of that, and so on. A circle ends in Top."""
        passed = set()
        while isinstance(variable := unfold(type_), Var):
            type_ = TOP if variable.name in passed else self._bounds.get(variable.name, TOP)
            passed.add(variable.name)
            yield type_

    def expose(self, type_: Type) -> Type:
        """The least supertype with a constructor at the top."""
        *_, exposed = type_, *self.promotions(type_)
        return unfold(exposed)

    def join(self, left: Type, right: Type) -> Type:
        """A common supertype: the least, where there is one and no quantifiers are involved."""
        return Product(self).solve(left, right, up=True)

    def meet(self, left: Type, right: Type) -> Type:
        """A common subtype: the greatest, where there is one and no quantifiers are involved."""
        return Product(self).solve(left, right, up=False)

    def solve(
        self, unknowns: Mapping[str, Type], pairs: Iterable[tuple[Type, Type]], *, result: Type = TOP
    ) -> dict[str, Type]:
        """Types for the unknowns, within their bounds, that make each pair a subtype and its supertype.

        `result` is kept as small as possible. Raises `NoSolution`; or, outside functions, records, variants, base
        types and `Rec`, perhaps `Unknown`.
        """
        pairs = list(pairs)
        _require_types(result, *unknowns.values(), *[side for pair in pairs for side in pair])
        return solve(self, unknowns, pairs, result)

    def _holds(self, sub: Type, sup: Type, mode: int) -> bool:
        """The three phases of section 4.2."""
        _require_types(sub, sup)
        if sub is sup:
            return True
        graph, answers = memory = self._take_memory()
        left, right = graph.resolve(graph.state_of(sub)), graph.resolve(graph.state_of(sup))
        key = left.row + right.column + mode
        if left is right or key in answers.proved or key in answers.refuted:
            self._memory = memory
            return key not in answers.refuted
        pairs = Pairs(graph, left, right, mode)
        pairs.explore(answers.proved, answers.refuted, self.max_pairs)
        failed = pairs.failed
        if failed is None and pairs.dependent:
            violation = next(Correspondence(pairs, self.max_pairs, merge=True).violations(), None)
            failed = violation.pair if violation else None
        pairs.remember(answers, failed)
        self._memory = memory
        return failed is None

    def _failing_path(self, sub: Type, sup: Type, rule: Rule | None) -> list[Edge] | None:
        modes = {None: [EQUAL], Rule.KERNEL: [KERNEL], Rule.TOP: [TOP_RULE], Rule.FULL: [KERNEL, TOP_RULE]}[rule]
        # The full rule admits all that either of the others does.
        if any(self._holds(sub, sup, mode) for mode in modes):
            return None
        graph, answers = memory = self._take_memory()
        goal = _goal(graph, sub, sup, rule)
        if rule is Rule.FULL:
            path = FullSearch(graph, self._full_budget, self.max_pairs).failing_path(goal)
        else:
            pairs = Pairs(graph, graph.resolve(goal.sub.state), graph.resolve(goal.sup.state), modes[0])
            pairs.explore(answers.proved, set(), self.max_pairs)
            path = shortest_failure(pairs, self.max_pairs)
        self._memory = memory
        return path

    def _take_memory(self) -> _Memory:
        """A question has the memory to itself, and puts it back when it has its answer.

        So what a limit or an interrupt leaves half built is dropped, with no clean-up that could be cut short.
        """
        memory = self._memory or _Memory(Graph(self._bounds, self.max_states), Answers())
        self._memory = None
        memory.graph.begin_question()
        return memory


def _goal(graph: Graph, sub: Type, sup: Type, rule: Rule | None) -> Goal:
    return Goal(Closure(graph.state_of(sub)), Closure(graph.state_of(sup)), rule)


def _require_types(*types: object) -> None:
    for type_ in types:
        if not isinstance(type_, Type):
            raise TypeError(f"expected a type, not {type_!r}")


def is_subtype(
    sub: Type, sup: Type, bounds: Mapping[str, Type] | None = None, *, rule: Rule | str = Rule.KERNEL
) -> bool:
    """One question. For many, keep a `Decider`."""
    return Decider(bounds, rule=rule).is_subtype(sub, sup)


def is_equal(left: Type, right: Type) -> bool:
    """Whether two types stand for the same tree. Bounds and the rule make no difference to that."""
    return Decider().is_equal(left, right)
