"""The rules for `All`, `Some` and `Self`."""

from typing import TYPE_CHECKING

from checker.core.context import Typed
from checker.core.prelude import ERROR
from checker.syntax import terms as t
from checker.syntax.node import Span, span_of
from subtyping import TOP, Exists, Forall, SelfType, Type, Var, substitute, unfold
from subtyping.internals import Named, instantiate, stem

if TYPE_CHECKING:
    from checker.core.typer import Typer


class Quantifiers:
    """A run of `All`s is substituted into once, at its end. Doing so at each one would be quadratic."""

    def __init__(self, typer: "Typer") -> None:
        self._typer = typer
        self._context = typer.context

    def type_lambda(self, term: t.Term, expected: Type | None) -> Typed:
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
                elif wanted is not ERROR:
                    wanted = None
                opened.append((variable.name, bound))
                term = term.body
            core, type_ = self._typer.check(term, wanted and substitute(wanted, pending))
        for name, bound in reversed(opened):
            core, type_ = t.TypeLambda(name, bound, core), Forall(name, bound, type_)
        return Typed(core, expected if expected and wanted else type_)

    def type_apply(self, term: t.Term) -> Typed:
        applications = []
        while isinstance(term, t.TypeApply):
            applications.append(term)
            term = term.function
        core, type_ = self._typer.infer(term)
        pending: dict[str, Type] = {}
        for application in reversed(applications):
            argument = self._typer.resolver.type(application.argument)
            core = t.TypeApply(core, argument, span=application.span)
            quantifier = type_
            if not isinstance(type_, Forall):
                type_, pending = substitute(type_, pending), {}
                quantifier = self._context.expose(type_)
            if isinstance(quantifier, Forall):
                pending[quantifier.name] = argument
                span = span_of(application.argument, application.span)
                fits = self.within_bound(argument, quantifier.name, substitute(quantifier.bound, pending), span)
                type_ = quantifier.body if fits else ERROR
            else:
                type_ = self._context.unusable(type_, application.function.span, "a polymorphic term")
        return Typed(core, substitute(type_, pending))

    def within_bound(self, argument: Type, name: str, bound: Type, span: Span) -> bool:
        headline = f"`{{found}}` is not within the bound of `{stem(name)}`, which is `{{expected}}`"
        spelling = self._context.scope.spellings.get(bound.definition) if isinstance(bound, Named) else None
        if isinstance(bound, Named) and spelling and spelling.role == "shape" and spelling.object_type:
            matched = self._context.show(spelling.object_type(*bound.arguments[:-1]))
            headline = f"`{{found}}` does not match `{matched}`, as `{stem(name)}` must"
        return self._context.require(
            argument, bound, span, headline, self._typer.packing.hint(argument, bound, is_bound=True)
        )

    def pack(self, term: t.Pack) -> Typed:
        witness, package = self._typer.resolver.type(term.witness), self._typer.resolver.type(term.annotation)
        span = span_of(term.witness, term.span)
        match unfold(package):
            case Exists() as quantifier:
                bound, wanted = instantiate(quantifier, witness)
                self.within_bound(witness, quantifier.name, bound, span)
            case SelfType() as quantifier:
                [bound], wanted = instantiate(quantifier, witness), witness
                self.within_bound(witness, quantifier.name, bound, span)
            case other:
                message = f"a package needs a `Some` or a `Self` type, and `{self._context.show(package)}` is neither"
                wanted = ERROR if other is ERROR else self._context.report("wrong-type", term.span, message)
        return Typed(t.Pack(witness, self._typer.check(term.term, wanted).term, package), package)

    def unpack(self, term: t.Unpack, expected: Type | None) -> Typed:
        context = self._context
        package = self._typer.infer(term.package)
        with context.scope:
            variable = context.bind_type_variable(term.type_name)
            match context.expose(package.type):
                case Exists() as quantifier:
                    bound, contents = instantiate(quantifier, variable)
                case SelfType() as quantifier:
                    [bound], contents = instantiate(quantifier, variable), variable
                case _:
                    bound = contents = context.unusable(package.type, term.package.span, "a package")
            context.decider.declare({variable.name: bound})
            name = context.bind(term.name, contents)
            body = self._typer.check(term.body, expected)
            type_ = expected or self._without(variable, body.type, term.body.span, bound is ERROR)
        return Typed(t.Unpack(variable.name, name, package.term, body.term), type_)

    def _without(self, variable: Var, type_: Type, span: Span, already_reported: bool) -> Type:
        outside = substitute(type_, {variable.name: TOP})
        # An abbreviation may have been given the variable and made no use of it.
        if self._context.decider.is_equal(type_, outside):
            return outside
        if already_reported or ERROR.name in type_.free:
            return ERROR
        return self._context.report(
            "escaping-variable",
            span,
            f"the hidden type `{stem(variable.name)}` would escape in the result type `{self._context.show(type_)}`",
            "help: pack the result again, or give it a type without the variable, using `as`",
        )
