"""Forms that use definitions with parameters, patterns and the other short forms."""

from subtyping import Record, Variant
from tests.support.random_programs.generator import INT, NAT, UNIT


def definition(g, T, env, depth):
    U, f, x, y, X = g.type(1), g.name(), g.name(), g.name(), g.name("X")
    result = g.rng.choice(["", f": {g.again(T)}"])
    body, written = g.term(T, [*env, (x, U)], depth), g.rng.choice(["", " [Nat]"])
    return f"let {f} [{X}] ({x}: {U}) ({y}: {X}){result} = {body} in {f}{written} {g.term(g.again(U), env, depth)} 1"


def annotated(g, T, env, depth):
    U, x = g.type(1), g.name()
    return f"let {x}: {U} = {g.term(g.narrower(g.again(U)), env, depth)} in {g.term(T, [*env, (x, U)], depth)}"


def mutual(g, T, env, depth):
    f, h, n, x = (g.name() for _ in range(4))
    inside = [*env, (n, NAT), (x, T)]
    first, second = (
        f"{name} ({n}: Nat) ({x}: {T}): {g.again(T)} = "
        f"if iszero {n} then {x} else {other} (pred {n}) {g.term(T, inside, depth)}"
        for name, other in [(f, h), (h, f)]
    )
    return f"letrec {first} and {second} in {f} {g.rng.randrange(4)} {g.term(T, env, depth)}"


def pattern(g, T, env, depth):
    U, V, x, y = g.type(1), g.type(1), g.name(), g.name()
    value = f"({g.effect()}; {{{g.exact(g.again(U), env, depth)}, {g.exact(Record({'a': V}), env, depth)}}})"
    taken, body = f"{{{x}, {{a={y}}}}}", g.term(T, [*env, (x, U), (y, V)], depth)
    return g.rng.choice([f"let {taken} = {value} in {body}", f"case <a={value}> of <a={taken}> ==> {body}"])


def last_arm(g, T, env, depth):
    cases, x = Variant({"a": UNIT, "b": INT, "c": g.type(1)}), g.name()
    subject = g.rng.choice(["<a>", f"<b=-{g.term(INT, env, 0)}>", g.term(cases, env, depth)])
    arms = [f"<a> ==> {g.term(T, env, depth)}", f"<b={x}> ==> {g.term(T, [*env, (x, INT)], depth)}"]
    arms = [*g.rng.sample(arms, g.rng.randint(1, 2)), f"_ ==> {g.term(T, env, depth)}"]
    return f"case ({subject} as {cases}) of {' | '.join(arms)}"


FORMS = [definition, annotated, mutual, pattern, last_arm]
