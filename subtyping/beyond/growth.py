"""Which abbreviations of a group have infinitely many different subtrees, because their arguments grow."""

from collections.abc import Collection

from subtyping.rules import Rule
from subtyping.syntax.substitution import unfold, unfold_once
from subtyping.syntax.types import Application, Binder, Definition, Named, Operator, Rec, Type, Var, top_of
from subtyping.trampoline import Recursion, run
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


def unfold_regular(type_: Type) -> Type:
    """`unfold`, as far as an abbreviation whose arguments grow."""
    head = unfold(type_)
    while type_ is not head and not (isinstance(type_, Named) and type_.definition.growing):
        assert isinstance(type_, Rec | Named)
        type_ = unfold_once(type_)
    return type_


def _growing(group: Collection[Definition]) -> set[_Parameter]:
    """The parameters that flow back to themselves and grow on the way, and all that those flow to."""
    onward: dict[_Parameter, set[_Parameter]] = {}
    growths = set()
    for owner in group:
        for name, target, grows in run(_flows(owner.body, group, {})) if owner.parameters else ():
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
                flows.update((name, (node.definition, parameter), not _is_variable(argument)) for name in argument.free)
        if isinstance(node, Binder):
            own = {flow for flow in flows if flow[0] == node.name}
            sources = [_ANYTHING] if isinstance(node, Operator) else node.free
            flows = (flows - own) | {(name, target, True) for _, target, _ in own for name in sources}
        done[id(node)] = flows
    return done[id(node)]


def _is_variable(argument: Type) -> bool:
    """By η, `lambda X. M X` is one."""
    parameters = []
    while isinstance(argument, Operator):
        parameters.append(Var(argument.name))
        argument = argument.body
    if isinstance(argument, Application):
        return list(argument.arguments) == parameters and argument.operator not in parameters
    return isinstance(argument, Var) and not parameters


def _pruned(node: Type, done: dict[int, Type]) -> Recursion[Type]:
    """An equal type, with no argument that is ignored and no abbreviation or `Rec` that does nothing."""
    if id(node) not in done:
        parts = []
        for part in node.parts():
            parts.append((yield _pruned(part, done)))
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
