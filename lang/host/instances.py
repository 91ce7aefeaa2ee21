"""Python has no type arguments, so one is chosen when the host calls a polymorphic function."""

from subtyping import TOP, Decider, Forall, NotContractive, Rec, Type, substitute
from subtyping.internals import Definition, apply, define_group, kind_of, operator_of, require_contractive


def at_its_bound(quantifier: Forall, decider: Decider) -> Type:
    """The type or operator that is equal to its own bound. Raises `NotContractive` if there is no such operator."""
    name, bound, kind = quantifier.name, quantifier.bound, kind_of(quantifier.bound)
    if not kind:
        try:
            return Rec(name, bound)
        except NotContractive:
            return TOP
    if name not in bound.free:
        return bound
    parameters = [decider.fresh_variable("A") for _ in kind]
    definition = Definition(name, [parameter.name for parameter in parameters], kind)
    operator = operator_of(parameters, kind, definition(*parameters))
    body = apply(substitute(bound, {name: operator}), parameters)
    define_group({definition: body}, recursive=True)
    require_contractive(body)
    return operator
