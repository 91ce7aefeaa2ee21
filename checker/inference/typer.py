"""Where inference meets the core's rules: at a chain, at a `lambda`, at branches, and at subsumption."""

from collections.abc import Iterator, Sequence

from checker.core.context import Context, Typed
from checker.core.error_type import has_error
from checker.core.resolver import Resolver
from checker.inference.branches import Branches
from checker.inference.calls import Call, Calls, instantiation, quantifiers_of
from checker.inference.chains import Selection, Step
from checker.inference.defaults import Default, Defaults
from checker.inference.holes import Hole, fill_holes
from checker.inference.lambdas import literal_parts, must_wait
from checker.inference.problem import Constraint, Problem, Site, Solved, Waiting
from checker.inference.ways import Ways
from checker.inference.wording import Place
from checker.short_forms.typer import ShortFormTyper
from checker.syntax import terms as t
from checker.syntax.forms import LetPattern
from checker.syntax.node import Span
from checker.syntax.terms import Term
from subtyping import BOT, TOP, Forall, Fun, Record, Type, unfold
from subtyping.internals import Recursion, stem

Pairs = Sequence[tuple[Type, Type]]

_CHAINS = (t.Apply, t.Send, t.Project)
_HAVE_A_BODY = (t.Let, t.Block, LetPattern)


class InferringTyper(ShortFormTyper):
    """The folder above adds conversions by overriding `may_convert`, `ways_to_convert` and `convert`; and messages by
    overriding `is_step`, `select`, `member_type`, `as_call`, `in_common` and `join_settled`.
    """

    def __init__(self, context: Context, resolver: Resolver) -> None:
        super().__init__(context, resolver)
        self.calls = Calls(self)
        self.defaults = Defaults(context)
        self.branches = Branches(self)
        self._ways = Ways(self)
        self._has_holes = False

    def begin_command(self) -> None:
        super().begin_command()
        self.context.problem, self._has_holes = None, False
        self.calls.lambdas.begin_command()
        self.branches.begin_command()
        self._ways.begin_command()

    def end_command(self) -> None:
        self.defaults.explain()
        if self._has_holes and not self.complain.diagnostics and not fill_holes(self.context.core):
            self.complain.already_reported()

    def inferred(self, after: Span, arguments: Sequence[Type]) -> None:
        """Called with the type arguments that were left out after a piece of syntax."""

    def reached(self, term: Term, type_: Type) -> None:
        """Called with the type of a part of a chain."""

    def hole(self) -> Hole:
        self._has_holes = True
        return Hole()

    def problem_of(self, expected: Type | None) -> Problem | None:
        """The problem that `expected` waits for, if it is open. No other's unknowns can be expected."""
        problem: Problem | None = self.context.problem
        return problem if problem and expected and problem.constraints.has_unknowns(expected) else None

    def infer_rule(self, term: Term) -> Recursion[Typed]:
        if isinstance(term, _CHAINS) and self.is_step(term):
            return self._ways.check(term, None)
        if isinstance(term, t.MakeCell):
            return self._cell(term)
        return self._ending_in_a_call(term) if isinstance(term, _HAVE_A_BODY) else super().infer_rule(term)

    def _ending_in_a_call(self, term: Term) -> Recursion[Typed]:
        typed = yield from super().infer_rule(term)
        if self.defaults.has_top(typed.type):
            self.branches.may_settle(term, typed)
        return typed

    def _cell(self, term: t.MakeCell) -> Recursion[Typed]:
        typed = yield from super().infer_rule(term)
        if isinstance(term.value, t.Variable) and isinstance(contents := next(iter(typed.type.parts()), None), Forall):
            return self.defaults.made(typed, Default(contents.name, Forall, term.value.span, (), False))
        return typed

    def check_rule(self, term: Term, expected: Type) -> Recursion[Typed]:
        if isinstance(term, _CHAINS) and self.is_step(term):
            return self._ways.check(term, expected)
        if problem := self.problem_of(expected):
            if must_wait(term, expected, problem):
                return self._wait(term, expected, problem)
            if isinstance(term, t.Fix):
                return self.infer_rule(term)
            unknown = problem.constraints.unknown(unfold(expected))
            if unknown and isinstance(term, t.MakeRecord) and self._has_no_least_type(term):
                return self._by_fields(term, unknown, problem)
            if isinstance(term, t.Lambda) and term.annotation and isinstance(function := unfold(expected), Fun):
                expected = Fun(BOT, function.result)  # `subsume` sees to the parameter
        return super().check_rule(term, expected)

    def is_step(self, term: Step) -> bool:
        """Whether its left part is a term."""
        return True

    def select(self, subject: Typed, step: Selection) -> Typed:
        assert isinstance(step, t.Project)
        return self.records.project(subject, step)

    def member_type(self, type_: Type, step: Selection) -> Type | None:
        """What `select` will give, for an open type. None if that does not show yet, or is an error."""
        record = self.context.expose(type_)
        return record.fields.get(step.label) if isinstance(record, Record) else None

    def as_call(self, term: Term) -> Recursion[Typed | Call]:
        """The term checked; or not yet, if it is a call of another form than `f a`."""
        return self.infer(term)

    def in_common(self, own: Type, others: Sequence[Type]) -> Type | None:
        """The type at which a branch that had to guess is checked again."""
        return next((each for each in others if self.context.expose(each) not in (BOT, TOP)), None)

    def join(self, branches: Sequence[Typed]) -> tuple[list[Term], Type]:
        joined = self.join_settled(branches := self.branches.settled(branches))
        if unfold(joined[1]) == TOP:
            attempt, instances = self.context.attempt(), self.branches.instantiated(branches)
            if instances and unfold((better := self.join_settled(instances))[1]) != TOP:
                return better
            attempt.undo()
        return joined

    def join_settled(self, branches: Sequence[Typed]) -> tuple[list[Term], Type]:
        return super().join(branches)

    def _has_no_least_type(self, record: t.MakeRecord) -> bool:
        """Whether a field is updatable, or has to be instantiated."""
        for part in literal_parts(record):
            if isinstance(part, t.MakeRecord) and any(field.updatable for field in part.fields):
                return True
            meaning = self.context.scope.terms.get(part.name) if isinstance(part, t.Variable) else None
            if meaning and self._is_polymorphic(meaning.type):
                return True
        return False

    def _by_fields(self, record: t.MakeRecord, unknown: str, problem: Problem) -> Recursion[Typed]:
        """Each field gets an unknown of its own."""
        fresh = self.context.decider.fresh_variable
        fields = {field.label: fresh(f"{stem(unknown)}.{field.label}") for field in record.fields}
        problem.add_unknowns(Site([(variable, TOP) for variable in fields.values()], None), record.span)
        return self.check_rule(record, Record(fields, {field.label for field in record.fields if field.updatable}))

    def _wait(self, term: Term, expected: Type, problem: Problem) -> Recursion[Typed]:
        yield from ()
        bindings = self.context.scope.bound_since(problem.scope_mark)
        problem.waiting.append(Waiting(term, expected, hole := self.hole(), bindings, problem.argument))
        return Typed(hole, expected)

    def subsume(self, typed: Typed, expected: Type, span: Span) -> Typed:
        if typed.type is expected:
            return typed
        if problem := self.problem_of(expected):
            return self._subsume_later(typed, expected, span, problem)
        if self._is_polymorphic(typed.type) and not self.context.may_hold(typed.type, expected):
            count = quantifiers_of(self.context, typed.type) - quantifiers_of(self.context, expected)
            typed = (count > 0 and self.calls.instance(typed, count, expected, span)) or typed
        return self.convert(typed, expected, span)

    def convert(self, typed: Typed, expected: Type, span: Span) -> Typed:
        return super().subsume(typed, expected, span)

    def _subsume_later(self, typed: Typed, expected: Type, span: Span, problem: Problem) -> Typed:
        """The question goes to the solver now, and to the ordinary rule once it is solved."""
        problem.hide_local_variables()
        constraint = Constraint(typed.type, expected, Place("argument", problem.argument, span))
        hole = self.hole() if self.may_convert(typed.type) else None
        if hole and problem.constraints.unknown(unfold(expected)):
            problem.postponed.append(constraint)
        else:
            self.fit(problem, constraint)

        def subsume(solved: Solved) -> None:
            if hole:
                hole.term = self.subsume(Typed(typed.term, solved(typed.type)), solved(expected), span).term
            elif (found := solved(typed.type)) != (wanted := solved(expected)):
                self.context.require(found, wanted, span, self.complain.unexpected_type)

        problem.last_steps.append(subsume)
        has_failed = problem.has_failed or has_error(typed.type)
        return Typed(hole or typed.term, self.complain.already_reported() if has_failed else expected)

    def fit(self, problem: Problem, constraint: Constraint) -> None:
        problem.require_one_of(self.ways_to_fit(problem, *constraint), constraint.place)

    def may_convert(self, found: Type) -> bool:
        """Whether a term of this type may be given more syntax, to fit a type that it does not have."""
        return self._is_polymorphic(found)

    def ways_to_fit(self, problem: Problem, found: Type, expected: Type, place: Place) -> Iterator[Pairs]:
        """What must hold for a term of type `found` to be made to fit, for each way to do that."""
        if self._is_polymorphic(found) and unfold(expected) != TOP:
            unknowns, instance = instantiation(self.context, found)
            # A function stays polymorphic if nothing asks otherwise.
            otherwise = len(unknowns) if isinstance(unfold(instance), Fun) else 0
            kept = max([quantifiers_of(self.context, each) for each in problem.targets(expected)], default=otherwise)
            if 0 < kept < len(unknowns) and not problem.constraints.unknown(unfold(expected)):
                yield [(found, expected)]  # the quantifiers that are missing may be those of an unknown
            if kept:
                unknowns, instance = instantiation(self.context, found, len(unknowns) - kept)
            problem.add_unknowns(Site(unknowns, place.span), place.span)
            found = instance
        yield from self.ways_to_convert(problem, found, expected)

    def ways_to_convert(self, problem: Problem, found: Type, expected: Type) -> Iterator[Pairs]:
        yield [(found, expected)]

    def _is_polymorphic(self, type_: Type) -> bool:
        return isinstance(self.context.expose(type_), Forall)
