"""The subproblems of section 2.3, one path at a time: states together with what their variables stand for.

This is slower than working on pairs, but every variable has an identity and a bound of its own. That is
what a counterexample has to show.
"""

from collections.abc import Callable
from typing import NamedTuple

import attrs

from subtyping.engine.states import Graph, State
from subtyping.rules import CONTRAVARIANT, INVARIANT, Mismatch, Premise, Rule, premises
from subtyping.syntax.substitution import substitute
from subtyping.syntax.types import Binder, Bot, Top, Type, Var
from subtyping.trampoline import Recursion, run


@attrs.define(eq=False)
class Opened:
    """The variable that one meeting of two quantifiers brings into scope."""

    name: str


class Environment(NamedTuple):
    meanings: dict[State, Opened]
    outer: "Environment | None"


class Closure(NamedTuple):
    state: State
    environment: Environment | None = None

    def meaning(self, variable: State) -> Opened:
        environment = self.environment
        while environment and variable not in environment.meanings:
            environment = environment.outer
        assert environment, "a variable is only reached through its binder"
        return environment.meanings[variable]

    def as_type(self, name_of: Callable[[Opened], str]) -> Type:
        """The type as its author wrote it, with `name_of` each variable that the path has opened."""
        types: dict[State, Type] = {}

        def read(state: State) -> Recursion[Type]:
            if state.is_bound_variable:
                return Var(name_of(self.meaning(state)))
            if state not in types:
                replacements = {}
                for name, meaning in state.bindings().items():
                    replacements[name] = yield read(meaning)
                types[state] = substitute(state.type, replacements)
            return types[state]

        return run(read(self.state))


class Goal(NamedTuple):
    """`sub <: sup` under `rule`, or `sub == sup` if there is none."""

    sub: Closure
    sup: Closure
    rule: Rule | None


def match(graph: Graph, goal: Goal) -> tuple[list[Closure], list[Premise] | Mismatch]:
    """The goal's subtype and what it was promoted to, and what the last of them needs."""
    sub, sup = goal.sub, graph.resolve(goal.sup.state)
    wanted = _identity(graph, goal.sup)
    promoted, passed = [sub], set()
    while (variable := _identity(graph, sub)) is not None:
        if variable is wanted or (goal.rule and sup.label.shape.kind is Top):
            return promoted, []
        passed.add(variable)
        # Under the Kernel rule each side promotes to its own bound, as the search over pairs does.
        own_bound = Closure(graph.bound_of(graph.resolve(sub.state)), sub.environment)
        bound = None if isinstance(variable, Opened) and goal.rule is Rule.TOP else own_bound
        if not goal.rule or not bound or isinstance(bound.state.type, Top) or _identity(graph, bound) in passed:
            return promoted, Mismatch("variables")
        sub = bound
        promoted.append(sub)
    shape = graph.resolve(sub.state).label.shape
    if wanted is not None:
        return promoted, [] if goal.rule and shape.kind is Bot else Mismatch("variables")
    return promoted, premises(shape, sup.label.shape, goal.rule)


def descend(graph: Graph, goal: Goal, promoted: Closure, premise: Premise) -> Goal:
    """The goal for one premise of a match."""
    sub, sup = graph.resolve(promoted.state), graph.resolve(goal.sup.state)
    in_sub, in_sup = promoted.environment, goal.sup.environment
    if isinstance(sub.type, Binder):
        opened = Opened(sub.type.name)
        in_sub, in_sup = (Environment({sub.variable: opened}, in_sub), Environment({sup.variable: opened}, in_sup))
    left, right = Closure(sub.children[premise.in_sub], in_sub), Closure(sup.children[premise.in_sup], in_sup)
    if premise.variance is CONTRAVARIANT:
        left, right = right, left
    return Goal(left, right, None if premise.variance is INVARIANT else goal.rule)


def _identity(graph: Graph, closure: Closure) -> Opened | State | None:
    """Which variable a closure is, if it is one."""
    state = graph.resolve(closure.state)
    if state.label is not graph.variable_label:
        return None
    return closure.meaning(state) if state.depth else state
