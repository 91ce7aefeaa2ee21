"""`Exact T` and the bound `<# T`: the two forms of a type `Self X. U` that have no quantifier around them."""

from collections.abc import Sequence

from checker.core.context import Context
from checker.core.error_type import has_error, is_error
from checker.core.kinds import STAR
from checker.core.resolver import Resolver
from checker.objects.encoding import EXACT, Classes
from checker.syntax.annotations import Annotation, Bound, Matching
from checker.syntax.broken import UnreadType
from checker.syntax.node import Span
from subtyping import Application, NotContractive, Rec, SelfType, Type, Var
from subtyping.internals import Named, Recursion, instantiate, unfold_once


class ObjectResolver(Resolver):
    """A class has names for both forms, so that they print as the user wrote them.

    `Exact` looks into its argument, which no operator of the core can. It is a variable until it has been applied.
    """

    def __init__(self, context: Context, classes: Classes) -> None:
        super().__init__(context)
        self._classes = classes
        context.scope.types["Exact"] = EXACT
        self.kinds.of_variables[EXACT.name] = (STAR,)

    def type(self, annotation: Annotation) -> Type:
        is_unread = isinstance(annotation, UnreadType)
        return self.context.complain.already_reported() if is_unread else super().type(annotation)

    def bound(self, variable: Var, bound: Bound) -> Recursion[Type]:
        if not isinstance(bound, Matching):
            return (yield from super().bound(variable, bound))
        target = yield from self.of_kind(bound.target, STAR)
        if found := self._classes.behind(target):
            return found[0].shape(*found[1], variable)
        quantifier = self._self_type(target, "`<#`", bound.span)
        return instantiate(quantifier, variable)[0] if isinstance(quantifier, SelfType) else quantifier

    def is_first_class(self, meaning: Type) -> bool:
        return EXACT.name not in meaning.free

    def applied(self, operator: Type, arguments: Sequence[Type], span: Span) -> Type:
        applied = super().applied(operator, arguments, span)
        if self.is_first_class(applied) or self.kind(applied):
            return applied
        diagnostics, known = self.context.complain.diagnostics, len(self.context.complain.diagnostics)
        try:
            applied = self.context.run(self._without_exact(applied, span, {}))
        except NotContractive as failure:
            return self.context.complain.not_contractive(failure.name, span)
        del diagnostics[known + 1 :]
        return self.context.complain.already_reported() if has_error(applied) else applied

    def _without_exact(self, node: Type, span: Span, done: dict[Type, Type | None]) -> Recursion[Type]:
        if self.is_first_class(node):
            return node
        is_stuck = isinstance(node, Named) and (node.definition.growing or not node.definition.has_body)
        if is_stuck or node is EXACT or done.get(node, node) is None:
            return self.context.complain.not_first_class(EXACT, span)
        if node not in done:
            done[node], parts = None, []
            is_exact = isinstance(node, Application) and node.operator == EXACT
            for part in [unfold_once(node)] if isinstance(node, Named) else node.parts()[is_exact:]:
                parts.append((yield self._without_exact(part, span, done)))
            done[node] = (
                self._exact(parts[0], span)
                if is_exact
                else parts[0]
                if isinstance(node, Named)
                else node.with_parts(parts)
            )
        return done[node] or node

    def _exact(self, type_: Type, span: Span) -> Type:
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
