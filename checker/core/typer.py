"""The typing rules, bidirectional: `infer` finds a type, `check` is told one, and they meet in `subsume`.

Each gives back a core term. There is no rule for folding or unfolding: a `Rec` is its unrolling. Terms can be
deeper than Python's stack, so read `yield from f(x)` as the plain call `f(x)`.
"""

from collections.abc import Sequence

from checker.core import operators
from checker.core.cells import Cells
from checker.core.context import ANYTHING, Context, Typed, accepted_by, demands_nothing
from checker.core.error_type import has_error, is_error, unless_error
from checker.core.prelude import BOOL, UNIT
from checker.core.quantifiers import Quantifiers
from checker.core.records import Records
from checker.core.resolver import Resolver
from checker.syntax import terms as t
from checker.syntax.node import Span
from checker.syntax.terms import Term
from subtyping import BOT, TOP, Fun, Ref, Sink, Source, Type, Variant, unfold
from subtyping.internals import Recursion


class Typer:
    """The folders above add rules by overriding `infer_rule`, `check_rule`, `subsume` and `join`."""

    def __init__(self, context: Context, resolver: Resolver) -> None:
        self.context = context
        self.complain = context.complain
        self.resolver = resolver
        self.records = Records(self)
        self.quantifiers = Quantifiers(self)
        self.cells = Cells(self)

    def begin_command(self) -> None:
        self.cells.at_own_type.clear()

    def end_command(self) -> None:
        """Its core is complete."""

    def infer(self, term: Term) -> Recursion[Typed]:
        typed: Typed = yield self.infer_rule(term)
        return typed

    def check(self, term: Term, expected: Type | None) -> Recursion[Typed]:
        """The term at `expected`, or inferred if that is None. The type given back may be more precise."""
        typed: Typed = yield self.infer_rule(term) if expected is None else self.check_rule(term, expected)
        return typed if expected is None or expected is ANYTHING else self.subsume(typed, expected, term.span)

    def subsume(self, typed: Typed, expected: Type, span: Span) -> Typed:  # T-SUB
        fits = self.context.require(typed.type, expected, span, self.complain.unexpected_type)
        return typed if fits else Typed(typed.term, self.complain.already_reported())

    def infer_rule(self, term: Term) -> Recursion[Typed]:
        match term:
            case t.Variable(name):  # T-VAR
                if meaning := self.context.scope.terms.get(name):
                    return Typed(t.Variable(meaning.core, span=term.span), meaning.type)
                return Typed(term, self.complain.unknown_name(term))
            case t.Apply(function):  # T-APP
                return (yield from self.apply((yield from self.infer(function)), term))
            case t.Literal(value):
                return Typed(term, operators.literal_type(value))
            case t.Lambda():  # T-ABS
                return (yield from self._lambda(term, None, None))
            case t.TypeLambda():  # T-TABS
                return (yield from self.quantifiers.type_lambda(term, None))
            case t.TypeApply():  # T-TAPP
                return (yield from self.quantifiers.type_apply(term))
            case t.Binary(_, left, right):
                return operators.binary(
                    self.context, term, (yield from self.infer(left)), (yield from self.infer(right))
                )
            case t.MakeRecord():  # T-RCD
                return (yield from self.records.make(term, None))
            case t.Project(record):  # T-PROJ
                return self.records.project((yield from self.infer(record)), term)
            case t.Update(record):  # T-UPDATE
                return (yield from self.records.update((yield from self.infer(record)), term))
            case t.Ascribe(inner, annotation):  # T-ASCRIBE
                type_ = self.resolver.type(annotation)
                return Typed(t.Ascribe((yield from self.check(inner, type_)).term, type_), type_)
            case t.Tag():  # T-VARIANT
                return (yield from self._tag(term, None))
            case t.Fix():  # T-FIX
                return (yield from self._fix(term, None))
            case t.Pack():  # T-PACK
                return (yield from self.quantifiers.pack(term))
            case t.MakeCell():  # T-REF
                return (yield from self.cells.make(term, None))
            case t.Read():  # T-DEREF
                return (yield from self.cells.read(term))
            case t.Write():  # T-ASSIGN
                return (yield from self.cells.write(term))
            case t.Error():  # T-ERROR
                return Typed(term, BOT)
        if isinstance(term, CONTROL):
            return (yield from self._control(term, None))
        raise TypeError(f"expected a term, not {term!r}")

    def check_rule(self, term: Term, expected: Type) -> Recursion[Typed]:
        """How an expected type reaches into a term."""
        match term, unfold(expected):
            case t.Lambda(), Fun(argument, result):
                return self._lambda(term, argument, result)
            case t.Lambda(), wanted if demands_nothing(wanted):
                return self._lambda(term, wanted if is_error(wanted) else BOT, wanted)
            case t.Lambda(annotation=None), wanted if wanted != TOP:
                error = self.complain.unexpected_function(term, expected)
                return self._lambda(term, error, error)
            case t.TypeLambda(), wanted:
                return self.quantifiers.type_lambda(term, wanted)
            case t.MakeRecord(), wanted:
                return self.records.make(term, wanted)
            case t.Tag(), _:
                return self._tag(term, expected)
            case t.MakeCell(), wanted if isinstance(wanted, Ref | Source | Sink) or demands_nothing(wanted):
                return self.cells.make(term, wanted)
            case t.Fix(), _:
                return self._fix(term, expected)
        return self._control(term, expected) if isinstance(term, CONTROL) else self.infer_rule(term)

    def _control(self, term: Term, expected: Type | None) -> Recursion[Typed]:
        """The terms that hand an expected type, if there is one, on to their results."""
        context = self.context
        match term:
            case t.Let():  # T-LET
                value = yield from self.infer(term.value)
                with context.scope:
                    name = context.bind(term.name, value.type)
                    body = yield from self.check(term.body, expected)
                return Typed(t.Let(name, value.term, body.term), body.type)
            case t.LetRec():
                declared = self.resolver.type(term.annotation)
                with context.scope:
                    name = context.bind(term.name, declared)
                    value = yield from self.check(term.value, declared)
                    body = yield from self.check(term.body, expected)
                return Typed(t.LetRec(name, declared, value.term, body.term, span=term.span), body.type)
            case t.If():  # T-IF
                condition = yield from self.check(term.condition, BOOL)
                branches = [
                    (yield from self.check(term.then, expected)),
                    (yield from self.check(term.otherwise, expected)),
                ]
                (then, otherwise), type_ = self._merge(branches, expected)
                return Typed(t.If(condition.term, then, otherwise), type_)
            case t.Case():  # T-CASE
                return (yield from self._case(term, expected))
            case t.Try():  # T-TRY
                branches = [
                    (yield from self.check(term.body, expected)),
                    (yield from self.check(term.handler, expected)),
                ]
                (attempt, handler), type_ = self._merge(branches, expected)
                return Typed(t.Try(attempt, handler), type_)
            case t.Block():  # T-SEQ
                steps = []
                for step in term.steps[:-1]:
                    steps.append((yield from self.check(step, UNIT)).term)
                last = yield from self.check(term.steps[-1], expected)
                return Typed(t.Block([*steps, last.term]), last.type)
        assert isinstance(term, t.Unpack)  # T-UNPACK
        return (yield from self.quantifiers.unpack(term, expected))

    # Functions

    def _lambda(self, term: t.Lambda, argument: Type | None, result: Type | None) -> Recursion[Typed]:
        if term.annotation is not None:
            wanted, argument = argument, self.resolver.type(term.annotation)
            if wanted and not self.context.may_hold(wanted, argument):
                result = ANYTHING  # the function as a whole is wrong, and is reported at its own type
        elif argument is None:
            argument = result = self.complain.needs_annotation(term)
        with self.context.scope:
            name = self.context.bind(term.name, argument)
            body = yield from self.check(term.body, result)
        return Typed(t.Lambda(name, argument, body.term, span=term.span), Fun(argument, body.type))

    def apply(self, function: Typed, term: t.Apply) -> Recursion[Typed]:
        match self.context.expose(function.type):
            case Fun(wanted, result):
                pass
            case _:
                result = self.complain.unless_bot(function.type, term.function.span, "a function")
                wanted = accepted_by(result)
        argument = yield from self.check(term.argument, wanted)
        return Typed(self.application(function, argument.term, term), result)

    def application(self, function: Typed, argument: Term, source: t.Apply) -> Term:
        return t.Apply(function.term, argument, span=source.span)

    def _fix(self, term: t.Fix, expected: Type | None) -> Recursion[Typed]:
        generator = term.function
        if isinstance(generator, t.Lambda) and (generator.annotation or expected):
            declared = self.resolver.type(generator.annotation) if generator.annotation else expected
            plain = t.Lambda(generator.name, None, generator.body, span=generator.span)
            function = yield from self._lambda(plain, declared, declared)
        else:
            function = yield from self.infer(generator)
        core = t.Fix(function.term, span=term.span)
        match self.context.expose(function.type):
            case Fun(argument, result):
                fits = self.context.require(result, argument, generator.span, self.complain.no_fixed_point)
                # The argument's type has the user's names, so it is preferred when the two are as good.
                return Typed(core, result if fits and not self.context.decider.is_equal(argument, result) else argument)
        return Typed(core, self.complain.unless_bot(function.type, generator.span, "a function"))

    # Variants and branches

    def _tag(self, term: t.Tag, expected: Type | None) -> Recursion[Typed]:
        match expected and unfold(expected):
            case Variant(cases) if expected and term.label in cases:
                value = yield from self.check(term.value, cases[term.label])
                return Typed(t.Tag(term.label, value.term), unless_error(value.type, expected))
            case wanted:
                value = yield from self.check(term.value, wanted if demands_nothing(wanted) else None)
                return Typed(t.Tag(term.label, value.term), Variant({term.label: value.type}))

    def _case(self, term: t.Case, expected: Type | None) -> Recursion[Typed]:
        context = self.context
        subject = yield from self.infer(term.subject)
        arms = context.distinct(term.arms, "case")
        match context.expose(subject.type):
            case Variant(cases):
                labels = {arm.label for arm in arms}
                missing = [label for label in cases if label not in labels]
                # An arm for a label that the type lacks is never taken; beside a missing one, it is a slip.
                unlisted = self.complain.missing_cases(term, cases, missing) if missing else BOT
            case _:
                cases, unlisted = {}, self.complain.unless_bot(subject.type, term.subject.span, "a variant")
        names, branches = [], []
        for arm in arms:
            with context.scope:
                names.append(context.bind(arm.name, cases.get(arm.label, unlisted)))
                branches.append((yield from self.check(arm.body, expected)))
        bodies, type_ = self._merge(branches, expected)
        core = [t.Arm(arm.label, name, body) for arm, name, body in zip(arms, names, bodies, strict=True)]
        return Typed(t.Case(subject.term, core), type_)

    def _merge(self, branches: Sequence[Typed], expected: Type | None) -> tuple[list[Term], Type]:
        if any(has_error(branch.type) for branch in branches):
            expected = self.complain.already_reported()
        if expected is None or expected is ANYTHING:
            return self.join(branches)
        return [branch.term for branch in branches], expected

    def join(self, branches: Sequence[Typed]) -> tuple[list[Term], Type]:
        type_: Type = BOT
        for branch in branches:
            type_ = self.context.decider.join(branch.type, type_)
        return [branch.term for branch in branches], type_


CONTROL = (t.Let, t.LetRec, t.If, t.Case, t.Try, t.Block, t.Unpack)
