"""Between an object type `Self X. Shape X` and the record inside it."""

from collections.abc import Mapping, Sequence

from checker.core.context import Context, Typed
from checker.core.prelude import ERROR
from checker.core.wording import TABLE
from checker.objects.repacking import NotCovariant, Repacker
from checker.syntax import terms as t
from checker.syntax.node import Span
from subtyping import Record, SelfType, Type, Var, substitute, unfold
from subtyping.internals import instantiate


def methods_of(type_: Type) -> Mapping[str, Type] | None:
    """The method table of an object, packed or not. None if the type is not an object's."""
    type_ = unfold(type_)
    record = unfold(type_.body) if isinstance(type_, SelfType) else type_
    table = unfold(record.fields[TABLE]) if isinstance(record, Record) and TABLE in record.fields else None
    return table.fields if isinstance(table, Record) else None


def is_object_type(type_: Type) -> bool:
    return isinstance(unfold(type_), SelfType) and methods_of(type_) is not None


class Opened:
    """`let {X, o} = package in ...`, while the rest is being built from `inside`, which is `o`."""

    def __init__(self, context: Context, package: Typed, object_type: Type, variable: Var) -> None:
        self._context = context
        self._package = package.term
        self._object_type = object_type
        self._variable = variable
        self._name = context.core_name("o")
        self.inside = Typed(t.Variable(self._name), variable)

    def hides(self, type_: Type) -> bool:
        return self._variable.name in type_.free

    def close(self, result: Typed, member: str, span: Span) -> Typed:
        """The whole `let`, with each X in the result packed again."""
        try:
            body = Repacker(self._context, self._variable, self._object_type).convert(result.term, result.type)
        except NotCovariant as error:
            return Typed(result.term, self.refuse(f"{member} cannot be used", str(error), span))
        core = t.Unpack(self._variable.name, self._name, self._package, body)
        return Typed(core, substitute(result.type, {self._variable.name: self._object_type}))

    def refuse(self, what: str, why: str, span: Span) -> Type:
        name = self._context.show(self._object_type)
        exact = f"Exact ({name})" if " " in name else f"Exact {name}"
        return self._context.report(
            "binary-method",
            span,
            f"{what} on a packed `{name}`: {why}",
            f"note: a `{name}` may be an object of any subclass, so nothing else is known to have its `Self` type",
            f"help: make the object with `new exact`, at type `{exact}`, or take it at a type `X <# {name}`",
        )


class Packing:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._variables: dict[Type, Var] = {}

    def open(self, subject: Typed) -> Opened | None:
        """Open `subject` if it is a packed object."""
        *_, object_type = subject.type, *self._context.decider.promotions(subject.type)
        if not is_object_type(object_type):
            return None
        # No type of the user's ever mentions the variable, so all openings of one type can share it.
        if object_type not in self._variables:
            variable = self._variables[object_type] = self._context.decider.fresh_variable("Self")
            self._context.decider.declare({variable.name: _shape(object_type, variable)})
        return Opened(self._context, subject, object_type, self._variables[object_type])

    def applies(self, found: Type, expected: Type) -> bool:
        """Whether an unpacked object stands where an object type is expected."""
        return is_object_type(expected) and self._is_unpacked(found)

    def pack(self, typed: Typed, expected: Type, span: Span) -> Typed:
        headline = (
            f"this object, of type `{self._context.show(typed.type)}`, does not fit `{self._context.show(expected)}`"
        )
        self._context.require(typed.type, _shape(expected, typed.type), span, headline, with_types=False)
        return Typed(t.Pack(typed.type, typed.term, expected), expected)

    def alike(self, branches: Sequence[Typed]) -> Sequence[Typed]:
        """Beside a packed object, an unpacked one that fits its type is packed too."""
        packed = next((branch.type for branch in branches if is_object_type(branch.type)), None)
        if packed is None:
            return branches
        is_subtype = self._context.decider.is_subtype
        return [
            Typed(t.Pack(type_, term, packed), packed)
            if self._is_unpacked(type_) and is_subtype(type_, _shape(packed, type_))
            else Typed(term, type_)
            for term, type_ in branches
        ]

    def hint(self, found: Type, expected: Type, *, is_bound: bool = False) -> str | None:
        """Advice for a packed object where an unpacked one is needed."""
        if not is_object_type(found) or not self._is_unpacked(expected):
            return None
        if isinstance(unfold(expected), Var):
            return "note: the variable may stand for a subclass; to keep it, copy an object with `self <- f = ...`"
        name = self._context.show(found)
        exact = f"`Exact ({name})`" if " " in name else f"`Exact {name}`"
        return (
            f"help: use {exact}{'' if is_bound else ', which `new exact` makes'}; a packed object hides its `Self` type"
        )

    def _is_unpacked(self, type_: Type) -> bool:
        exposed = self._context.expose(type_)
        return exposed is not ERROR and isinstance(exposed, Record) and methods_of(exposed) is not None


def _shape(object_type: Type, argument: Type) -> Type:
    quantifier = unfold(object_type)
    assert isinstance(quantifier, SelfType)
    return instantiate(quantifier, argument)[0]
