"""Notes the outcome of every rule. A try that inference takes back takes its facts with it."""

from collections.abc import Callable, Sequence

from checker.core.context import Context, Typed
from checker.objects.encoding import Classes
from checker.objects.typer import ObjectTyper
from checker.recording.facts import Expectation, Inferred, Typing
from checker.recording.scope import RecordingScope
from checker.syntax import terms as t
from checker.syntax.node import Span
from checker.syntax.terms import Term
from subtyping import Type
from subtyping.internals import Recursion


class RecordingTyper(ObjectTyper):
    def __init__(self, context: Context, classes: Classes, scope: RecordingScope) -> None:
        super().__init__(context, classes)
        self.poll: Callable[[], object] | None = None
        self._scope = scope

    def infer_rule(self, term: Term) -> Recursion[Typed]:
        if isinstance(term, t.Send) and (method := self.instances.method_around_super(term)) and method.owner.parent:
            parent, arguments = method.owner.parent
            self.reached(term.receiver, parent.object_type(*arguments))
        typed = yield from super().infer_rule(term)
        self.reached(term, typed.type)
        return typed

    def check_rule(self, term: Term, expected: Type) -> Recursion[Typed]:
        if isinstance(term, t.Tag) and self._scope.facts is not None:
            self._scope.facts.append(Expectation(term, expected, self._scope.here))
        typed = yield from super().check_rule(term, expected)
        self.reached(term, typed.type)
        return typed

    def inferred(self, after: Span, arguments: Sequence[Type]) -> None:
        if arguments and self._scope.facts is not None:
            self._scope.facts.append(Inferred(after, arguments, self._scope.here))

    def reached(self, term: Term, type_: Type) -> None:
        if self.poll:
            self.poll()
        if self._scope.facts is not None:
            self._scope.facts.append(fact := Typing(term, type_, self._scope.here))
            if problem := self.problem_of(type_):
                problem.last_steps.append(lambda solved: setattr(fact, "type", solved(type_)))
