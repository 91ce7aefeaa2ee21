"""Which abbreviations of a group have infinitely many different subtrees, because their arguments grow."""

from collections.abc import Callable, Collection, Hashable, Sequence

from subtyping.rules import Rule
from subtyping.syntax.kinds import head_variable, is_variable
from subtyping.syntax.names import stem
from subtyping.syntax.substitution import instantiate, unfold, unfold_once
from subtyping.syntax.types import Application, Applied, Binder, Definition, Named, Operator, Rec, Type, Var, top_of
from subtyping.trampoline import Recursion, each, run
from subtyping.variances import variances

_Parameter = tuple[Definition, str]
_Flow = tuple[str, _Parameter, bool]
"""A variable is passed to a parameter, perhaps as a part of something larger."""

_ANYTHING = ""  # what an operator's parameter may be given


def mark_growth(group: Collection[Definition]) -> None:
    """Growth that never shows in the tree is taken out of the bodies, so that a regular type is treated as one."""
    if _mark(group):
        bodies = {definition: run(_pruned(definition.body, {})) for definition in group}
        for definition, body in bodies.items():
            definition.body, definition.instances = body, {}
        _mark(group)


def _mark(group: Collection[Definition]) -> bool:
    growing = _growing(group)
    for definition in group:
        definition.growing = tuple(i for i, name in enumerate(definition.parameters) if (definition, name) in growing)
    return bool(growing)


def source_of(promoted: Sequence[Type], may_grow: Callable[[Type], bool] = lambda _: False) -> Type | None:
    """The first type on the way to a constructor whose arguments may grow, unless it only hands one of them on.

    That is an abbreviation, or an operator variable or a class that is promoted and `may_grow`.
    """
    source: Type | None = None
    for type_ in promoted:
        head = unfold(type_)
        is_promoted = type_ is not promoted[-1] and (isinstance(head, Application) or may_grow(head))
        while True:
            if source and type_ in source.parts():
                source = None
            if not source and (type_.definition.growing if isinstance(type_, Named) else is_promoted and type_ is head):
                source = type_
            if not isinstance(type_, Rec | Named):
                break
            type_ = unfold_once(type_)
    return source


def unfold_regular(type_: Type) -> Type:
    """`unfold`, as far as an abbreviation whose arguments grow."""
    return source_of([type_]) or unfold(type_)


def shortest(type_: Type) -> Type:
    """Without the abbreviations that only lead to it, which could pile up."""
    return head if head_variable(head := unfold(type_)) else unfold_regular(type_)


def name_of(type_: Type) -> Hashable:
    """What a type is an instance of, if that has a name. A question has only finitely many."""
    if isinstance(type_, Named):
        return type_.definition
    if variable := head_variable(type_):
        return stem(variable.name)
    return type_.constructor if isinstance(type_, Applied) else None


def culprit_of(source: Type) -> str:
    name = name_of(source)
    return f"the arguments of `{name.author if isinstance(name, Definition) else getattr(name, 'name', name)}`"


def _growing(group: Collection[Definition]) -> set[_Parameter]:
    """The parameters that flow back to themselves and grow on the way, and all that those flow to."""
    onward: dict[_Parameter, set[_Parameter]] = {}
    growths = set()
    for owner in group:
        body = owner.body
        if isinstance(body, Rec):  # it is unfolded with the use itself for its variable
            [body] = instantiate(body, owner(*map(Var, owner.parameters)))
        for name, target, grows in run(_flows(body, group, {})) if owner.parameters else ():
            for source in owner.parameters if name == _ANYTHING else {name}.intersection(owner.parameters):
                onward.setdefault((owner, source), set()).add(target)
                if grows:
                    growths.add(((owner, source), target))
    growing: set[_Parameter] = set()
    for source_parameter, target in growths:
        if target in growing:
            continue
        reached, pending = {target}, [target]
        while pending:
            new = onward.get(pending.pop(), set()) - reached
            reached |= new
            pending += new
        if source_parameter in reached:
            growing |= reached
    return growing


def _flows(node: Type, group: Collection[Definition], done: dict[int, set[_Flow]]) -> Recursion[set[_Flow]]:
    """A bound variable is new whenever its binder is, so it counts as built from the binder's free variables."""
    if id(node) not in done:
        flows: set[_Flow] = set()
        for part in node.parts():
            flows |= yield _flows(part, group, done)
        if isinstance(node, Named) and node.definition in group:
            for parameter, argument in zip(node.definition.parameters, node.arguments, strict=True):
                flows.update((name, (node.definition, parameter), not is_variable(argument)) for name in argument.free)
        if isinstance(node, Binder):
            own = {flow for flow in flows if flow[0] == node.name}
            sources = [_ANYTHING] if isinstance(node, Operator) else node.free
            flows = (flows - own) | {(name, target, True) for _, target, _ in own for name in sources}
        done[id(node)] = flows
    return done[id(node)]


def _pruned(node: Type, done: dict[int, Type]) -> Recursion[Type]:
    """An equal type, with no argument that is ignored and no abbreviation or `Rec` that does nothing."""
    if id(node) not in done:
        parts = yield from each(_pruned(part, done) for part in node.parts())
        if isinstance(node, Named):
            ways = variances(node.definition, Rule.KERNEL)
            parts = [part if ways[index] else top_of(node.definition.kinds[index]) for index, part in enumerate(parts)]
        pruned = node.with_parts(parts) if parts else node
        if isinstance(pruned, Named) and pruned.definition.head is not None:
            pruned = unfold_once(pruned)
        elif isinstance(pruned, Rec) and pruned.name not in pruned.body.free:
            pruned = pruned.body
        done[id(node)] = pruned
    return done[id(node)]
