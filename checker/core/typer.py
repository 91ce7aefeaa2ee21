"""The typing rules, bidirectional: `infer` finds a type, `check` is told one, and they meet in `subsume`.

Each gives back a core term. There is no rule for folding or unfolding: a `Rec` is its unrolling.
"""

from collections.abc import Sequence

from checker.core import operators
from checker.core.context import Context, Typed
from checker.core.prelude import BOOL, ERROR, UNIT
from checker.core.quantifiers import Quantifiers
from checker.core.records import Records
from checker.core.resolver import Resolver
from checker.diagnostics import listed
from checker.objects.instances import Instances
from checker.objects.packing import Packing
from checker.syntax import terms as t
from checker.syntax.node import Span
from checker.syntax.terms import Term
from subtyping import BOT, TOP, Forall, Fun, Ref, Sink, Source, Type, Var, Variant, unfold

_NO_FOLDS = "help: types are equirecursive here, so leave out `fold [T]` and `unfold [T]`"
_NAME_HINTS = {
    "fold": _NO_FOLDS,
    "unfold": _NO_FOLDS,
    "self": "help: `self` is the receiver, and is known only inside a method",
    "super": "help: inside a method of a subclass, `super#m` is the parent's method",
    "assert": "help: `assert` compares types, as in `assert Nat <: Int;`",
}


class Typer:
    def __init__(self, context: Context, resolver: Resolver) -> None:
        self.context = context
        self.resolver = resolver
        self.packing = Packing(context)
        self.records = Records(self)
        self.quantifiers = Quantifiers(self)
        self.instances = Instances(self)

    def infer(self, term: Term) -> Typed:
        self.context.nesting.descend()
        typed = self._infer(term)
        self.context.nesting.ascend()
        return typed

    def check(self, term: Term, expected: Type | None) -> Typed:
        """The term at `expected`, or inferred if that is None. The type given back may be more precise."""
        self.context.nesting.descend()
        typed = self._infer(term) if expected is None else self._check(term, expected)
        self.context.nesting.ascend()
        return typed

    def subsume(self, typed: Typed, expected: Type, span: Span) -> Typed:  # T-SUB
        if self.packing.applies(typed.type, expected):
            return self.packing.pack(typed, expected, span)
        hint = self.packing.hint(typed.type, expected)
        fits = self.context.require(typed.type, expected, span, "this term does not have the expected type", hint)
        return typed if fits else Typed(typed.term, expected)

    def _infer(self, term: Term) -> Typed:
        match term:
            case t.Variable():  # T-VAR
                return self._variable(term)
            case t.Apply():  # T-APP
                return self._apply(term)
            case t.Literal():
                return Typed(term, operators.literal_type(term.value))
            case t.Lambda():  # T-ABS
                return self._lambda(term, None, None)
            case t.TypeLambda():  # T-TABS
                return self.quantifiers.type_lambda(term, None)
            case t.TypeApply():  # T-TAPP
                return self.quantifiers.type_apply(term)
            case t.Binary():
                return operators.binary(self.context, term, self.infer(term.left), self.infer(term.right))
            case t.MakeRecord():  # T-RCD
                return self.records.make(term, None)
            case t.Project():  # T-PROJ
                return self.records.project(self.infer(term.record), term)
            case t.Update():  # T-UPDATE
                return self.records.update(self.infer(term.record), term)
            case t.Ascribe():  # T-ASCRIBE
                type_ = self.resolver.type(term.annotation)
                return Typed(t.Ascribe(self.check(term.term, type_).term, type_), type_)
            case t.Tag():  # T-VARIANT
                value = self.infer(term.value)
                return Typed(t.Tag(term.label, value.term), Variant({term.label: value.type}))
            case t.Fix():  # T-FIX
                return self._fix(term, None)
            case t.Pack():  # T-PACK
                return self.quantifiers.pack(term)
            case t.MakeCell():  # T-REF
                value = self.infer(term.value)
                return Typed(t.MakeCell(value.term), Ref(value.type))
            case t.Read():  # T-DEREF
                cell, contents = self._cell(term.cell, Source, "a cell that can be read")
                return Typed(t.Read(cell), contents)
            case t.Write():  # T-ASSIGN
                cell, contents = self._cell(term.cell, Sink, "a cell that can be written")
                return Typed(t.Write(cell, self.check(term.value, contents).term), UNIT)
            case t.Error():  # T-ERROR
                return Typed(term, BOT)
            case t.Send():
                return self.instances.send(term)
            case t.New():
                return self.instances.new(term)
        if typed := self._control(term, None):
            return typed
        raise TypeError(f"expected a term, not {term!r}")

    def _check(self, term: Term, expected: Type) -> Typed:
        """The rules by which an expected type reaches into a term."""
        match term, unfold(expected):
            case t.Lambda(), Fun(argument, result):
                typed = self._lambda(term, argument, result)
            case t.Lambda(annotation=None), wanted:
                if wanted is not ERROR and wanted != TOP:
                    self.context.report(
                        "wrong-type", term.span, f"expected `{self.context.show(expected)}`, but this is a function"
                    )
                typed = Typed(self._lambda(term, *(None, None) if wanted == TOP else (ERROR, ERROR)).term, expected)
            case t.Lambda(), Var() as wanted if wanted is ERROR:
                typed = self._lambda(term, ERROR, ERROR)
            case t.TypeLambda(), wanted:
                typed = self.quantifiers.type_lambda(term, wanted)
            case t.MakeRecord(), wanted:
                typed = self.records.make(term, wanted)
            case t.Tag(label, value), Variant(cases) if label in cases:
                typed = Typed(t.Tag(label, self.check(value, cases[label]).term), expected)
            case t.MakeCell(value), Ref(contents) | Source(contents):
                typed = Typed(t.MakeCell(self.check(value, contents).term), Ref(contents))
            case t.MakeCell(value), Sink(contents):
                typed = self._cell_for_sink(value, contents)
            case t.Fix(), _:
                typed = self._fix(term, expected)
            case _:
                typed = self._control(term, expected) or self._infer(term)
        return self.subsume(typed, expected, term.span)

    def _control(self, term: Term, expected: Type | None) -> Typed | None:
        """The terms that hand an expected type, if there is one, on to their results."""
        context = self.context
        match term:
            case t.Let():  # T-LET
                value = self.infer(term.value)
                with context.scope:
                    name = context.bind(term.name, value.type)
                    body = self.check(term.body, expected)
                return Typed(t.Let(name, value.term, body.term), body.type)
            case t.LetRec():
                declared = self.resolver.type(term.annotation)
                with context.scope:
                    name = context.bind(term.name, declared)
                    value, body = self.check(term.value, declared), self.check(term.body, expected)
                return Typed(t.LetRec(name, declared, value.term, body.term, span=term.span), body.type)
            case t.If():  # T-IF
                condition = self.check(term.condition, BOOL).term
                branches = [self.check(term.then, expected), self.check(term.otherwise, expected)]
                (then, otherwise), type_ = self._join(branches, expected)
                return Typed(t.If(condition, then, otherwise), type_)
            case t.Case():  # T-CASE
                return self._case(term, expected)
            case t.Try():  # T-TRY
                branches = [self.check(term.body, expected), self.check(term.handler, expected)]
                (attempt, handler), type_ = self._join(branches, expected)
                return Typed(t.Try(attempt, handler), type_)
            case t.Block():  # T-SEQ
                steps = [self.check(step, UNIT).term for step in term.steps[:-1]]
                last = self.check(term.steps[-1], expected)
                return Typed(t.Block([*steps, last.term]), last.type)
            case t.Unpack():  # T-UNPACK
                return self.quantifiers.unpack(term, expected)
        return None

    # Functions

    def _variable(self, term: t.Variable) -> Typed:
        terms = self.context.scope.terms
        if term.name in terms:
            core, type_ = terms[term.name]
            return Typed(t.Variable(core, span=term.span), type_)
        hint = (
            _NAME_HINTS.get(term.name)
            or self.instances.member_hint(term.name)
            or self.context.suggest(term.name, terms)
        )
        return Typed(term, self.context.report("unknown-name", term.span, f"`{term.name}` is not defined", hint))

    def _lambda(self, term: t.Lambda, argument: Type | None, result: Type | None) -> Typed:
        if term.annotation is not None:
            argument = self.resolver.type(term.annotation)
        elif argument is None:
            message = f"the type of `{term.name}` is not known here"
            hint = f"help: write `lambda {term.name}:T.`, or give the whole function a type with `as`"
            argument, result = self.context.report("needs-annotation", term.span, message, hint), ERROR
        with self.context.scope:
            name = self.context.bind(term.name, argument)
            body = self.check(term.body, result)
        return Typed(t.Lambda(name, argument, body.term, span=term.span), Fun(argument, body.type))

    def _apply(self, term: t.Apply) -> Typed:
        function = self.infer(term.function)
        match self.context.expose(function.type):
            case Fun(wanted, result):
                pass
            case _:
                wanted, result = (
                    ERROR,
                    self.context.unusable(
                        function.type, term.function.span, "a function", self._application_hint(function.type)
                    ),
                )
        argument = self.check(term.argument, wanted)
        return Typed(t.Apply(function.term, argument.term, span=term.span), result)

    def _application_hint(self, type_: Type) -> str | None:
        is_polymorphic = isinstance(self.context.expose(type_), Forall)
        return "help: give the type argument first, as in `f [Nat] 1`" if is_polymorphic else None

    def _fix(self, term: t.Fix, expected: Type | None) -> Typed:
        generator = term.function
        if isinstance(generator, t.Lambda) and (generator.annotation or expected):
            declared = self.resolver.type(generator.annotation) if generator.annotation else expected
            plain = t.Lambda(generator.name, None, generator.body, span=generator.span)
            function = self._lambda(plain, declared, declared)
        else:
            function = self.infer(generator)
        core = t.Fix(function.term, span=term.span)
        match self.context.expose(function.type):
            case Fun(argument, result):
                fits = self.context.require(
                    result, argument, generator.span, "`fix` needs a function whose result can be its argument"
                )
                # The argument's type has the user's names, so it is preferred when the two are as good.
                return Typed(core, result if fits and not self.context.decider.is_equal(argument, result) else argument)
        return Typed(core, self.context.unusable(function.type, generator.span, "a function"))

    # Branches

    def _case(self, term: t.Case, expected: Type | None) -> Typed:
        context = self.context
        subject, arms = self.infer(term.subject), context.distinct(term.arms, "case")
        match context.expose(subject.type):
            case Variant(cases):
                labels = {arm.label for arm in arms}
                missing = [label for label in cases if label not in labels]
                # An arm for a label that the type lacks is never taken; beside a missing one, it is a slip.
                unlisted: Type = ERROR if missing else BOT
                if missing:
                    slips = (context.suggest(label, missing) for label in labels - cases.keys())
                    context.report(
                        "missing-case",
                        term.span,
                        f"this `case` does not cover {listed(missing)}",
                        next(filter(None, slips), None),
                    )
            case _:
                cases, unlisted = {}, context.unusable(subject.type, term.subject.span, "a variant")
        names, branches = [], []
        for arm in arms:
            with context.scope:
                names.append(context.bind(arm.name, cases.get(arm.label, unlisted)))
                branches.append(self.check(arm.body, expected))
        bodies, type_ = self._join(branches, expected)
        core = [t.Arm(arm.label, name, body) for arm, name, body in zip(arms, names, bodies, strict=True)]
        return Typed(t.Case(subject.term, core), type_)

    def _join(self, branches: Sequence[Typed], expected: Type | None) -> tuple[list[Term], Type]:
        if expected is None:
            branches = self.packing.alike(branches)
            expected = BOT
            for branch in branches:
                if ERROR.name in branch.type.free:
                    return [branch.term for branch in branches], ERROR
                expected = self.context.decider.join(branch.type, expected)
            expected = self.instances.as_ancestor(expected, branches[0].type) if branches else expected
        return [branch.term for branch in branches], expected

    # Cells

    def _cell(self, term: Term, view: type[Source | Sink], wanted: str) -> tuple[Term, Type]:
        """A cell and the type of what is read from it or written to it."""
        cell = self.infer(term)
        exposed = self.context.expose(cell.type)
        if isinstance(exposed, Ref | Source | Sink) and isinstance(exposed, (Ref, view)):
            return cell.term, exposed.contents
        unusable = self.context.unusable(cell.type, term.span, wanted)
        return cell.term, unusable if view is Source else ERROR

    def _cell_for_sink(self, value: Term, contents: Type) -> Typed:
        """The cell may hold more than the sink takes, so the sink's type is only tried."""
        if isinstance(value, t.Lambda | t.MakeRecord | t.Tag):
            return Typed(t.MakeCell(self.check(value, contents).term), Ref(contents))
        typed = self.infer(value)
        fits = self.context.decider.is_subtype(typed.type, contents)
        return Typed(t.MakeCell(typed.term), Ref(contents if fits else typed.type))
