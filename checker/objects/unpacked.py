"""`Exact T` and the bound `<# T`: the two forms of a type `Self X. U` that have no quantifier around them."""

from checker.core.context import Context
from checker.core.prelude import ERROR
from checker.core.type_operators import Refused
from checker.objects.encoding import ClassInfo
from subtyping import NotContractive, Rec, SelfType, Type, Var
from subtyping.internals import Definition, Named, instantiate, unfold_once


class UnpackedForms:
    """A class has names for both forms, so that they print as the user wrote them."""

    def __init__(self, context: Context) -> None:
        self.classes: dict[Definition, ClassInfo] = {}  # by their object types
        self._context = context

    def class_behind(self, type_: Type) -> tuple[ClassInfo, tuple[Type, ...]] | None:
        """The class, and its type arguments, whose object type this unfolds to."""
        found = self._unfolded(type_)
        if isinstance(found, Named) and found.definition in self.classes:
            return self.classes[found.definition], found.arguments
        return None

    def exact(self, type_: Type) -> Type:
        """`Rec X. U`"""
        if found := self.class_behind(type_):
            return found[0].exact_type(*found[1])
        quantifier = self._self_type(type_, "`Exact`")
        try:
            return Rec(quantifier.name, quantifier.body) if quantifier else ERROR
        except NotContractive:
            message = f"`{self._context.show(type_)}` has no exact type: it would not be contractive"
            raise Refused("not-contractive", message) from None

    def shape(self, type_: Type, variable: Var) -> Type:
        """`U[variable/X]`"""
        if found := self.class_behind(type_):
            return found[0].shape(*found[1], variable)
        quantifier = self._self_type(type_, "`<#`")
        return instantiate(quantifier, variable)[0] if quantifier else ERROR

    def _self_type(self, type_: Type, user: str) -> SelfType | None:
        found = self._unfolded(type_)
        if isinstance(found, SelfType) or found is ERROR:
            return found if isinstance(found, SelfType) else None
        why = "is still being defined" if isinstance(found, Named) else "is not one"
        raise Refused(
            "wrong-kind", f"{user} needs an object type or a `Self X. T`, and `{self._context.show(type_)}` {why}"
        )

    def _unfolded(self, type_: Type) -> Type:
        """As far as a class's object type, or an abbreviation that has no body yet."""
        while isinstance(type_, Rec | Named):
            if isinstance(type_, Named) and (type_.definition in self.classes or not type_.definition.has_body):
                break
            type_ = unfold_once(type_)
        return type_
