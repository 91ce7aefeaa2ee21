"""What variables and classes stand below. The search, the solver and the joins promote and open binders here."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count

from subtyping.beyond.budget import COST_OF_A_GOAL, Budget, size
from subtyping.beyond.hierarchy import Hierarchy
from subtyping.rules import Rule
from subtyping.syntax.kinds import head_variable, kind_under
from subtyping.syntax.names import FRESH_MARK, stem
from subtyping.syntax.substitution import apply, instantiate, unfold
from subtyping.syntax.types import TOP, Application, Binder, Bounded, Exists, Kind, Type, Var, top_of

_FRESH_NUMBERS = count(1)  # for all deciders, as a type made under one may be given to another


def fresh_variable(name: str) -> Var:
    return Var(f"{stem(name)}{FRESH_MARK}{next(_FRESH_NUMBERS)}")


class Endless(Exception):
    """The promotions go round these variables for ever, with new arguments, and never reach a constructor."""

    def __init__(self, circle: set[Var]) -> None:
        self.circle = circle


class Context:
    """`outside` gives the bound of a variable that was not opened here, if it has one."""

    def __init__(self, outside: Callable[[str], Type | None], hierarchy: Hierarchy) -> None:
        self.opened: dict[str, Type] = {}
        self.hierarchy = hierarchy
        self._outside = outside

    def bound_of(self, name: str) -> Type:
        return self.opened.get(name) or self._outside(name) or TOP

    def kind(self, type_: Type) -> Kind:
        return kind_under(self.bound_of, type_)

    def fresh(self, name: str, bound: Type = TOP) -> Var:
        variable = fresh_variable(name)
        self.opened[variable.name] = bound
        return variable

    def open(self, sub: Binder, sup: Binder, rule: Rule | None) -> tuple[Var, Sequence[Type], Sequence[Type]]:
        """One new variable, and the parts of both binders at it."""
        variable = self.fresh(sub.name)
        in_sub, in_sup = instantiate(sub, variable), instantiate(sup, variable)
        if isinstance(sub, Bounded):
            tighter = (in_sub if isinstance(sub, Exists) else in_sup)[0]
            self.opened[variable.name] = top_of(self.kind(tighter)) if rule is Rule.TOP else tighter
        elif kind := self.kind(sub):
            self.opened[variable.name] = top_of(kind[0])
        return variable, in_sub, in_sup

    def promotions(self, type_: Type, budget: Budget, *, for_ever: bool = False) -> Iterator[Type]:
        """`X` becomes its bound, and `M S` M's bound applied to S, and so on. A circle proves nothing, and ends in Top.

        Raises `Endless`, unless `for_ever`. No one chain may spend more than it leaves, so others have their turn.
        """
        passed, times, spent = set[Type](), dict[str, int](), 0
        while variable := head_variable(head := unfold(type_)):
            if head in passed:
                yield TOP
                return
            passed.add(head)
            times[variable.name] = times.get(variable.name, 0) + 1
            if times[variable.name] == 2 and not for_ever:
                self._require_an_end(variable(*[TOP] * len(head.parts()[1:])))
            type_ = self._promoted(head)
            if times[variable.name] > 1:
                spent += (steps := COST_OF_A_GOAL + size(type_) // COST_OF_A_GOAL)
                budget.spend(steps, f"the arguments of `{stem(variable.name)}`", keep=spent)
            yield type_

    def _promoted(self, head: Type) -> Type:
        variable, *arguments = head.parts() if isinstance(head, Application) else [head]
        assert isinstance(variable, Var)
        return apply(self.bound_of(variable.name), arguments)

    def _require_an_end(self, use: Type) -> None:
        """The variable has come back once. If it does so with Top for its arguments, they played no part in that."""
        head, circle = use, set[Var]()
        while (variable := head_variable(head := unfold(self._promoted(head)))) is not None:
            circle.add(variable)
            if variable == head_variable(use):
                raise Endless(circle)
