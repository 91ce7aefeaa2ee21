"""Trees, automata and derivations are for the paper's types. This says so of any other."""

from collections.abc import Mapping

from subtyping.errors import NotCovered, NotRegular
from subtyping.syntax.claims import first_uncovered
from subtyping.syntax.names import stem
from subtyping.syntax.substitution import unfold_once
from subtyping.syntax.types import Application, Bounded, Named, Operator, Type, Var, is_higher_order


def require_covered(*types: Type, bounds: Mapping[str, Type] | None = None) -> None:
    """Less than `require_regular`: what even certificates need."""
    if what := first_uncovered(types, bounds or {}):
        raise NotCovered(what)


def require_regular(construction: str, *types: Type, bounds: Mapping[str, Type] | None = None) -> None:
    require_covered(*types, bounds=bounds)
    pending = list(types)
    seen: dict[int, Type] = {}
    while pending:
        node = pending.pop()
        if id(node) in seen:
            continue
        seen[id(node)] = node
        match node:
            case Named(definition) if definition.growing:
                raise NotRegular(construction, f"`{definition.name}` recurs at ever new arguments")
            case Named(definition, arguments):
                pending += [unfold_once(node)] if is_higher_order(node) else [definition.body, *arguments]
            case Application(Var(name)) | Bounded(name, Operator()):
                raise NotRegular(construction, f"`{stem(name)}` is an operator variable")
            case Operator():
                raise NotRegular(construction, f"`{node}` is an operator")
            case Var(name) if bounds and name in bounds:
                pending.append(bounds[name])
            case _:
                pending += node.parts()
