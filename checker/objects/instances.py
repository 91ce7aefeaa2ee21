"""The rules for `o#m`, `super#m` and `new`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from checker.core.context import Typed
from checker.core.prelude import ERROR
from checker.core.scope import Operator, TermName
from checker.core.wording import TABLE
from checker.diagnostics import listed
from checker.objects.encoding import ClassInfo
from checker.objects.packing import methods_of
from checker.syntax import terms as t
from checker.syntax.annotations import Annotation
from checker.syntax.node import Span
from subtyping import BOT, Fun, Record, Type, unfold

if TYPE_CHECKING:
    from checker.core.typer import Typer


class CurrentMethod(NamedTuple):
    """What `super#m` needs to know. The names are core names."""

    owner: ClassInfo
    receiver: str
    parent_table: str
    outer_super: TermName | None  # a variable named `super` that the class hides


class Instances:
    def __init__(self, typer: "Typer") -> None:
        self.current: CurrentMethod | None = None
        self._typer = typer
        self._context = typer.context

    def send(self, term: t.Send) -> Typed:
        """`o#m` is `o.mt.m o`, with `o` evaluated once, and opened if it is packed."""
        is_super = isinstance(term.receiver, t.Variable) and term.receiver.name == "super"
        if is_super and self.current and self._context.scope.terms.get("super") is self.current.outer_super:
            return self._super(self.current, term)
        receiver = self._typer.infer(term.receiver)
        if opened := self._typer.packing.open(receiver):
            return opened.close(
                self._self_apply(opened.inside, receiver.type, term), f"method `{term.label}`", term.span
            )
        if isinstance(receiver.term, t.Variable):
            return self._self_apply(receiver, receiver.type, term)
        name = self._context.core_name("o")
        call = self._self_apply(Typed(t.Variable(name), receiver.type), receiver.type, term)
        return Typed(t.Let(name, receiver.term, call.term), call.type)

    def _self_apply(self, receiver: Typed, written: Type, term: t.Send) -> Typed:
        context, label = self._context, term.label
        core = t.Apply(t.Project(t.Project(receiver.term, TABLE), label), receiver.term, span=term.span)
        exposed = context.expose(receiver.type)
        methods = methods_of(exposed)
        is_field = isinstance(exposed, Record) and label in exposed.fields
        name = term.receiver.name if isinstance(term.receiver, t.Variable) else "o"
        hint = f"help: `{label}` is a field; read it with a dot, as in `{name}.{label}`" if is_field else None
        if methods is None:
            return Typed(core, context.unusable(written, term.receiver.span, "an object", hint))
        if label not in methods:
            hint = hint or context.suggest(label, methods) or (f"note: it has {listed(methods)}" if methods else None)
            return Typed(
                core,
                context.report("no-such-method", term.span, f"`{context.show(written)}` has no method `{label}`", hint),
            )
        method = context.expose(methods[label])
        if not isinstance(method, Fun):
            return Typed(core, context.unusable(methods[label], term.span, "a method that takes its receiver"))
        context.require(receiver.type, method.argument, term.span, f"method `{label}` does not accept its own object")
        return Typed(core, method.result)

    def _super(self, current: CurrentMethod, term: t.Send) -> Typed:
        owner, label = current.owner, term.label
        core = t.Apply(t.Project(t.Variable(current.parent_table), label), t.Variable(current.receiver), span=term.span)
        if owner.parent is None:
            return Typed(
                core,
                self._context.report("bad-super", term.span, f"`{owner.name}` extends no class, so it has no `super`"),
            )
        parent, arguments = owner.parent
        method = parent.methods.get(label)
        if method is None:
            hint = self._context.suggest(label, parent.methods)
            return Typed(
                core,
                self._context.report("no-such-method", term.span, f"`{parent.name}` has no method `{label}`", hint),
            )
        if not method.has_body:
            message = f"`{parent.name}.{label}` is abstract, so `super#{label}` has no body to run"
            self._context.report("bad-super", term.span, message)
        return Typed(core, parent.instantiated(method.type, arguments, owner.self_variable))

    def member_hint(self, name: str) -> str | None:
        if self.current and name in self.current.owner.fields:
            return f"help: write `self.{name}` for the field"
        if self.current and name in self.current.owner.methods:
            return f"help: write `self#{name}` for the method"
        return None

    def new(self, term: t.New) -> Typed:
        """`new C {f=t}` is `{mt=cTable, #f=t}` at the exact type, and then packed."""
        context = self._context
        given = context.distinct(term.fields, "field")
        found = self.class_named(term.instance_of, term.span, "new")
        if found is None:
            for field in given:
                self._typer.check(field.value, ERROR)
            return Typed(term, ERROR)
        info, arguments = found
        self.check_bounds(info, arguments, term.span)
        self._check_concrete(info, term.span)
        exact = info.exact_type(*arguments)
        shape = unfold(exact)
        assert isinstance(shape, Record)
        fields = [t.Field(TABLE, info.table_at(arguments))]
        for field in given:
            wanted = shape.fields[field.label] if field.label in info.fields else ERROR
            fields.append(t.Field(field.label, self._typer.check(field.value, wanted).term, updatable=True))
        self._check_labels(info, given, term.span)
        if term.exact:
            return Typed(t.Ascribe(t.MakeRecord(fields), exact), exact)
        return Typed(t.Pack(exact, t.MakeRecord(fields), info.object_type(*arguments)), info.object_type(*arguments))

    def class_named(self, annotation: Annotation, span: Span, keyword: str) -> tuple[ClassInfo, Sequence[Type]] | None:
        """The class and its type arguments; None once an error has been reported."""
        meaning = self._typer.resolver.meaning(annotation)
        if isinstance(meaning, Operator):
            example = f"{keyword} {meaning.name or 'C'}{' [T]' * len(meaning.kinds)}"
            self._context.report("wrong-kind", span, "this class needs more type arguments", f"help: write `{example}`")
            return None
        found = self._typer.resolver.unpacked.class_behind(meaning)
        if found is None and ERROR.name not in meaning.free:
            message = f"`{keyword}` needs a class, and `{self._context.show(meaning)}` is not one"
            self._context.report("bad-new" if keyword == "new" else "bad-class", span, message)
        return found

    def as_ancestor(self, join: Type, branch: Type) -> Type:
        """A join of objects, under the name of a class that a branch inherits from, if one is that type."""
        found: tuple[ClassInfo, Sequence[Type]] | None = self._typer.resolver.unpacked.class_behind(branch)
        while found:
            info, arguments = found
            if self._context.decider.is_equal(join, info.object_type(*arguments)):
                return info.object_type(*arguments)
            found = info.parent and (info.parent[0], [info.instantiated(a, arguments, BOT) for a in info.parent[1]])
        return join

    def check_bounds(self, info: ClassInfo, arguments: Sequence[Type], span: Span) -> None:
        for parameter, bound, argument in zip(info.parameters, info.bounds, arguments, strict=True):
            self._typer.quantifiers.within_bound(
                argument, parameter.name, info.instantiated(bound, arguments, BOT), span
            )

    def _check_concrete(self, info: ClassInfo, span: Span) -> None:
        if info.is_interface:
            message = f"`{info.name}` is an interface, and cannot be instantiated"
            self._context.report("abstract-class", span, message, "help: instantiate a class that has its methods")
        elif abstract := info.abstract_methods():
            message = f"`{info.name}` is abstract, and cannot be instantiated: it has no body for {listed(abstract)}"
            self._context.report("abstract-class", span, message, "help: instantiate a subclass that has one")

    def _check_labels(self, info: ClassInfo, given: Sequence[t.Field], span: Span) -> None:
        labels = {field.label for field in given}
        missing = [label for label in info.fields if label not in labels]
        for field in given:
            if field.label not in info.fields:
                hint = self._context.suggest(field.label, missing)
                missing = [label for label in missing if not hint or f"`{label}`" not in hint]
                self._context.report("bad-new", field.span, f"`{info.name}` has no field `{field.label}`", hint)
        if missing:
            example = ", ".join(f"{label}=..." for label in list(info.fields)[:8])
            self._context.report(
                "bad-new",
                span,
                f"`new {info.name}` is missing the field{'s' * (len(missing) > 1)} {listed(missing)}",
                f"help: every field needs a value, inherited ones too: write `{{{example}}}`",
            )
