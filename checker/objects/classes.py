"""The second pass over a group of classes: overrides and bodies are checked, and each class becomes a value."""

from functools import partial

from checker.core.abbreviations import Abbreviations
from checker.objects.encoding import ClassInfo, CurrentMethod
from checker.objects.signatures import Signatures, members_of
from checker.objects.typer import ObjectTyper
from checker.short_forms.parameters import function
from checker.syntax import broken
from checker.syntax import terms as t
from checker.syntax.commands import Bind, Class, Classes, Method
from checker.syntax.node import span_of
from checker.syntax.terms import Term
from subtyping import Record, Type


class ClassChecker:
    def __init__(self, typer: ObjectTyper, abbreviations: Abbreviations) -> None:
        self._typer = typer
        self._context = typer.context
        self._signatures = Signatures(typer, abbreviations)

    def declare(self, command: Classes) -> None:
        is_broken = isinstance(command, broken.Classes)
        self._context.complain.follows_an_error |= is_broken
        group = self._signatures.declare(command)
        concrete = [info for info in group if not info.is_interface]
        # Inside the group, the classes are reached through the variable of a `fix`.
        knot = self._context.core_name("classes" if len(concrete) != 1 else _value_name(concrete[0], "Class"))
        labels = {info: f"{_value_name(info, 'Class')}{index + 1}" for index, info in enumerate(concrete)}
        for info in concrete:
            info.value = t.Variable(knot) if len(concrete) == 1 else t.Project(t.Variable(knot), labels[info])
        values = {info: self._class_value(info, source) for info, source in group.items() if not info.is_incomplete}
        if is_broken or self._context.complain.diagnostics or len(values) < len(group):
            return
        if len(concrete) == 1 and concrete[0].is_used:
            values[concrete[0]] = t.Fix(t.Lambda(knot, concrete[0].class_type(), values[concrete[0]]))
        elif any(info.is_used for info in concrete):
            record = t.MakeRecord([t.Field(labels[info], values[info]) for info in concrete])
            type_ = Record({labels[info]: info.class_type() for info in concrete})
            tied = self._emit("classes", t.Fix(t.Lambda(knot, type_, record)))
            values = {info: t.Project(tied, labels[info]) for info in concrete}
        for info in concrete:
            info.value = self._emit(_value_name(info, "Class"), values[info])
            if not info.abstract_methods():
                info.table = self._emit(_value_name(info, "Table"), info.abstracted(info.table_at(info.parameters)))

    def _emit(self, name: str, value: Term) -> Term:
        core = self._context.core_name(name)
        self._context.core.append(Bind(core, value))
        return t.Variable(core)

    def _class_value(self, info: ClassInfo, source: Class) -> Term:
        """`lambda X <: Shape X. let super = parent [X] in {m = lambda self:X. ..., n = super.n}`"""
        parent_table = self._context.core_name("super")
        own = {member.label: member for member in reversed(members_of(source)) if isinstance(member, Method)}
        fields = []
        with self._context.scope:
            self._signatures.enter(info, source)
            self._check_inheritance(info, source, own)
            for label, (type_, _, has_body) in info.methods.items():
                if has_body and label in own:
                    fields.append(t.Field(label, self._method(info, own[label], type_, parent_table)))
                elif has_body:
                    fields.append(t.Field(label, t.Project(t.Variable(parent_table), label)))
        table: Term = t.Ascribe(t.MakeRecord(fields), info.table_type())
        if info.parent and not info.is_interface and not info.parent[0].is_interface:
            table = t.Let(parent_table, info.parent[0].applied(info.parent[1], info.self_variable), table)
        return info.abstracted(t.TypeLambda(info.self_variable.name, info.own_shape(), table))

    def _check_inheritance(self, info: ClassInfo, source: Class, own: dict[str, Method]) -> None:
        """Together these make X, which is within the class's shape, fit the parent's shape too."""
        if info.parent is None:
            return
        parent, arguments = info.parent
        self._typer.instances.check_bounds(parent, arguments, span_of(source.parent, source.span))
        for label, method in reversed(own.items()):
            if label in parent.methods:
                replaced = parent.instantiated(parent.methods[label].type, arguments, info.self_variable)
                headline = (
                    f"`{label}` overrides `{parent.methods[label].owner}.{label}` with a type that is not a subtype"
                )
                complaint = partial(self._context.complain.mismatch, headline=headline, code="bad-override")
                self._context.require(info.methods[label].type, replaced, method.span, complaint)

    def _method(self, info: ClassInfo, method: Method, type_: Type, parent_table: str) -> Term:
        context = self._context
        assert method.body
        outer_super = context.scope.terms.get("super")
        with context.scope:
            receiver = context.bind("self", info.self_variable)
            self._typer.classes.current = CurrentMethod(info, receiver, parent_table, outer_super)
            body = context.run(function(self._typer, method.parameters, type_, method.body, method.span))
            self._typer.classes.current = None
        return t.Lambda(receiver, info.self_variable, body, span=method.span)


def _value_name(info: ClassInfo, suffix: str) -> str:
    name = info.name[0].lower() + info.name[1:]
    return f"{name if name[0].isascii() else 'the' + info.name}{suffix}"
