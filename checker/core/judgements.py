"""All that a group of rules may ask of the typer."""

from typing import Protocol

from checker.core.context import Context, Typed
from checker.core.resolver import Resolver
from checker.syntax.terms import Term
from subtyping import Type
from subtyping.internals import Recursion


class Judgements(Protocol):
    context: Context
    resolver: Resolver

    def infer(self, term: Term) -> Recursion[Typed]: ...
    def check(self, term: Term, expected: Type | None) -> Recursion[Typed]: ...
