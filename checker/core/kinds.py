"""The kinds of types, and of annotations that have not been resolved yet."""

from collections.abc import Mapping, Sequence

from checker.core.context import Context
from checker.syntax.annotations import Annotation, Binding, Bound, OfKind, TypeCall, TypeName, TypeParameter
from subtyping import TOP, Application, Operator, Type, Var
from subtyping.internals import Kind, expanded, kind_of, kind_under, operator_of, top_of

STAR: Kind = ()
_MAY_BE_OPERATORS = (Operator, Application)


class Kinds:
    def __init__(self, context: Context) -> None:
        self.of_variables: dict[str, Kind] = {}  # those that have no bound to tell it by, or not yet
        self._context = context

    def of(self, type_: Type) -> Kind:
        if isinstance(type_, Var):
            return self._of_variable(type_.name)
        return kind_under(self.bound_of, type_) if isinstance(type_, _MAY_BE_OPERATORS) else STAR

    def bound_of(self, name: str) -> Type:
        """One that tells the kind."""
        return top_of(self._of_variable(name))

    def _of_variable(self, name: str) -> Kind:
        """A declared bound is in the normal form, so no chain of them is followed."""
        return self.of_variables.get(name) or kind_of(self._context.decider.bounds.get(name, TOP))

    def variable(self, name: str, kind: Kind) -> Var:
        """A new variable, which is not in scope."""
        variable = self._context.decider.fresh_variable(name)
        if kind:
            self.of_variables[variable.name] = kind
        return variable

    def expanded(self, type_: Type) -> Type:
        return expanded(type_, self.of(type_))

    def abstracted(self, variables: Sequence[Var], body: Type) -> Type:
        return operator_of(variables, tuple(map(self.of, variables)), body)

    def declared(self, parameter: TypeParameter, beside: Mapping[str, Kind] = {}) -> Kind:
        """A variable may occur in its own bound, so its kind is read off the bound as it is written."""
        names: dict[str, Kind] = {parameter.name: STAR}
        shown: list[Kind] = []
        bound: Bound = parameter.bound
        applied = 0
        while isinstance(bound, TypeCall) or (isinstance(bound, Binding) and bound.word == "lambda"):
            if isinstance(bound, TypeCall):
                bound, applied = bound.operator, applied + 1
            else:
                kind = names[bound.parameter.name] = written_kind(bound.parameter)
                shown += [kind] * (not applied)
                bound, applied = bound.body, max(applied - 1, 0)
        rest = bound.kind if isinstance(bound, OfKind) else self.of(bound) if isinstance(bound, Type) else STAR
        if isinstance(bound, TypeName | Var):
            in_scope = self.of(self._context.scope.types.get(bound.name, TOP))
            rest = names.get(bound.name, beside.get(bound.name, in_scope))
        return (*shown, *rest[applied:])

    def declared_together(self, parameters: Sequence[TypeParameter]) -> list[Kind]:
        """For variables whose bounds may mention each other."""
        kinds = dict.fromkeys([parameter.name for parameter in parameters], STAR)
        for _ in parameters:
            before = kinds.copy()
            for parameter in parameters:
                kinds[parameter.name] = self.declared(parameter, kinds)
            if kinds == before:
                break
        return [kinds[parameter.name] for parameter in parameters]


def written_kind(parameter: TypeParameter) -> Kind:
    """Of an operator's parameter, which has no bound."""
    return parameter.bound.kind if isinstance(parameter.bound, OfKind) else STAR


def parameters_and_body(
    parameters: Sequence[TypeParameter], body: Annotation
) -> tuple[list[TypeParameter], Annotation]:
    """`F A = lambda B. T` is `F A B = T`."""
    parameters = list(parameters)
    while isinstance(body, Binding) and body.word == "lambda":
        parameters.append(body.parameter)
        body = body.body
    return parameters, body
