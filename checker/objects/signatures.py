"""The first pass over a group of classes: the types of their members, inherited ones included."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from checker.core.abbreviations import Abbreviations
from checker.core.error_type import has_error
from checker.objects.encoding import TABLE, ClassInfo, MethodType
from checker.objects.typer import ObjectTyper
from checker.short_forms.parameters import signature
from checker.syntax import broken
from checker.syntax.commands import Abbreviate, Class, Classes, Define, FieldDeclaration, Method
from checker.syntax.node import span_of
from subtyping.internals import Named, nodes

Group = dict[ClassInfo, Class]


class Signatures:
    def __init__(self, typer: ObjectTyper, abbreviations: Abbreviations) -> None:
        self._typer = typer
        self._context = typer.context
        self._scope = typer.context.scope
        self._abbreviations = abbreviations

    def declare(self, command: Classes) -> Group:
        """Bring the group's types into scope. The result is empty if they stand for no types."""
        abbreviations = self._abbreviations
        declared = abbreviations.distinct(list[Class | Abbreviate]([*command.members, *command.types]))
        group = {self._introduce(source): source for source in declared if isinstance(source, Class)}
        types = abbreviations.bodies(abbreviations.introduce([x for x in declared if isinstance(x, Abbreviate)]))
        for info, source in group.items():
            self._read_header(info, source)
        for info in self._parents_first(group):
            self._read_members(info, group[info])
        bodies = types | {name: body for info in group for name, body in info.definitions().items()}
        spans = {name.name: group[info].span for info in group for name in (info.shape, info.methods_type)}
        members = [
            type_ for info in group for type_ in (*info.fields.values(), *[m.type for m in info.methods.values()])
        ]
        recursive = bool(types) or any(isinstance(x, Named) and x.definition in bodies for x in nodes(*members))
        is_defined = abbreviations.define_group(bodies, spans | {x.name: x.span for x in declared}, recursive)
        failed = [info.name for info in group if info.is_incomplete] + [x.name for x in types if has_error(types[x])]
        for name in failed if is_defined else [each.name for each in declared]:
            self._scope.bind(name, self._context.complain.already_reported())
        if not is_defined:
            return {}
        self._context.core.append(Define(list(bodies), recursive))
        return group

    def enter(self, info: ClassInfo, source: Class) -> None:
        """Bind the class's type parameters and `Self`."""
        for parameter, variable in zip(source.parameters, info.parameters, strict=True):
            self._scope.bind(parameter.name, variable)
        self._scope.bind("Self", info.self_variable)

    def _introduce(self, source: Class) -> ClassInfo:
        kinds = self._typer.resolver.kinds
        self._abbreviations.distinct(source.parameters)
        declared = kinds.declared_together(source.parameters)
        parameters = [kinds.variable(p.name, kind) for p, kind in zip(source.parameters, declared, strict=True)]
        info = ClassInfo(source.name, parameters, tuple(declared), kinds.variable("Self", ()), source.is_interface)
        self._abbreviations.bind(info.object_type)
        self._typer.classes.add(info)
        return info

    def _read_header(self, info: ClassInfo, source: Class) -> None:
        with self._scope:
            for parameter, variable in zip(source.parameters, info.parameters, strict=True):
                self._scope.bind(parameter.name, variable)
                info.bounds.append(self._context.run(self._typer.resolver.bound(variable, parameter.bound)))
            bounds = {variable.name: bound for variable, bound in zip(info.parameters, info.bounds, strict=True)}
            self._context.decider.declare({**bounds, info.self_variable.name: info.own_shape()})
            if source.parent is not None:
                self._scope.bind("Self", info.self_variable)
                parent = self._context.run(self._typer.resolver.meaning(source.parent))
                info.parent = self._typer.instances.class_of(parent, span_of(source.parent, source.span), "extends")
                info.is_incomplete = info.parent is None

    def _parents_first(self, group: Group) -> Iterator[ClassInfo]:
        while True:
            parents = {info: [info.parent[0]] if info.parent and info.parent[0] in group else [] for info in group}
            try:
                return iter(list(TopologicalSorter(parents).static_order()))
            except CycleError as cycle:
                info = cycle.args[1][0]
                self._context.complain.report("bad-class", group[info].span, f"`{info.name}` inherits from itself")
                info.parent, info.is_incomplete = None, True

    def _read_members(self, info: ClassInfo, source: Class) -> None:
        if info.parent:
            parent, arguments = info.parent
            info.is_incomplete = parent.is_incomplete
            info.has_unread_types = parent.has_unread_types
            info.readonly |= parent.readonly
            info.broken_fields |= parent.broken_fields
            for label, type_ in parent.fields.items():
                info.fields[label] = parent.instantiated(type_, arguments, info.self_variable)
            for label, (type_, owner, has_body) in parent.methods.items():
                type_ = parent.instantiated(type_, arguments, info.self_variable)
                info.methods[label] = MethodType(type_, owner, has_body and not info.is_interface)
        with self._scope:
            self.enter(info, source)
            members = members_of(source)
            if any(isinstance(m.result if isinstance(m, Method) else m.annotation, broken.UnreadType) for m in members):
                info.has_unread_types = self._typer.classes.may_have_unread_types = True
            for field in self._context.distinct([m for m in members if isinstance(m, FieldDeclaration)], "field"):
                type_ = self._typer.resolver.type(field.annotation)
                if field.label in info.fields:
                    message = f"field `{field.label}` is already inherited, and a field is declared only once"
                    note = "note: a field can be updated, so its type cannot change"
                    self._context.complain.report(
                        "duplicate", field.span, message, None if field.label in info.readonly else note
                    )
                elif self._label_is_free(field):
                    info.fields[field.label] = type_
                    if isinstance(field, broken.Field):
                        info.broken_fields.add(field.label)
                    if field.readonly:
                        info.readonly.add(field.label)
            for method in self._context.distinct([m for m in members if isinstance(m, Method)], "method"):
                if method.body and info.is_interface:
                    message = f"method `{method.label}` of an interface cannot have a body"
                    self._context.complain.report("bad-class", method.span, message, "help: declare a class instead")
                type_ = signature(self._typer, method.parameters, method.result)
                if isinstance(method, broken.Method) and has_error(type_):  # none of it is to guide inference
                    type_ = self._context.complain.already_reported()
                if method.label == broken.ANY_LABEL:  # it may be the body that an inherited method lacks
                    for label in [label for label in info.abstract_methods() if info.methods[label].owner != info.name]:
                        info.methods[label] = info.methods[label]._replace(has_body=True)
                if self._label_is_free(method):
                    info.methods[method.label] = MethodType(type_, info.name, method.body is not None)

    def _label_is_free(self, member: FieldDeclaration | Method) -> bool:
        if member.label == TABLE:
            self._context.complain.report(
                "bad-class", member.span, f"the label `{TABLE}` is taken: it holds an object's methods"
            )
        return member.label != TABLE


def members_of(source: Class) -> list[FieldDeclaration | Method]:
    """A broken member gives way to any other with its label."""
    if not any(isinstance(member, broken.Member) for member in source.members):
        return list(source.members)
    chosen = {(isinstance(m, Method), m.label): m for m in reversed(source.members)}
    chosen |= {(isinstance(m, Method), m.label): m for m in source.members if not isinstance(m, broken.Member)}
    return [
        m for m in source.members if not isinstance(m, broken.Member) or chosen[isinstance(m, Method), m.label] is m
    ]
