"""`|>`, receivers whose type arguments only the messages tell, and polymorphic branches."""

from tests.support.random_programs.generator import BOOL


def _bag(g):
    """A class, declared in one group with a type, and the ways to make an empty one with no type argument."""
    bag, items, empty, make = g.name("C"), g.name("L"), g.name("e"), g.name("k")
    members = [
        f"type {items} A = <nil, cons:{{A, {bag} A,}},>",
        f"class {bag} [A,] {{ field items: {items} A;"
        f" method push (a: A): Self = self <- items = <cons={{a, self}}>;"
        f" method top (a: A): A = case self.items of <cons={{b, _,}}> ==> b | _ ==> a;"
        f" method map [B] (f: A -> B): {bag} B = new {bag} {{items = case self.items of"
        f" <cons={{a, rest}}> ==> <cons={{f a, rest#map f}}> | _ ==> <nil>}}; }}",
    ]
    g.declarations += [
        " and ".join(g.rng.sample(members, 2)) + ";",
        f"let {empty} [A]: {bag} A = new {bag} {{items=<nil>}};",
        f"let {make} [A] (u: Unit): {bag} A = {empty};",
    ]
    return bag, empty, [empty, f"({make} ({g.effect()}))", f"(new {g.rng.choice(['', 'exact '])}{bag} {{items=<nil>}})"]


def _sent(g, receiver, message):
    return g.rng.choice([f"({receiver})#{message}", f"{receiver} |> #{message}"])


def messages(g, T, env, depth):
    chain, U = g.rng.choice(_bag(g)[2]), T
    if g.rng.random() < 0.5:
        U, x = g.type(1), g.name()
        chain = _sent(g, chain, f"push {g.exact(g.again(U), env, depth)}")
        chain = _sent(g, chain, f"map{g.type_arguments(T)} (lambda {x}. {g.exact(T, [*env, (x, U)], depth)})")
    for type_ in g.rng.sample([g.narrower(g.again(T)), T, T], g.rng.randrange(3)):
        chain = _sent(g, chain, f"push {g.exact(type_, env, depth)}")
    return _sent(g, chain, f"top {g.exact(T, env, depth)}")


def branch(g, T, env, depth):
    """Nothing but the other branch tells the type argument of one."""
    (bag, empty, makers), b, x = _bag(g), g.name(), g.name()
    told = f"({empty}#push {g.exact(g.again(T), env, depth)}) as {bag} ({T})"
    untold = g.rng.choice([maker for maker in makers if "exact" not in maker])
    one, other = g.rng.sample([untold, told], 2)
    choice = g.rng.choice(
        [
            f"if {g.term(BOOL, env, depth)} then {one} else {other}",
            f"case <a={{1, 2}}> as <a:{{Nat, Nat}}, b> of <a={{{x}, _}}> ==> {one} | <b> ==> {other}",
        ]
    )
    return f"let {b} = {choice} in {b}#top {g.term(T, env, depth)}"


def beside(g, T, env, depth):
    """An empty bag among full ones, as arguments."""
    (_, empty, _), b = _bag(g), g.name()
    one, other = g.rng.sample([empty, f"({empty}#push {g.exact(g.again(T), env, depth)})"], 2)
    return f"let {b} = {empty} |> #push {one} |> #push {other} in {b}#top {empty} |> #top {g.exact(T, env, depth)}"


def unhelped(g, T, env, depth):
    """A polymorphic branch that no instance would help is not run."""
    return f"let _ = if true then lambda A. ({g.effect()}; <a=error as A>) else {{}} in {g.term(T, env, depth)}"


def piped(g, T, env, depth):
    """Each part has an effect, which shows the order."""
    U, V, x, y = g.type(1), g.type(1), g.name(), g.name()
    first, body = f"({g.effect()}; {g.term(g.again(U), env, depth)})", g.term(T, [*env, (x, U)], depth)
    function = f"({g.effect()}; (lambda {y} {x}. {body}) as ({V}) -> ({U}) -> {T})"
    return f"{first} |> {g.rng.choice(['', 'same '])}{function} ({g.effect()}; {g.term(V, env, depth)})"


def projected(g, T, env, depth):
    return f"{{a={g.term(T, env, depth)},}} |> same |> .a |> lambda {(x := g.name())}. {x}"


FORMS = [messages, messages, branch, beside, unhelped, piped, projected]
