"""`Exact T` and the bound `<# T`: the two forms of a type `Self X. U` that have no quantifier around them."""

from checker.core.context import Context
from checker.core.error_type import is_error
from checker.core.resolver import Resolver
from checker.core.type_operators import STAR, primitive
from checker.objects.encoding import Classes
from checker.syntax.annotations import Bound, Matching
from checker.syntax.node import Span
from subtyping import NotContractive, Rec, SelfType, Type, Var
from subtyping.internals import Named, Recursion, instantiate


class ObjectResolver(Resolver):
    """A class has names for both forms, so that they print as the user wrote them."""

    def __init__(self, context: Context, classes: Classes) -> None:
        super().__init__(context)
        self._classes = classes
        context.scope.types["Exact"] = classes.exact = primitive((STAR,), self._exact, "Exact")

    def bound(self, variable: Var, bound: Bound) -> Recursion[Type]:
        if not isinstance(bound, Matching):
            return (yield from super().bound(variable, bound))
        target = yield from self.proper(bound.target)
        if found := self._classes.behind(target):
            return found[0].shape(*found[1], variable)
        quantifier = self._self_type(target, "`<#`", bound.span)
        return instantiate(quantifier, variable)[0] if isinstance(quantifier, SelfType) else quantifier

    def _exact(self, span: Span, type_: Type) -> Type:
        """`Rec X. U`"""
        if found := self._classes.behind(type_):
            return found[0].exact_type(*found[1])
        quantifier, complain = self._self_type(type_, "`Exact`", span), self.context.complain
        try:
            return Rec(quantifier.name, quantifier.body) if isinstance(quantifier, SelfType) else quantifier
        except NotContractive:
            message = f"`{complain.show(type_)}` has no exact type: it would not be contractive"
            return complain.report("not-contractive", span, message)

    def _self_type(self, type_: Type, user: str, span: Span) -> Type:
        found, complain = self._classes.unfolded(type_), self.context.complain
        if isinstance(found, SelfType) or is_error(found):
            return found
        why = "is still being defined" if isinstance(found, Named) else "is not one"
        message = f"{user} needs an object type or a `Self X. T`, and `{complain.show(type_)}` {why}"
        return complain.report("wrong-kind", span, message)
