"""The rules for `All`, `Some` and `Self`."""

from collections.abc import Iterable, Mapping
from functools import partial

from checker.core.context import ANYTHING, Typed, demands_nothing
from checker.core.error_type import has_error, unless_error
from checker.core.judgements import Judgements
from checker.syntax import terms as t
from checker.syntax.node import Span, span_of
from subtyping import TOP, Exists, Forall, NotContractive, SelfType, Type, Var, substitute, unfold
from subtyping.internals import Recursion, instantiate, kind_of, require_contractive, top_of


class Quantifiers:
    """A run of `All`s is substituted into once, at its end. Doing so at each one would be quadratic."""

    def __init__(self, typer: Judgements) -> None:
        self._typer = typer
        self._context = typer.context
        self._complain = typer.context.complain

    def type_lambda(self, term: t.Term, expected: Type | None) -> Recursion[Typed]:
        opened: list[tuple[str, Type]] = []
        wanted, pending = expected, dict[str, Type]()
        with self._context.scope:
            while isinstance(term, t.TypeLambda):
                variable, bound = self._typer.resolver.open_variable(term.name, term.bound)
                if wanted and not isinstance(wanted, Forall):
                    wanted, pending = unfold(substitute(wanted, pending)), {}
                if isinstance(wanted, Forall):
                    pending[wanted.name] = variable
                    has_same_bound = self._context.decider.is_equal(bound, substitute(wanted.bound, pending))
                    wanted = wanted.body if has_same_bound else None
                elif not demands_nothing(wanted):
                    wanted = None
                opened.append((variable.name, bound))
                term = term.body
            core, type_ = yield from self._typer.check(term, wanted and substitute(wanted, pending))
        for name, bound in reversed(opened):
            core, type_ = t.TypeLambda(name, bound, core), Forall(name, bound, type_)
        return Typed(core, unless_error(type_, expected) if expected and wanted and wanted is not ANYTHING else type_)

    def type_apply(self, term: t.Term) -> Recursion[Typed]:
        applications = []
        while isinstance(term, t.TypeApply):
            applications.append(term)
            term = term.function
        function = yield from self._typer.infer(term)
        return self.instantiate(
            function, [(self._typer.resolver.argument(a.argument), a) for a in reversed(applications)]
        )

    def instantiate(self, function: Typed, arguments: Iterable[tuple[Type, t.TypeApply]]) -> Typed:
        core, type_ = function
        pending: dict[str, Type] = {}
        for argument, source in arguments:
            core = t.TypeApply(core, argument, span=source.span)
            quantifier = type_
            if not isinstance(type_, Forall):
                type_, pending = substitute(type_, pending), {}
                quantifier = self._context.expose(type_)
            if isinstance(quantifier, Forall):
                pending[quantifier.name] = argument
                span = span_of(source.argument, source.span)
                if kind_of(quantifier.bound) or self._typer.resolver.kind(argument):
                    type_, pending = self._with_operator(quantifier, pending, span), {}
                elif self.within_bound(argument, quantifier.name, substitute(quantifier.bound, pending), span):
                    type_ = quantifier.body
                else:
                    type_ = self._complain.already_reported()
            else:
                type_ = self._complain.unless_bot(type_, source.function.span, "a polymorphic term")
        return Typed(core, substitute(type_, pending))

    def _with_operator(self, quantifier: Forall | Exists, arguments: Mapping[str, Type], span: Span) -> Type:
        """The body, for an argument that must have the bound's kind and must leave every `Rec` contractive."""
        argument = self._typer.resolver.at_kind(arguments[quantifier.name], kind_of(quantifier.bound), span)
        if has_error(argument):
            return self._complain.already_reported()
        try:
            bound, body = parts = [substitute(part, arguments) for part in quantifier.parts()]
            require_contractive(*[new for new, old in zip(parts, quantifier.parts(), strict=True) if new is not old])
        except NotContractive as failure:
            return self._complain.not_contractive(failure.name, span, argument)
        return body if self.within_bound(argument, quantifier.name, bound, span) else self._complain.already_reported()

    def within_bound(self, argument: Type, name: str, bound: Type, span: Span) -> bool:
        return self._context.require(argument, bound, span, partial(self._complain.out_of_bound, name))

    def pack(self, term: t.Pack) -> Recursion[Typed]:
        resolver, span = self._typer.resolver, span_of(term.witness, term.span)
        witness, package = resolver.argument(term.witness), resolver.type(term.annotation)
        match unfold(package):
            case Exists(name, bound) as quantifier if kind_of(bound):
                wanted = self._with_operator(quantifier, {name: witness}, span)
            case Exists() | SelfType() as quantifier:
                witness = resolver.at_kind(witness, (), span)
                bound, wanted = _bound_and_contents(quantifier, witness)
                self.within_bound(witness, quantifier.name, bound, span)
            case _:
                self._complain.not_a_package_type(package, term.span)
                wanted = self._complain.already_reported()
        return Typed(t.Pack(witness, (yield from self._typer.check(term.term, wanted)).term, package), package)

    def unpack(self, term: t.Unpack, expected: Type | None) -> Recursion[Typed]:
        package = yield from self._typer.infer(term.package)
        with self._context.scope:
            variable, contents = self.open(term.type_name, package.type, term.package.span)
            name = self._context.bind(term.name, contents)
            body = yield from self._typer.check(term.body, expected)
            if expected is None:
                type_ = self._without(variable, body.type) or self._complain.escaping(
                    variable, body.type, term.body.span
                )
            elif expected is ANYTHING:
                type_ = self._without(variable, body.type) or TOP
            else:
                type_ = unless_error(body.type, expected)
        return Typed(t.Unpack(variable.name, name, package.term, body.term), type_)

    def open(self, type_name: str, package: Type, span: Span) -> tuple[Var, Type]:
        """Bring a package's hidden type into scope, and give the type of its contents."""
        variable = self._context.bind_type_variable(type_name)
        match self._context.expose(package):
            case Exists() | SelfType() as quantifier:
                bound, contents = _bound_and_contents(quantifier, variable)
            case _:
                bound = contents = self._complain.unless_bot(package, span, "a package")
        self._context.decider.declare({variable.name: bound})
        return variable, contents

    def _without(self, variable: Var, type_: Type) -> Type | None:
        """An abbreviation may have been given the variable and made no use of it."""
        outside = substitute(type_, {variable.name: top_of(self._typer.resolver.kind(variable))})
        return outside if self._context.decider.is_equal(type_, outside) else None


def _bound_and_contents(package: Exists | SelfType, hidden: Type) -> tuple[Type, Type]:
    parts = instantiate(package, hidden)
    return parts[0], parts[1] if isinstance(package, Exists) else hidden
