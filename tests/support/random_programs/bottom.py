"""Terms of type `Bot`, used as everything that a term can be used as."""

from tests.support.random_programs.generator import BASES


def bottom(g, variables, env, depth):
    """An atom whose type is below `Bot`, as those of `variables` are."""
    if depth <= 0:
        return g.rng.choice(variables or ["error", "(error as Bot)", f"({g.effect()}; error)"])
    subject, x = bottom(g, variables, env, depth - 1), g.name()
    ways = [
        lambda: f"{subject} {operand(g, variables, env, depth - 1)}",
        lambda: f"{subject} {operand(g, variables, env, depth - 1)}",
        lambda: f"{subject} [{g.type(1)}]",
        lambda: f"{subject}.a",
        lambda: f"{subject}#get",
        lambda: f"{subject} <- a = {operand(g, variables, env, depth - 1)}",
        lambda: f"!{subject}",
        lambda: f"fix {subject}",
        lambda: f"({subject} := {operand(g, variables, env, depth - 1)}; {subject})",
        lambda: f"({subject}; {subject})",
        lambda: f"if {subject} then {subject} else error",
        lambda: f"case {subject} of <a={x}> ==> {bottom(g, [x], env, depth - 1)}",
        lambda: f"let {{{g.name('X')}, {x}}} = {subject} in ({bottom(g, [x], env, depth - 1)} as Bot)",
        lambda: f"let {x} = {operation(g, variables, env, depth - 1)} in {subject}",
    ]
    return f"({g.rng.choice(ways)()})"


def operation(g, variables, env, depth):
    left, right = (bottom(g, variables, env, g.rng.randint(0, depth)) for _ in range(2))
    if g.rng.random() < 0.3:
        return f"{left} {g.rng.choice(['==', '<'])} {g.term(g.rng.choice(BASES), env, 0)}"
    return f"{left} {g.rng.choice(['+', '-', '*', '/', '%', '++', '&&', '||', '==', '<='])} {right}"


def operand(g, variables, env, depth):
    """What is given to a `Bot`. It may be any term, and a parameter with no annotation has type `Bot`."""
    if g.rng.random() < 0.25:
        return g.term(g.type(1), env, 0)
    x = g.name()
    body = g.rng.choice([bottom, operation])(g, [*variables, x], env, depth + g.rng.randrange(2))
    function = f"(lambda {x}. {body})"
    return g.rng.choice([function, function, function, f"{{a={function}}}", f"(lambda {g.name()}. {function})"])


def failure(g, T, env, depth):
    x, X, nested = g.name(), g.name("X"), g.rng.randint(1, 2)
    ways = [
        lambda: bottom(g, [], env, nested),
        lambda: f"{bottom(g, [], env, 0)} {operand(g, [], env, nested)}",
        lambda: f"(lambda {x}:Bot. {bottom(g, [x], env, nested)}) error",
        lambda: f"(lambda {X}<:Bot. lambda {x}:{X}. {bottom(g, [x], env, nested)}) [Bot] error",
    ]
    return f"try {g.rng.choice(ways)()} with {g.term(T, env, depth)}"


FORMS = [failure, failure]
