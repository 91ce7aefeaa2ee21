"""What the searches for derivations share: names, a budget, and the small steps that glue a derivation."""

from collections.abc import Sequence
from itertools import count

from subtyping.errors import LimitReached
from subtyping.proofs.derivation import Derivation
from subtyping.proofs.nameless import Nameless
from subtyping.syntax.names import stem
from subtyping.syntax.quoting import name_text
from subtyping.syntax.substitution import instantiate, unfold_once
from subtyping.syntax.types import Binder, Exists, Forall, Rec, Ref, SelfType, Type, Var

_RULE_WORDS: dict[type, str] = {Forall: "ALL", Exists: "SOME", SelfType: "SELF", Ref: "CELL"}


class Workspace:
    def __init__(self, budget: int) -> None:
        self.key = Nameless().of
        self.in_use: set[str] = set()  # the question's variables, and those opened on the way to here
        self._held: dict[str, list[str]] = {}
        self._instances: dict[tuple[int, str], tuple[Binder, Sequence[Type]]] = {}
        self._budget = budget
        self._spent = 0

    def spend(self) -> None:
        self._spent += 1
        if self._spent > self._budget:
            raise LimitReached("steps in the search for a derivation", self._budget)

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

    def open(self, left: Type, right: Type) -> tuple[str | None, Sequence[Type], Sequence[Type]]:
        """The parts of two types of one constructor. Binders are opened at one fresh variable."""
        if not (isinstance(left, Binder) and isinstance(right, Binder)):
            return None, left.parts(), right.parts()
        name = self.fresh(left.name)
        return name, self._instance(left, name), self._instance(right, name)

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


def variable_name(wanted: str) -> str:
    """Without primes, and neither a keyword nor anything else that needs quotes."""
    name = stem(wanted).partition("'")[0]
    return name if name_text(name) == name else "X"


def rule_for(prefix: str, type_: Type) -> str:
    return prefix + _RULE_WORDS.get(type(type_), type(type_).__name__.upper())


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
