"""The rules for `o#m`, `super#m` and `new`."""

from collections.abc import Sequence
from functools import partial

from checker.core.context import Typed
from checker.core.error_type import has_error
from checker.diagnostics import listed
from checker.inference.calls import Argument, Call
from checker.inference.problem import Site, Solved
from checker.inference.typer import InferringTyper
from checker.objects.encoding import TABLE, Classes, ClassInfo, CurrentMethod, methods_of
from checker.objects.packing import Packing
from checker.objects.wording import not_a_method
from checker.syntax import terms as t
from checker.syntax.broken import ANY_LABEL
from checker.syntax.node import Span, span_of
from subtyping import BOT, TOP, Fun, Operator, Record, Type, Var, unfold
from subtyping.internals import Named, Recursion, kind_of


class Instances:
    def __init__(self, typer: InferringTyper, classes: Classes, packing: Packing) -> None:
        self._typer = typer
        self._classes = classes
        self._packing = packing
        self._context = typer.context
        self._complain = typer.complain

    def send(self, receiver: Typed, term: t.Send) -> Typed:
        """`o#m` is `o.mt.m o`, with `o` evaluated once, and opened if it is packed."""
        if opened := self._packing.open(receiver):
            call = self._self_apply(opened.inside, receiver.type, term)
            return opened.close(call, f"method `{term.label}`", term.span)
        # Even a variable is bound again: it may be that of a `fix`, which each use evaluates.
        name = self._context.core_name("o")
        call = self._self_apply(Typed(t.Variable(name), receiver.type), receiver.type, term)
        return Typed(t.Let(name, receiver.term, call.term), call.type)

    def method_around_super(self, term: t.Send) -> CurrentMethod | None:
        """The method in hand, if this is a send to its `super`."""
        is_super = isinstance(term.receiver, t.Variable) and term.receiver.name == "super"
        current = self._classes.current
        return (
            current if is_super and current and self._context.scope.terms.get("super") is current.outer_super else None
        )

    def _self_apply(self, receiver: Typed, written: Type, term: t.Send) -> Typed:
        core = t.Apply(t.Project(t.Project(receiver.term, TABLE), term.label), receiver.term, span=term.span)
        return Typed(core, self._result(receiver.type, written, term))

    def _result(self, receiver: Type, written: Type, term: t.Send) -> Type:
        complain, label = self._complain, term.label
        exposed = self._context.expose(receiver)
        methods, hint = methods_of(exposed) if isinstance(exposed, Record) else None, None
        if isinstance(exposed, Record) and label in exposed.fields:
            hint = not_a_method(label)
        if methods is None:
            return complain.unless_bot(written, term.receiver.span, "an object", hint)
        if label not in methods and ANY_LABEL in methods:
            return complain.already_reported()
        if label not in methods:
            message = f"`{complain.show(written)}` has no method `{label}`"
            return complain.report(
                "no-such-method", term.span, message, hint or complain.label_hint(label, list(methods))
            )
        method = self._context.expose(methods[label])
        if not isinstance(method, Fun):
            return complain.unless_bot(methods[label], term.span, "a method that takes its receiver")
        complaint = partial(complain.mismatch, headline=f"method `{label}` does not accept its own object")
        self._context.require(receiver, method.argument, term.span, complaint)
        return method.result

    def send_to_super(self, current: CurrentMethod, term: t.Send) -> Typed:
        owner, label = current.owner, term.label
        core = t.Apply(t.Project(t.Variable(current.parent_table), label), t.Variable(current.receiver), span=term.span)
        if owner.parent is None:
            return Typed(
                core,
                self._complain.report("bad-super", term.span, f"`{owner.name}` extends no class, so it has no `super`"),
            )
        parent, arguments = owner.parent
        method = parent.methods.get(label) or parent.methods.get(ANY_LABEL)
        if method is None:
            hint = self._complain.suggest(label, parent.methods)
            return Typed(
                core,
                self._complain.report("no-such-method", term.span, f"`{parent.name}` has no method `{label}`", hint),
            )
        if not method.has_body:
            message = f"`{parent.name}.{label}` is abstract, so `super#{label}` has no body to run"
            self._complain.report("bad-super", term.span, message)
        return Typed(core, parent.instantiated(method.type, arguments, owner.self_variable))

    def new(self, term: t.New, expected: Type | None) -> Recursion[Typed]:
        if isinstance(found := (yield from self.as_call(term)), Typed):
            return found
        typed = yield from self._typer.calls.solve(found, expected)
        if not (term.fields or term.exact) or self._typer.defaults.has_top(typed.type):
            self._typer.branches.may_settle(term, typed)
        return typed

    def as_call(self, term: t.New) -> Recursion[Typed | Call]:
        """`new` is a call whose arguments are the fields, if type arguments are left out."""
        context, unknowns = self._context, list[Var]()
        given = context.distinct(term.fields, "field")
        meaning = context.run(self._typer.resolver.meaning(term.instance_of))
        while isinstance(meaning, Operator) and not any(kind_of(meaning)):
            unknowns.append(context.decider.fresh_variable(meaning.name))
            meaning = meaning(unknowns[-1])
        found = self.class_of(meaning, term.span, "new")
        if not found or (unknowns and found[0].broken_fields):  # such a field may be what decides a type argument
            for field in given:
                yield from self._typer.check(field.value, self._complain.already_reported())
            return Typed(term, self._complain.already_reported())
        info, arguments = found
        self._check_concrete(info, term.span)
        self._check_labels(info, given, term.span)
        shape = unfold(info.exact_type(*arguments))
        assert isinstance(shape, Record)
        wanted = [shape.fields[f.label] if f.label in info.fields else self._complain.already_reported() for f in given]

        def build(solved: Solved, values: Sequence[t.Term]) -> Typed:
            """`new C {f=t}` is `{mt=cTable, #f=t}` at the exact type, and then packed."""
            types = [solved(argument) for argument in arguments]
            self._typer.inferred(span_of(term.instance_of), [solved(unknown) for unknown in unknowns])
            self.check_bounds(info, types, term.span)
            fields = [
                t.Field(f.label, value, f.label in shape.updatable) for f, value in zip(given, values, strict=True)
            ]
            record = t.MakeRecord([t.Field(TABLE, info.table_at(types)), *fields])
            exact, packed = info.exact_type(*types), info.object_type(*types)
            return (
                Typed(t.Ascribe(record, exact), exact) if term.exact else Typed(t.Pack(exact, record, packed), packed)
            )

        if not unknowns:
            values = []
            for field, type_ in zip(given, wanted, strict=True):
                values.append((yield from self._typer.check(field.value, type_)).term)
            return build(lambda type_: type_, values)
        bounds = {a: info.instantiated(bound, arguments, BOT) for a, bound in zip(arguments, info.bounds, strict=True)}
        return Call(
            [Site([(unknown, bounds.get(unknown, TOP)) for unknown in unknowns], span_of(term.instance_of), True)],
            [Argument(f.value, type_, f"the field `{f.label}`") for f, type_ in zip(given, wanted, strict=True)],
            (info.exact_type if term.exact else info.object_type)(*arguments),
            term.span,
            build,
        )

    def class_of(self, meaning: Type, span: Span, keyword: str) -> tuple[ClassInfo, Sequence[Type]] | None:
        """The class and its type arguments; None once an error has been reported."""
        if isinstance(meaning, Operator):
            missing = "".join(" [F]" if kind else " [T]" for kind in kind_of(meaning))
            missing = missing if keyword == "new" else missing.replace("[", "").replace("]", "")
            hint = f"help: write `{keyword} {self._complain.show(meaning).split()[0]}{missing}`"
            note = "note: an argument that is an operator is never inferred" if any(kind_of(meaning)) else None
            self._complain.report("wrong-kind", span, "this class needs more type arguments", note, hint)
            return None
        found = self._classes.behind(meaning)
        if found is None and not has_error(meaning):
            message = f"`{keyword}` needs a class, and `{self._complain.show(meaning)}` is not one"
            self._complain.report("bad-new" if keyword == "new" else "bad-class", span, message)
        return found

    def packed_type(self, unpacked: Type) -> Type | None:
        """The object type of the class whose exact type or shape this has."""
        for type_ in (unpacked, *self._context.decider.promotions(unpacked)):
            if isinstance(type_, Named) and (info := self._classes.owners.get(type_.definition)):
                return info.object_type(*type_.arguments[: len(info.parameters)])
        return None

    def check_bounds(self, info: ClassInfo, arguments: Sequence[Type], span: Span) -> None:
        for parameter, bound, argument in zip(info.parameters, info.bounds, arguments, strict=True):
            self._typer.quantifiers.within_bound(
                argument, parameter.name, info.instantiated(bound, arguments, BOT), span
            )

    def _check_concrete(self, info: ClassInfo, span: Span) -> None:
        if info.is_interface:
            message = f"`{info.name}` is an interface, and cannot be instantiated"
            self._complain.report("abstract-class", span, message, "help: instantiate a class that has its methods")
        elif abstract := info.abstract_methods():
            message = f"`{info.name}` is abstract, and cannot be instantiated: it has no body for {listed(abstract)}"
            self._complain.report("abstract-class", span, message, "help: instantiate a subclass that has one")

    def _check_labels(self, info: ClassInfo, given: Sequence[t.Field], span: Span) -> None:
        labels = {field.label for field in given}
        missing = [label for label in info.fields if label not in labels and label not in info.broken_fields]
        for field in given:
            if field.label not in info.fields and ANY_LABEL not in info.fields:
                hint = self._complain.suggest(field.label, missing)
                missing = [label for label in missing if not hint or f"`{label}`" not in hint]
                self._complain.report("bad-new", field.span, f"`{info.name}` has no field `{field.label}`", hint)
        if missing:
            example = ", ".join(f"{label}=..." for label in list(info.fields)[:8] if label != ANY_LABEL)
            self._complain.report(
                "bad-new",
                span,
                f"`new {info.name}` is missing the field{'s' * (len(missing) > 1)} {listed(missing)}",
                f"help: every field needs a value, inherited ones too: write `{{{example}}}`",
            )
