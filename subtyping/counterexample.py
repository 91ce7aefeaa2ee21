"""Why a judgement fails, as data."""

import attrs

from subtyping.rules import Position, Problem
from subtyping.syntax.types import Type, Variance


@attrs.frozen
class Promotion:
    """The subtype was `variable`, and was replaced by its bound; or it was a class, and was replaced by an ancestor."""

    variable: Type
    bound: Type


@attrs.frozen
class Step:
    """One step into both types, taken after the subtype was promoted by `promotions`.

    `label` names a field or a case, or numbers a parameter. `change` is the variance of this step alone and
    `variance` that of the path so far. `constructor` is the supertype's outermost constructor.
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
                return f"parameter {self.label} of `{self.constructor}`"
            case "argument" | "result":
                return f"the {self.position}"
        return f"the {self.position} of `{self.constructor}`"

    @property
    def why(self) -> str | None:
        """The reason for the change of variance, if there is one."""
        match self.change, self.position:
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
    alternatives: "tuple[Counterexample, ...]" = ()

    @property
    def reason(self) -> str:
        equal = self.variance is Variance.INVARIANT
        sub, sup = ("the first", "the second") if equal else ("the subtype", "the supertype")
        match self.problem:
            case "missing-field" | "missing-case":
                return f"{sub} has no {self.problem.removeprefix('missing-')} `{self.label}`"
            case "extra-field" | "extra-case":
                return f"{sup} has no {self.problem.removeprefix('extra-')} `{self.label}`"
            case "updatable":
                return f"field `{self.label}` is updatable in {'only one' if equal else 'the supertype only'}"
            case "classes":
                return f"the subtype does not inherit from `{self.label}`"
            case "own-rule":
                return self.label
            case "alternatives":
                return "no alternative fits"
            case "kinds":
                return "their variables have different kinds"
            case "variables":
                return "they are different types" if equal else "no chain of bounds leads from one to the other"
        return "they are different kinds of type"

    def __str__(self) -> str:
        where = "".join(f"in {step}, " for step in self.path)
        relation = "equal to" if self.variance is Variance.INVARIANT else "a subtype of"
        return f"{where}`{self.sub}` is not {relation} `{self.sup}`: {self.reason}"
