"""Evaluates the term of one command, and compiles no more of it than it must."""

from collections.abc import Callable
from typing import TypeVar

from checker import terms as t
from checker.internals import Term
from lang.runtime import direct
from lang.runtime.compiler import MAIN, Compiler
from lang.runtime.emitter import Emitter
from lang.runtime.linking import Globals
from lang.runtime.simplify import as_definition, erased
from lang.runtime.stack import in_one_block, out_of_stack
from lang.runtime.values import Value
from lang.syntax.source import Source

_T = TypeVar("_T")


def evaluate(globals_: Globals, source: Source, term: Term) -> Value:
    if isinstance(term := erased(term), t.Variable) and term.name in globals_.names:
        return globals_.value(term.name)
    machine = globals_.machine
    if direct.is_direct(globals_, term):
        main = direct.main(globals_, term)
    else:
        machine.twins.forget(MAIN)  # that of the command before
        _load(globals_, source, lambda compiler: compiler.main(term))
        main = machine.namespace.pop(MAIN)
    return in_one_block(lambda: machine.call(main, None))


def bind(globals_: Globals, source: Source, core_name: str, term: Term) -> Value:
    if definition := as_definition(term):
        worker = _load(globals_, source, lambda compiler: compiler.definition(*definition))
        value = globals_.machine.namespace[worker.curried.name]
    else:
        worker, value = None, evaluate(globals_, source, term)
    globals_.define(core_name, value, worker)
    return value


def _load(globals_: Globals, source: Source, write: Callable[[Compiler], _T]) -> _T:
    """Define in Python what `write` writes."""
    out = Emitter(globals_.machine)
    try:
        written = write(Compiler(globals_, source, out))
        globals_.load(out)
    except RecursionError:  # Python's own compiler recurses too, though not far
        raise out_of_stack() from None
    return written
