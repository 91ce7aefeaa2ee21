"""The text of the types in an outline. Nothing is cut: an abbreviation keeps its name, and a long part is given one."""

import sys
from collections.abc import Iterator, Sequence

from subtyping.proofs.derivation import Proof
from subtyping.proofs.outline import Step
from subtyping.proofs.workspace import variable_name
from subtyping.proofs.written import meaning
from subtyping.syntax.claims import Claim
from subtyping.syntax.names import primed
from subtyping.syntax.substitution import substitute
from subtyping.syntax.types import Applied, Base, Binder, Definition, Named, Operator, Type, Var, nodes
from subtyping.trampoline import Recursion, run

_NODES_IN_A_TYPE = 30


class Wording:
    """To the claim, which keeps different names apart, an abbreviation is just one more variable."""

    def __init__(self, proof: Proof, root: Step) -> None:
        self._written = proof.written
        bounds = (proof.written or proof).bounds
        everything = list(nodes(*bounds.values(), *_types_of(root), supertypes=True))
        self._bound = {node.name for node in everything if isinstance(node, Binder)}
        self._taken = {*bounds, *self._bound}
        self._taken |= {node.name for node in everything if isinstance(node, Var | Base)}
        self._taken |= {node.constructor.name for node in everything if isinstance(node, Applied)}
        self._abbreviations: dict[Definition, Var] = {}
        self._unexplained: list[Definition] = []
        self._equations: list[tuple[Type, Type]] = []
        self._named: dict[Type, Type] = {}
        self._shortened: dict[Type, tuple[Type, int]] = {}
        left, right = (run(self._with_names(side)) for side in (root.left, root.right))
        self.claim = Claim(left, right, {name: run(self._with_names(bound)) for name, bound in bounds.items()})

    def show(self, type_: Type) -> str:
        return self._text(run(self._short(run(self._with_names(type_))))[0])

    def definitions(self) -> list[str]:
        """What each name that was made up so far stands for."""
        while self._written and self._unexplained:
            definition = self._unexplained.pop(0)
            use = definition(*[Var(self._new_name(variable_name(name))) for name in definition.parameters])
            head, body = (run(self._with_names(side)) for side in (use, meaning(self._written, use)))
            self._equations.append((head, run(self._short(body))[0]))
        return [f"{self._text(head)} = {self._text(body)}" for head, body in self._equations]

    def _text(self, type_: Type) -> str:
        return self.claim.show(type_, sys.maxsize)

    def _new_name(self, wanted: str) -> str:
        self._taken.add(name := primed(wanted, self._taken))
        return name

    def _with_names(self, node: Type) -> Recursion[Type]:
        if node not in self._named:
            parts = []
            for part in node.parts():
                parts.append((yield self._with_names(part)))
            if isinstance(node, Named):
                self._named[node] = self._abbreviation(node.definition)(*parts)
            else:
                self._named[node] = node.with_parts(parts) if parts else node
        return self._named[node]

    def _abbreviation(self, definition: Definition) -> Var:
        if definition not in self._abbreviations:
            name = self._new_name(definition.name or "R")
            self._abbreviations[definition] = Var(name)
            if name != definition.name or (definition.implicit and definition.parameters):
                self._unexplained.append(definition)
        return self._abbreviations[definition]

    def _short(self, node: Type) -> Recursion[tuple[Type, int]]:
        """The type with names for its long parts, and the number of nodes that are left."""
        if node not in self._shortened:
            parts, size = [], 1
            for part in node.parts():
                short, part_size = yield self._short(part)
                parts.append(short)
                size += part_size
            short = node.with_parts(parts) if parts else node
            if size > _NODES_IN_A_TYPE and not isinstance(node, Operator):
                # A variable that a binder may capture is a parameter.
                parameters = sorted(name for name in node.free if name in self._bound)
                short, size = self._define(parameters, short), 1 + len(parameters)
            self._shortened[node] = short, size
        return self._shortened[node]

    def _define(self, parameters: Sequence[str], body: Type) -> Type:
        name = Var(self._new_name(f"T{len(self._equations) + 1}"))
        used = set(body.free).difference(parameters)
        formals: dict[str, Type] = {}
        for parameter in parameters:
            used.add(formal := primed(variable_name(parameter), used))
            formals[parameter] = Var(formal)
        self._equations.append((name(*formals.values()), substitute(body, formals)))
        return name(*map(Var, parameters))


def _types_of(root: Step) -> Iterator[Type]:
    pending, seen = [root], {root}
    while pending:
        step = pending.pop()
        yield from (step.left, step.right)
        yield from [Var(step.variable)] if step.variable else []
        yield from [] if step.equation is None else [step.equation]
        pending += set(step.premises) - seen
        seen.update(step.premises)
