"""Substitution and β for the checker. Unlike the library's, they count every step, as a file can make them endless."""

from collections.abc import Hashable, Mapping, Sequence

from subtyping.certificates.outlines import Outlines
from subtyping.errors import IllFormed
from subtyping.syntax.names import primed
from subtyping.syntax.types import Application, Binder, Bot, Operator, Top, Type, Var
from subtyping.trampoline import Recursion, run


class Reduction:
    def __init__(self, outlines: Outlines) -> None:
        self._outlines = outlines
        self._copies: dict[Hashable, tuple[Type, Type]] = {}  # the original keeps its identity alive

    def substitute(self, type_: Type, replacements: Mapping[str, Type]) -> Type:
        return run(self._copy(type_, replacements))

    def instantiate(self, binder: Binder, argument: Type) -> list[Type]:
        return [self.substitute(part, {binder.name: argument}) for part in binder.parts()]

    def apply(self, operator: Type, arguments: Sequence[Type]) -> Type:
        return run(self._applied(operator, arguments))

    def _copy(self, node: Type, replacements: Mapping[str, Type]) -> Recursion[Type]:
        self._outlines.spend(1 + len(replacements))
        replacements = {name: new for name, new in replacements.items() if name in node.free}
        if not replacements or isinstance(node, Var):
            return next(iter(replacements.values()), node)
        key = id(node), *[(name, self._outlines.of(new)) for name, new in replacements.items()]
        if key not in self._copies:
            if isinstance(node, Binder):  # renamed, if it would capture a variable of a replacement
                name = primed(node.name, node.free, *[new.free for new in replacements.values()])
                replacements |= {node.name: Var(name)} if name != node.name else {}
            parts = []
            for part in node.parts():
                parts.append((yield self._copy(part, replacements)))
            if isinstance(node, Application):
                copy = yield self._applied(parts[0], parts[1:])
            else:
                copy = node.renamed(name, parts) if isinstance(node, Binder) else node.with_parts(parts)
            self._copies[key] = copy, node
        return self._copies[key][0]

    def _applied(self, operator: Type, arguments: Sequence[Type]) -> Recursion[Type]:
        self._outlines.spend(len(arguments))
        for argument in arguments:
            match operator:
                case Operator(name, body):
                    operator = yield self._copy(body, {name: argument})
                case Var() | Application():
                    self._outlines.spend(len(operator.parts()))
                    variable, *earlier = operator.parts() or [operator]
                    assert isinstance(variable, Var)
                    operator = variable(*earlier, argument)
                case _ if not isinstance(operator, Top | Bot):  # which are operators of every kind
                    raise IllFormed("a type that is no operator is given an argument")
        return operator
