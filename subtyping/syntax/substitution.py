"""Substitution, and the unfolding of recursive types and abbreviations."""

from collections.abc import Mapping, Sequence

from subtyping.syntax.names import primed
from subtyping.syntax.types import Binder, Named, Rec, Type, Var
from subtyping.trampoline import Recursion, run


def substitute(type_: Type, replacements: Mapping[str, Type]) -> Type:
    """Replace free variables, capturing none. Only the parts that mention them are copied."""
    relevant = _relevant(type_, replacements)
    if not relevant:
        return type_
    if isinstance(type_, Var):
        return relevant[type_.name]
    return run(_copy(type_, relevant, {}))


def instantiate(binder: Binder, argument: Type) -> Sequence[Type]:
    """The parts of a binder, with `argument` for its variable."""
    if isinstance(argument, Var) and argument.name == binder.name:
        return binder.parts()
    return [substitute(part, {binder.name: argument}) for part in binder.parts()]


def unfold(type_: Type) -> Type:
    """An equal type that is neither a `Rec` nor an abbreviation at the top."""
    while isinstance(type_, Rec | Named):
        type_ = unfold_once(type_)
    return type_


def unfold_once(type_: Rec | Named) -> Type:
    """One step of `unfold`. Results are kept, so unfolding for ever meets only finitely many nodes."""
    if not hasattr(type_, "_unfolded"):
        unfolded = instantiate(type_, type_)[0] if isinstance(type_, Rec) else _instance(type_)
        object.__setattr__(type_, "_unfolded", unfolded)
    return type_._unfolded


def _instance(use: Named) -> Type:
    definition = use.definition
    if definition.head is not None:
        return use.arguments[definition.head]
    instance = definition.instances.get(use.arguments)
    if instance is None:
        instance = substitute(definition.body, dict(zip(definition.parameters, use.arguments, strict=True)))
        if isinstance(definition.body, Rec) and isinstance(instance, Rec):
            # The parts of `Counter = Rec P. {inc:Unit -> P}` should say `Counter`.
            [instance] = instantiate(instance, use)
        instance = definition.instances.setdefault(use.arguments, instance)
    return instance


def _relevant(node: Type, replacements: Mapping[str, Type]) -> dict[str, Type]:
    free = node.free
    if len(free) < len(replacements):
        return {name: replacements[name] for name in free if name in replacements}
    return {name: new for name, new in replacements.items() if name in free}


_Copies = dict[tuple[object, ...], tuple[Type, object]]


def _copy(node: Type, replacements: dict[str, Type], copies: _Copies) -> Recursion[Type]:
    """`node` with `replacements`, all of which are free in it."""
    fresh = None
    if isinstance(node, Binder):
        incoming = [new.free for new in replacements.values()]
        if any(node.name in names for names in incoming):
            fresh = primed(node.name, node.free, *incoming)
            replacements = {**replacements, node.name: Var(fresh)}
    parts = []
    for part in node.parts():
        relevant = _relevant(part, replacements)
        if not relevant:
            parts.append(part)
        elif isinstance(part, Var):
            parts.append(relevant[part.name])
        else:
            key = (id(part), *relevant, *map(id, relevant.values()))
            if key not in copies:
                # Holding on to `relevant` keeps the identities in the key from being reused.
                copies[key] = (yield _copy(part, relevant, copies)), relevant
            parts.append(copies[key][0])
    return node.renamed(fresh, parts) if fresh and isinstance(node, Binder) else node.with_parts(parts)
