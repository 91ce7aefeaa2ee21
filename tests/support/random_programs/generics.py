"""Calls of generic functions, methods and classes, with some of their type arguments and annotations left out."""

from subtyping import Fun
from tests.support.random_programs.generator import BOOL

LIBRARY = """same = lambda A. lambda it:A. it;
pipe = lambda A. lambda B. lambda it:A. lambda to:A -> B. to it;
after = lambda A. lambda B. lambda C. lambda to:B -> C. lambda via:A -> B. lambda it:A. to (via it);
either = lambda A. lambda first:Bool. lambda it:A. lambda other:A. if first then it else other;
swap = lambda A. lambda cell:Ref A. lambda it:A. let old = !cell in (cell := it; old);
class Holder[T] { field it: T; method pass [U] (to: T -> U): U = to self.it; }"""


def function(g, U, T, env, depth):
    x = g.name()
    return f"(lambda {g.parameter(x, g.again(U))}. {g.term(T, [*env, (x, U)], depth)})"


def piped(g, T, env, depth):
    U = g.type(1)
    return f"pipe{g.type_arguments(U, T)} {g.exact(U, env, depth)} {function(g, U, T, env, depth)}"


def composed(g, T, env, depth):
    """The first `lambda` has to wait for the second."""
    U, V, x = g.type(1), g.type(1), g.name()
    via = f"(lambda {g.parameter(x, U)}. {g.exact(V, [*env, (x, U)], depth)})"
    return f"after{g.type_arguments(U, V, T)} {function(g, V, T, env, depth)} {via} {g.exact(U, env, depth)}"


def joined(g, T, env, depth):
    first, second = (g.term(g.narrower(g.again(T)), env, depth) for _ in range(2))
    return f"either{g.type_arguments(T)} {g.term(BOOL, env, depth)} {first} {second}"


def swapped(g, T, env, depth):
    c, new = g.name(), g.term(g.again(T), env, depth)
    return f"let {c} = ref {g.exact(T, env, depth)} in let _ = swap{g.type_arguments(T)} {c} {new} in !{c}"


def passed(g, T, env, depth):
    """A polymorphic function as an argument."""
    value, identity = g.term(g.again(T), env, depth), f"(same{g.type_arguments(T)})"
    if g.rng.random() < 0.5:
        return f"({identity} as {Fun(g.again(T), T)}) {value}"
    return f"pipe{g.type_arguments(T, T)} {value} {identity}"


def held(g, T, env, depth):
    U = g.type(1)
    made = f"new {g.rng.choice(['', 'exact '])}Holder{g.type_arguments(U)} {{it={g.exact(U, env, depth)}}}"
    return f"({made})#pass{g.type_arguments(T)} {function(g, U, T, env, depth)}"


FORMS = [piped, composed, joined, swapped, passed, held]
