"""Between an object type `Self X. Shape X` and the record inside it."""

from collections.abc import Sequence

from checker.core.complaints import Mismatch
from checker.core.context import Context, Typed
from checker.objects.encoding import is_object_type, is_unpacked
from checker.objects.repacking import NotCovariant, Repacker
from checker.objects.wording import exact_of
from checker.syntax import terms as t
from checker.syntax.node import Span
from subtyping import Record, SelfType, Type, Var, substitute, unfold
from subtyping.internals import head_variable, instantiate


class Opened:
    """`let {X, o} = package in ...`, while the rest is being built from `inside`, which is `o`."""

    def __init__(self, context: Context, package: Typed, object_type: Type, variable: Var) -> None:
        self._context = context
        self._package = package.term
        self._object_type = object_type
        self._variable = variable
        self._name = context.core_name("o")
        self.inside = Typed(t.Variable(self._name), variable)

    def hides_updatable(self, label: str) -> bool:
        record = self._context.expose(self._variable)
        return (
            isinstance(record, Record)
            and label in record.updatable
            and self._variable.name in record.fields[label].free
        )

    def close(self, result: Typed, member: str, span: Span) -> Typed:
        """The whole `let`, with each X in the result packed again."""
        try:
            repacker = Repacker(self._context, self._variable, self._object_type)
            body = self._context.run(repacker.convert(result.term, result.type))
        except NotCovariant as error:
            return Typed(result.term, self.refuse(f"{member} cannot be used", str(error), span))
        core = t.Unpack(self._variable.name, self._name, self._package, body)
        return Typed(core, substitute(result.type, {self._variable.name: self._object_type}))

    def refuse(self, what: str, why: str, span: Span) -> Type:
        name = self._context.complain.show(self._object_type)
        return self._context.complain.report(
            "binary-method",
            span,
            f"{what} on a packed `{name}`: {why}",
            f"note: a `{name}` may be an object of any subclass, so nothing else is known to have its `Self` type",
            f"help: make the object with `new exact`, at type `{exact_of(name)}`, or take it at a type `X <# {name}`",
        )


class Packing:
    def __init__(self, context: Context) -> None:
        self._context = context
        self.variables: dict[Type, Var] = {}

    def object_type(self, type_: Type) -> Type | None:
        """That of a packed object."""
        if head_variable(unfold(type_)):
            *_, type_ = self._context.decider.promotions(type_)
        return type_ if is_object_type(type_) else None

    def open(self, subject: Typed) -> Opened | None:
        """Open `subject` if it is a packed object."""
        if not (object_type := self.object_type(subject.type)):
            return None
        # No type of the user's ever mentions the variable, so all openings of one type can share it.
        if object_type not in self.variables:
            variable = self.variables[object_type] = self._context.decider.fresh_variable("Self")
            self._context.decider.declare({variable.name: shape_at(object_type, variable)})
        return Opened(self._context, subject, object_type, self.variables[object_type])

    def applies(self, found: Type, expected: Type) -> bool:
        """Whether an unpacked object stands where an object type is expected."""
        return is_object_type(expected) and is_unpacked(self._context.decider, found)

    def pack(self, typed: Typed, expected: Type, span: Span) -> Typed:
        complain = self._context.complain

        def complaint(mismatch: Mismatch) -> None:
            text = complain.printer()
            complain.mismatch(mismatch, f"this object, of type `{{found}}`, does not fit `{text(expected)}`", text=text)

        fits = self._context.require(typed.type, shape_at(expected, typed.type), span, complaint)
        return Typed(t.Pack(typed.type, typed.term, expected), expected if fits else complain.already_reported())

    def alike(self, branches: Sequence[Typed]) -> Sequence[Typed]:
        """Beside a packed object, an unpacked one that fits its type is packed too."""
        packed = next((branch.type for branch in branches if is_object_type(branch.type)), None)
        if packed is None:
            return branches
        is_subtype = self._context.decider.is_subtype
        return [
            Typed(t.Pack(type_, term, packed), packed)
            if is_unpacked(self._context.decider, type_) and is_subtype(type_, shape_at(packed, type_))
            else Typed(term, type_)
            for term, type_ in branches
        ]


def shape_at(object_type: Type, argument: Type) -> Type:
    quantifier = unfold(object_type)
    assert isinstance(quantifier, SelfType)
    return instantiate(quantifier, argument)[0]
