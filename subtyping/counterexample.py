"""Why a judgement fails, as data."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import attrs

from subtyping.rules import Position, Problem
from subtyping.signatures import Signature, part_of_signature
from subtyping.syntax.names import stem
from subtyping.syntax.printing import printer
from subtyping.syntax.substitution import unfold
from subtyping.syntax.types import TOP, Applied, Base, Constructor, Type, Var, Variance

Show: TypeAlias = Callable[[Type], str]


@attrs.frozen
class Promotion:
    """The subtype was `variable`, and was replaced by its bound; or it was a class, and was replaced by an ancestor."""

    variable: Type
    bound: Type


@attrs.frozen
class Step:
    """One step into both types, taken after the subtype was promoted by `promotions`.

    `label` names a field or a case, or numbers a parameter or a member. `change` is the variance of this step alone
    and `variance` that of the path so far. `constructor` is the supertype's outermost constructor.
    """

    position: Position
    label: str
    change: Variance
    variance: Variance
    constructor: str
    promotions: tuple[Promotion, ...] = ()

    def __str__(self) -> str:
        match self.position:
            case "field" | "case":
                return f"{self.position} `{self.label}`"
            case "parameter":
                number = self.label.partition(" ")[0]
                own = number.isdecimal() and part_of_signature(self.constructor, int(number))
                return own or f"parameter {self.label} of `{self.constructor}`"
            case "member":
                return f"member {self.label} of the {self.constructor}"
            case "direction" if self.change is Variance.CONTRAVARIANT:
                return "the check that the second is below the first"
            case "direction":
                return "the check that the first is below the second"
            case "argument" | "result":
                return f"the {self.position}"
        return f"the {self.position} of `{self.constructor}`"

    @property
    def why(self) -> str | None:
        """The reason for the change of variance, if there is one."""
        match self.change, self.position:
            case _, "direction":
                return "equality becomes subtyping: with a union or an intersection, each must be below the other"
            case Variance.COVARIANT, _:
                return None
            case Variance.CONTRAVARIANT, "argument":
                return "the direction flips: a function must accept every argument that its supertype accepts"
            case Variance.CONTRAVARIANT, "contents":
                return "the direction flips: a `Sink` must accept all that its supertype accepts"
            case Variance.CONTRAVARIANT, "bound":
                return "the direction flips: an `All` must accept every type that its supertype accepts"
            case Variance.CONTRAVARIANT, _:
                return "the direction flips: the parameter is contravariant"
            case _, "field":
                return "the types must be equal: an updatable field is both read and written"
            case _, "contents":
                return "the types must be equal: a `Ref` is both read and written"
            case _, "bound":
                return "the types must be equal: the Kernel rule compares quantifiers only with equal bounds"
        return "the types must be equal: the parameter is invariant"


@attrs.frozen
class Counterexample:
    """At the end of `path`, a shortest one, `sub` is not a subtype of `sup`, even after `promotions`.

    Where `variance` is invariant, the two are not equal. `label` is the field or case at fault, if one is.
    Where there was a choice, each of the `alternatives` says, from there on, why one way fails.
    """

    path: tuple[Step, ...]
    sub: Type
    sup: Type
    variance: Variance
    problem: Problem
    label: str = ""
    promotions: tuple[Promotion, ...] = ()
    # Left out of `==` and `repr`, which would recurse as deep as choices are nested.
    alternatives: "tuple[Counterexample, ...]" = attrs.field(default=(), eq=False, repr=False)

    @property
    def reason(self) -> str:
        show = printer()
        if isinstance(unfold(self.sup), Base | Applied) or self.has_namesakes:
            show(self.sub), show(self.sup)  # so that a name is primed as it is in the whole text
        return self.reason_in(show)

    def reason_in(self, show: Show) -> str:
        """The reason, for a message whose types `show` writes."""
        equal = self.variance is Variance.INVARIANT
        sub, sup = ("the first", "the second") if equal else ("the subtype", "the supertype")
        match self.problem:
            case "missing-field" | "missing-case":
                return f"{sub} has no {self.problem.removeprefix('missing-')} `{self.label}`"
            case "extra-field" | "extra-case":
                return f"{sup} has no {self.problem.removeprefix('extra-')} `{self.label}`"
            case "updatable":
                return f"field `{self.label}` is updatable in {'only one' if equal else 'the supertype only'}"
            case "own-rule":
                return self.label
            case "alternatives":
                return "no alternative fits"
            case "kinds":
                return "their variables have different kinds"
        left, right = unfold(self.sub), unfold(self.sup)
        if namesake := self._namesake():
            names, natures = ([describe(side, show) for side in (namesake, right)] for describe in (_name, _nature))
            if natures[0] == natures[1]:
                return f"`{names[0]}` and `{names[1]}` have one name, but were made differently"
            return f"`{names[0]}` is {natures[0]}, and `{names[1]}` is {natures[1]}"
        if self.problem == "variables":
            return "they are different types" if equal else "no chain of bounds leads from one to the other"
        if self.problem == "classes" or (_is_class(left) and _is_class(right) and not equal):
            return f"the subtype does not inherit from `{_name(right, show) if _is_class(right) else self.label}`"
        if isinstance(left, Base) and isinstance(right, Base):
            return "they are different base types"
        if isinstance(left, Applied) and isinstance(right, Applied):
            are_signatures = isinstance(left.constructor, Signature) and isinstance(right.constructor, Signature)
            return "their parameters differ" if are_signatures else "their constructors differ"
        return (
            "they are different types" if _is_class(left) and _is_class(right) else "they are different kinds of type"
        )

    @property
    def has_namesakes(self) -> bool:
        """Whether the clash is of two things with one name, at least one of them a host's."""
        return self._namesake() is not None

    def _namesake(self) -> Type | None:
        """The subtype, or what is above it, if it has only its name in common with the supertype."""
        if self.problem not in ("constructors", "classes", "variables") or not (wanted := _symbol(unfold(self.sup))):
            return None
        heads = [unfold(each) for each in (self.sub, *[promotion.bound for promotion in self.promotions])]
        for head in [above for each in heads for above in (each.ancestors() if isinstance(each, Base) else [each])]:
            own = _symbol(head)
            is_a_hosts = not (isinstance(own, Var) and isinstance(wanted, Var))
            if own and is_a_hosts and stem(own.name) == stem(wanted.name) and own != wanted:
                return head
        return None

    def furthest(self) -> "Counterexample":
        """With each choice replaced by the alternative that got furthest, and the paths joined.

        It ends at a choice only if no alternative of that choice got anywhere.
        """
        progress: dict[int, int] = {}
        pending = [self]
        while pending:
            if missing := [each for each in pending[-1].alternatives if id(each) not in progress]:
                pending += missing
                continue
            found = pending.pop()
            # To fail for a field or by a rule, two types must at least be of one kind. That is half a step.
            at_the_end = found.problem not in ("constructors", "variables", "classes", "alternatives")
            steps = sum(step.position not in ("member", "direction") for step in found.path)
            progress[id(found)] = 2 * steps + max([at_the_end, *[progress[id(each)] for each in found.alternatives]])
        path, found = list(self.path), self
        while (best := max(found.alternatives, key=lambda each: progress[id(each)], default=None)) and progress[
            id(best)
        ]:
            path += best.path
            found = best
        return self if found is self else attrs.evolve(found, path=tuple(path))

    def text(self, show: Show) -> str:
        """What `str` gives, with the types as `show` writes them."""
        text = self._clash(self.path, show)
        if (last := self.furthest()) is not self:
            text += f"; for the nearest, {last._clash(last.path[len(self.path) :], show)}"
        return text

    def _clash(self, path: Sequence[Step], show: Show) -> str:
        where = "".join(f"in {step}, " for step in path)
        relation = "equal to" if self.variance is Variance.INVARIANT else "a subtype of"
        return f"{where}`{show(self.sub)}` is not {relation} `{show(self.sup)}`: {self.reason_in(show)}"

    def __str__(self) -> str:
        return self.text(printer())


def no_solution_text(counterexample: Counterexample, unknown: str | None, lower: Type, upper: Type) -> str:
    show = printer()
    if not unknown:
        return counterexample.text(show)
    between = f"`{show(Var(unknown))}` must be at least `{show(lower)}` and at most `{show(upper)}`"
    return f"{between}, but {counterexample.text(show)}"


def _is_class(head: Type) -> bool:
    return isinstance(head, Base) or (isinstance(head, Applied) and not head.constructor.has_own_rule)


def _symbol(head: Type) -> Base | Var | Constructor | None:
    return head.constructor if isinstance(head, Applied) else head if isinstance(head, Base | Var) else None


def _name(head: Type, show: Show) -> str:
    """Without its arguments."""
    count = len(head.parts())
    return show(head.with_parts([TOP] * count)).removesuffix(" Top" * count) if count else show(head)


def _nature(head: Type, show: Show) -> str:
    match head:
        case Base(_, supertypes):
            above = " and ".join(f"`{show(each)}`" for each in supertypes)
            return f"a base type made below {above}" if above else "a base type made with no supertypes"
        case Applied(Constructor(_, variances)):
            signs = "".join(variances)
            return f"a constructor with the variances `{signs}`" if signs else "a constructor with no parameters"
    return "a variable"
