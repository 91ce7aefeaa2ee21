"""Arguments that grow never repeat, so `F S <: G T` is not unfolded: `F α <: G β` is asked in its place, once.

α and β are *parameters*. A goal that only they can settle is a *need* of that question, and each goal that asked it
takes the needs on, with its own arguments. If a parameter only ever meets a parameter or a fixed type, there are
finitely many. With F and G the same, they are the ways in which the parameter occurs.

An operator can have a parameter too. How `M S` is related to `M T` depends only on M's variances, so the question
is asked once for each of the finitely many that M can have. And `F M` is itself such an operator.
"""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

from subtyping.beyond.context import Context
from subtyping.beyond.growth import shortest
from subtyping.beyond.matching import Matcher
from subtyping.beyond.outcomes import Goal, Match, Need, Outcome, Split, holds
from subtyping.beyond.refutation import THROUGH_AN_OPERATOR
from subtyping.beyond.renaming import Renaming
from subtyping.rules import Premise, Rule
from subtyping.syntax.kinds import expanded, head_variable
from subtyping.syntax.names import FRESH_MARK
from subtyping.syntax.substitution import apply, substitute, unfold
from subtyping.syntax.types import Application, Combination, Named, Type, Var, Variance, operator_of, top_of
from subtyping.variances import Variances, operator_variances


class Generality(IntEnum):
    """How much a search leaves out. Each level ends some searches, but can hide that growth has stopped."""

    TYPES = 0  # they get parameters
    OPERATORS = 1  # so do they
    ABBREVIATIONS = 2  # and one that is given the same operators on both sides is not unfolded at all


class Question(NamedTuple):
    """Its `variables` are its parameters, and the operator variables from outside, which keep their bounds."""

    variables: Collection[str] = ()
    parameters: Mapping[str, Variances] = {}

    def match(self, matcher: Matcher, goal: Goal, mentioned: Sequence[str]) -> Outcome:
        """`mentioned` are the variables that the goal leads to. A need's subtype is the last of its `promoted`."""
        found = matcher.match(goal, self.parameters)
        if not any(name in self.variables for name in mentioned):
            return found
        # A path names a member by its place, and arguments that are unions themselves would shift that.
        has_members = matcher.explains and any(isinstance(unfold(x), Combination) for x in (*found.promoted, goal.sup))
        if isinstance(found, Split) or (has_members and not holds(found)):
            return Need([goal.sub])
        if isinstance(found, Match):
            return found
        # Promote past all that the supertype cannot be, so that bounds do not pile up in the needs.
        sup, promoted = unfold(goal.sup), list(found.promoted)
        is_open = (wanted := head_variable(sup)) is not None and wanted.name in self.parameters
        for index, each in enumerate(promoted):
            variable = head_variable(unfold(each))
            if variable and (variable == wanted or (is_open and self._may_be(sup, variable, matcher.context))):
                del promoted[index + 1 :]
                break
        sub = unfold(promoted[-1])
        if wanted and is_open and wanted == head_variable(sub):
            return Match(
                promoted, sub, sup, _through(enumerate(self.parameters[wanted.name][: len(sub.parts()) - 1], 1))
            )
        return Need(promoted)

    def _may_be(self, sup: Type, variable: Var, context: Context) -> bool:
        """A parameter may stand for a variable that is older than it. `α X` may also be X."""
        is_older = variable.name in self.variables or variable.name not in context.opened
        return is_older or variable.name in sup.free


class Generalisation:
    """A goal with a placeholder for each argument that may grow. `sources` are the sides that have such arguments."""

    def __init__(self, context: Context, renaming: Renaming, asker: Question, rule: Rule | None) -> None:
        self.arguments: dict[str, Type] = {}
        self.has_operators = False
        self.is_exact = True  # whether all that the variances of its operators ask for is really needed
        self._context, self._renaming, self._asker, self._rule = context, renaming, asker, rule
        self._variances: dict[str, Variances] = {}
        self._nameless = Renaming({}, lists_all=True)
        self._operators: dict[Hashable, Var] = {}

    def of(self, source: Type, operators_too: bool) -> Type:
        parts = list(source.parts())
        is_applied = isinstance(source, Application)
        for index in source.definition.growing if isinstance(source, Named) else range(is_applied, len(parts)):
            self.has_operators |= (is_operator := bool(self._context.kind(parts[index])))
            if operators_too or not is_operator:
                parts[index] = self._placeholder(parts[index])
            else:
                parts[index] = self._simplified(parts[index])
        return source.with_parts(parts)

    def _placeholder(self, argument: Type) -> Var:
        """Operators that are written alike share one."""
        if not (kind := self._context.kind(argument)):
            placeholder = self._context.fresh("α")
        else:
            if (written := self._written(argument)) not in self._operators:
                self._operators[written] = self._context.fresh("α", top_of(kind))
            placeholder = self._operators[written]
            self._variances[placeholder.name] = self._variances_of(expanded(argument, kind))
        self.arguments[placeholder.name] = argument
        return placeholder

    def _simplified(self, operator: Type) -> Type:
        """An operator that only hands on its argument, or ignores it, may have stopped growing."""
        variables = _variables(len(kind := self._context.kind(operator)))
        return operator_of(variables, kind, shortest(apply(operator, variables)))

    def _written(self, operator: Type) -> Hashable:
        number, variables = self._nameless.outline(self._simplified(operator))
        return number, *variables

    def _variances_of(self, operator: Type) -> Variances:
        found, is_exact = operator_variances(operator, self._rule or Rule.KERNEL, self._asker.parameters)
        self.is_exact &= is_exact
        return found

    def by_variances(self, sub: Type | None, sup: Type | None) -> Match | None:
        """For one abbreviation, at the same operators on both sides."""
        if not (isinstance(sub, Named) and isinstance(sup, Named) and sub.definition is sup.definition):
            return None
        variables, parts = _variables(len(sub.arguments)), list(sub.arguments)
        for index, kind in enumerate(sub.definition.kinds):
            if not kind:
                parts[index] = variables[index]
            elif self._written(parts[index]) != self._written(sup.arguments[index]):
                return None
        found = self._variances_of(operator_of(variables, ((),) * len(parts), sub.with_parts(parts)))
        return Match([sub], sub, sup, _through(enumerate(found)))

    def key(self, sub: Type, sup: Type) -> tuple[Hashable, dict[str, Variances | None]]:
        """What goals with one question share; and each variable with its variances, or None if it is no parameter."""
        key, names = self._renaming.key((sub, sup), lambda _: True, lambda name: bool(self._context.kind(Var(name))))
        found = {
            name: self._variances.get(name, self._asker.parameters.get(name)) if self._context.kind(Var(name)) else ()
            for name in names
        }
        return (self._rule, key, *found.values()), found


def _variables(count: int) -> list[Var]:
    return [Var(f"{FRESH_MARK}{index}") for index in range(count)]


def _through(variances: Iterable[tuple[int, Sequence[Variance]]]) -> list[Premise]:
    return [Premise(THROUGH_AN_OPERATOR, way, index, index) for index, ways in variances for way in ways]


def copies(
    context: Context, names: Sequence[str], bounded: Sequence[str], meanings: Mapping[str, Type]
) -> dict[str, Var]:
    """A new variable for each name. Those of `bounded` keep their bounds, with `meanings` put into them."""
    new = {name: context.fresh(name) for name in names}
    meanings = {**meanings, **new}
    context.opened.update({new[name].name: substitute(context.opened[name], meanings) for name in bounded})
    return new
