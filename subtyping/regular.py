"""Trees, automata and derivations are for the paper's types. This says so of any other."""

from collections.abc import Mapping

from subtyping.errors import LimitReached
from subtyping.syntax.names import stem
from subtyping.syntax.substitution import unfold_once
from subtyping.syntax.types import Application, Bounded, Named, Operator, Type, Var, is_higher_order


class NotRegular(LimitReached):
    """A construction of the paper was given a type beyond the paper's. This says nothing about the answer."""

    def __init__(self, construction: str, why: str) -> None:
        super().__init__("types beyond the paper's", 0)
        self.args = (f"{construction} only for the paper's regular types, and {why}",)


def require_regular(construction: str, *types: Type, bounds: Mapping[str, Type] | None = None) -> None:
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
