"""What the searches for derivations share: names, a budget, and the small steps that glue a derivation."""

from collections.abc import Sequence
from itertools import count
from typing import TypeAlias

from subtyping.certificates.counted import CountedTypes, Outline
from subtyping.errors import Meter
from subtyping.proofs.derivation import MAX_TYPE_WORK, TYPE_WORK, Derivation
from subtyping.rules import CONTRAVARIANT, INVARIANT, Mismatch, Rule, premises, shape_of
from subtyping.syntax.quoting import variable_name
from subtyping.syntax.substitution import instantiate, unfold_once
from subtyping.syntax.types import Binder, Rec, Type, Var

_TYPE_WORK_FOR_A_STEP = 100

Key: TypeAlias = tuple[Outline, Outline]
Subgoal: TypeAlias = tuple[Type, Type, bool]  # the sides of a premise, and whether they must be equal


class Workspace:
    def __init__(self, budget: int) -> None:
        self.spend = Meter("steps in the search for a derivation", budget).spend
        self.types = CountedTypes(TYPE_WORK, max(MAX_TYPE_WORK, _TYPE_WORK_FOR_A_STEP * budget))
        self.in_use: set[str] = set()  # the question's variables, and those opened on the way to here
        self._held: dict[str, list[str]] = {}
        self._instances: dict[tuple[int, str], tuple[Binder, Sequence[Type]]] = {}

    def key(self, left: Type, right: Type) -> Key:
        return self.types.outline(left), self.types.outline(right)

    def fresh(self, wanted: str) -> str:
        """A name that is in use until the caller discards it."""
        wanted = variable_name(wanted)
        held = self._held.setdefault(wanted, [])
        while held and held[-1] not in self.in_use:
            held.pop()
        # A path can be long, so the search for a name starts after those that the path holds.
        names = (f"{wanted}'{number}" if number > 1 else wanted + "'" * number for number in count(len(held)))
        name = next(name for name in names if name not in self.in_use)
        held.append(name)
        self.in_use.add(name)
        return name

    def open(self, left: Type, right: Type, rule: Rule | None) -> tuple[str | None, list[Subgoal]]:
        """The premises for two types whose constructors match. Binders are opened at one fresh variable."""
        if not (isinstance(left, Binder) and isinstance(right, Binder)):
            return None, subgoals(left, right, rule, left.parts(), right.parts())
        name = self.fresh(left.name)
        return name, subgoals(left, right, rule, self._instance(left, name), self._instance(right, name))

    def _instance(self, binder: Binder, name: str) -> Sequence[Type]:
        """Many paths open one binder at one name. The binder is kept alive, as its identity is the key."""
        if (id(binder), name) not in self._instances:
            self._instances[id(binder), name] = binder, instantiate(binder, Var(name))
        return self._instances[id(binder), name][1]

    def close(self, name: str | None) -> None:
        self.in_use.discard(name)

    def unrolled(self, type_: Type) -> tuple[Type, Derivation | None]:
        """The type without a `Rec` at the top, and why they are equal. None stands for "the very same"."""
        steps = []
        while isinstance(type_, Rec):
            self.spend()
            steps.append(Derivation("EQROLL", type_, unfold_once(type_)))
            type_ = steps[-1].right
        return type_, chain(*steps)


def subgoals(
    left: Type, right: Type, rule: Rule | None, lefts: Sequence[Type], rights: Sequence[Type]
) -> list[Subgoal]:
    """What `left <: right` needs of their parts; or, with no rule, `left == right`. Bounds come first."""
    needed = premises(shape_of(left), shape_of(right), rule)
    assert not isinstance(needed, Mismatch)
    return [
        (rights[j], lefts[i], False) if variance is CONTRAVARIANT else (lefts[i], rights[j], variance is INVARIANT)
        for _, variance, i, j in needed
    ]


def chain(*steps: Derivation | None) -> Derivation | None:
    """The steps one after another, by EQTRANS or STTRANS."""
    result = None
    for step in reversed(steps):
        if step and result:
            result = Derivation("EQTRANS" if step.is_equality else "STTRANS", step.left, result.right, (step, result))
        else:
            result = step or result
    return result


def reverse(step: Derivation | None) -> Derivation | None:
    return step and Derivation("EQSYM", step.right, step.left, (step,))


def weaken(step: Derivation | None) -> Derivation | None:
    return step and Derivation("STREF", step.left, step.right, (step,))
