"""The questions that a host can ask.

The paper's algorithm is `Decider._by_the_paper`: types become states (`Graph`), states are paired (`Pairs`), and the
bound variables that meet must correspond (`Correspondence`). What it does not cover is left to `beyond`.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from copy import copy
from types import MappingProxyType
from typing import NamedTuple

from subtyping.beyond import outcomes, replay
from subtyping.beyond.budget import FULL_BUDGET, Budget, Spending
from subtyping.beyond.context import Context, Endless, fresh_variable
from subtyping.beyond.descent import Descent
from subtyping.beyond.hierarchy import Hierarchy, Table
from subtyping.beyond.matching import Matcher
from subtyping.beyond.verdicts import Asker, refute
from subtyping.counterexample import Counterexample
from subtyping.engine.correspondence import Correspondence
from subtyping.engine.explain import explain
from subtyping.engine.goals import Closure, Goal
from subtyping.engine.pairs import EQUAL, KERNEL, TOP_RULE, Answers, Pairs
from subtyping.engine.shortest import shortest_failure
from subtyping.engine.states import Graph
from subtyping.inheritance import require_consistent, with_class
from subtyping.lattice import Product
from subtyping.rules import Rule
from subtyping.solver.problem import solve
from subtyping.syntax.substitution import unfold
from subtyping.syntax.types import TOP, Applied, Base, Binder, Named, Type, Var

MAX_STATES = 1_000_000
MAX_PAIRS = 5_000_000

_MODES = {None: EQUAL, Rule.KERNEL: KERNEL, Rule.TOP: TOP_RULE}


class _Memory(NamedTuple):
    """What is kept between questions. The answers are about the numbers of this graph's states."""

    graph: Graph
    answers: Answers


class Decider:
    """Answers questions under one set of bounds and one rule, and reuses its work between them.

    `supertypes` gives what `inherit` would take, for a class that a question needs and `inherit` was not given.

    A question that needs more than `max_states` new states or `max_pairs` pairs raises `LimitReached`.
    Under the full rule, or beyond the paper's types, one that exhausts `full_budget` raises `Unknown`.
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
        supertypes: Callable[[Applied | Base], Iterable[Type]] | None = None,
    ) -> None:
        self._rule = Rule(rule)
        self._bounds: dict[str, Type] = {}
        self.max_states = max_states
        self.max_pairs = max_pairs
        self.full_budget = full_budget
        # Not promised. It has the variables that joins open.
        self.context = Context(self._bounds.get, Hierarchy(Table(supertypes) if supertypes is not None else None))
        self._forget()
        self._spending = Spending()
        self.declare(bounds or {})

    @property
    def rule(self) -> Rule:
        return self._rule

    @rule.setter
    def rule(self, rule: Rule | str) -> None:
        self._rule = Rule(rule)

    @property
    def bounds(self) -> Mapping[str, Type]:
        return MappingProxyType(self._bounds)

    def declare(self, bounds: Mapping[str, Type]) -> None:
        """Give free variables their bounds, which may mention any of them.

        Raises `IllFormed`, and changes nothing, if a class's members relied on a bound that this would replace.
        """
        bounds = dict(bounds)  # so that they are stored in one step
        _require_types(*bounds.values())
        hierarchy, kind = self.context.hierarchy, self.context.kind
        # A first bound only makes more hold, unless it changes the variable's kind.
        if hierarchy.classes and any(name in self._bounds or kind(bound) for name, bound in bounds.items()):
            trial = self._trial(Context({**self._bounds, **bounds}.get, hierarchy.copy()))
            require_consistent(trial, hierarchy.classes)
            self._forget()
            self.context.hierarchy = trial.context.hierarchy  # other members may now be the least
        if not self._bounds_read.isdisjoint(bounds):
            self._forget()  # earlier answers hold only under the earlier bounds
        self._bounds.update(bounds)

    def fresh_variable(self, name: str) -> Var:
        """A variable unlike any other, which prints as `name` where that is unambiguous."""
        return fresh_variable(name)

    def inherit(self, class_type: Type, *supertypes: Type) -> None:
        """Give a class, written at its parameters, supertypes: other classes, a record of members, a function.

        Raises `IllFormed`, and changes nothing, if that would leave the hierarchy inconsistent.
        """
        _require_types(class_type, *supertypes)
        hierarchy, class_ = with_class(self.context.hierarchy, class_type, supertypes, self._rule)
        require_consistent(self._trial(Context(self._bounds.get, hierarchy)), [class_])
        self._forget()
        self.context.hierarchy = hierarchy

    def _forget(self) -> None:
        self._memory: _Memory | None = None
        self._descents: dict[Rule, Descent] = {}  # they keep the verdicts beyond the paper
        self._bounds_read: set[str] = set()

    def _trial(self, context: Context) -> "Decider":
        trial = copy(self)
        trial.context = context
        trial._forget()
        return trial

    def is_subtype(self, sub: Type, sup: Type) -> bool:
        return self._holds(sub, sup, self._rule)

    def is_equal(self, left: Type, right: Type) -> bool:
        """Whether two types stand for the same tree."""
        return self._holds(left, right, None)

    def _holds(self, sub: Type, sup: Type, rule: Rule | None) -> bool:
        if not (isinstance(sub, Type) and isinstance(sup, Type)):
            _require_types(sub, sup)
        hierarchy = self.context.hierarchy
        is_beyond = hierarchy.table or hierarchy.is_beyond(sub) or hierarchy.is_beyond(sup)
        if not is_beyond and (verdict := self._by_the_paper(sub, sup, rule)) is not None:
            return verdict
        return self._by_the_search(sub, sup, rule)

    def _by_the_search(self, sub: Type, sup: Type, rule: Rule | None) -> bool:
        descent, goal = self._descents.get(self._rule) or self._descent(), (sub, sup, rule)
        if (verdict := descent.verdicts.get(goal)) is None:
            if (verdict := descent.verdict(sub, sup, rule)) is None:
                verdict = not refute(outcomes.Goal(*goal), self._matcher(), self._asker())
            descent.verdicts[goal] = verdict
        return verdict

    def _by_the_paper(self, sub: Type, sup: Type, rule: Rule | None) -> bool | None:
        """The three phases of section 4.2. None if the question leads beyond the paper's types."""
        self._spending.poll()
        if sub is sup:
            return True
        if rule is Rule.FULL:  # it admits all that either of the others does
            return self._by_the_paper(sub, sup, Rule.KERNEL) or self._by_the_paper(sub, sup, Rule.TOP) or None
        graph, answers = memory = self._take_memory()
        left, right = graph.resolve(graph.state_of(sub)), graph.resolve(graph.state_of(sup))
        key = left.row + right.column + _MODES[rule]
        if left is not right and key not in answers.proved and key not in answers.refuted and key not in answers.beyond:
            pairs = Pairs(graph, left, right, _MODES[rule])
            pairs.explore(answers.proved, answers.refuted, self.max_pairs)
            failed = pairs.failed
            if failed is None and pairs.dependent:
                failed = next((entry for entry, _ in Correspondence(pairs, self.max_pairs).violations()), None)
            pairs.remember(answers, failed)
        self._memory = memory
        return True if left is right or key in answers.proved else False if key in answers.refuted else None

    def counterexample(self, sub: Type, sup: Type, *, equal: bool = False) -> Counterexample | None:
        """Why `sub <: sup` (or, with `equal`, `sub == sup`) fails; None if it holds."""
        rule = None if equal else self._rule
        _require_types(sub, sup)
        verdict = self._by_the_paper(sub, sup, rule)
        if verdict is False and (found := self._explain(sub, sup, rule)):
            return found
        if verdict or (verdict is None and self._by_the_search(sub, sup, rule)):
            return None
        return replay.explain(outcomes.Goal(sub, sup, rule), self._matcher(explains=True), self._asker())

    def promotions(self, type_: Type) -> Iterator[Type]:
        """The bound of a variable, the bound of that, and so on. A circle ends in Top."""
        try:
            yield from self.context.promotions(type_, self.new_budget())
        except Endless:
            yield TOP

    def ancestors(self, type_: Type) -> Iterator[Type]:
        """An unfolded type, and all that it inherits."""
        return self.context.hierarchy.ancestors(type_)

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
        self,
        unknowns: Mapping[str, Type],
        pairs: Iterable[tuple[Type, Type]],
        *,
        result: Type = TOP,
        unions: bool = False,
    ) -> dict[str, Type]:
        """Types for the unknowns, within their bounds, that make each pair a subtype and its supertype.

        `result` is kept as small as possible. Raises `NoSolution` if there are none, and `Unknown` if it cannot tell.
        A union or an intersection is made up only with `unions`.
        """
        pairs = list(pairs)
        _require_types(result, *unknowns.values(), *[side for pair in pairs for side in pair])
        return solve(self, unknowns, pairs, result, unions)

    # For `checker` and `lang`, and not promised.

    def poll_with(self, poll: Callable[[], object] | None) -> None:
        """Have `poll` called now and then during a question. It ends the question by raising an exception."""
        self._spending.poll = poll or Spending().poll

    def new_budget(self) -> Budget:
        return Budget(self.full_budget, self._spending)

    def keep_bounds(self, count: int) -> None:
        """Forget all but the first variables that were declared, and the work that may be about the others."""
        self._forget()
        self.context.opened.clear()
        while len(self._bounds) > count:
            self._bounds.popitem()

    def _explain(self, sub: Type, sup: Type, rule: Rule | None) -> Counterexample | None:
        """A shortest counterexample to a question that fails, unless the way to it leads beyond the paper's types."""
        graph, answers = memory = self._take_memory()
        goal = Goal(Closure(graph.state_of(sub)), Closure(graph.state_of(sup)), rule)
        pairs = Pairs(graph, graph.resolve(goal.sub.state), graph.resolve(goal.sup.state), _MODES[rule])
        pairs.explore(answers.proved, set(), self.max_pairs)
        path = None if pairs.is_beyond else shortest_failure(pairs, self.max_pairs)
        found = None if path is None else explain(graph, goal, path)
        self._memory = memory
        return found

    def _descent(self) -> Descent:
        return self._descents.get(self._rule) or self._descents.setdefault(self._rule, Descent(self._matcher()))

    def _matcher(self, *, explains: bool = False) -> Matcher:
        context = Context(self._bound_in_use, self.context.hierarchy)
        return Matcher(context, self.new_budget(), self._rule, explains=explains)

    def _bound_in_use(self, name: str) -> Type:
        self._bounds_read.add(name)
        return self.context.bound_of(name)

    def _asker(self) -> Asker:
        verdicts, is_beyond = self._descent().verdicts, self.context.hierarchy.is_beyond

        def known(goal: outcomes.Goal) -> bool | None:
            """The paper's algorithm pays where a type has a name or a binder. Any other step is as quick here."""
            if (verdict := verdicts.get(goal)) is not None:
                return verdict
            sub, sup, _ = goal
            pays = isinstance(sub, (Named, Binder)) or isinstance(sup, (Named, Binder))
            return self._by_the_paper(*goal) if pays and not (is_beyond(sub) or is_beyond(sup)) else None

        return Asker(known, verdicts.update, self.max_pairs)

    def _take_memory(self) -> _Memory:
        """A question has the memory to itself, and puts it back when it has its answer.

        So what a limit or an interrupt leaves half built is dropped, with no clean-up that could be cut short.
        """
        context = self.context
        memory = self._memory or _Memory(
            Graph(self._bound_in_use, self.max_states, context.hierarchy.is_beyond), Answers()
        )
        self._memory = None
        memory.graph.poll = self._spending.poll
        memory.graph.begin_question()
        return memory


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
    """Whether two types stand for the same tree. Bounds and the rule matter only to unions and intersections."""
    return Decider().is_equal(left, right)
