"""Polymorphic functions, methods and classes whose parameters have any shape, and calls of them."""

from tests.support.random_programs.generator import BOOL, INT, NAT, UNIT
from tests.support.random_programs.shapes import Shape


def callee(g, binder, parameters, result, body):
    """An atom for a function with this signature, defined in one of the ways that there are."""
    f, C = g.name(), g.name("G")
    signature = f"[{binder}] " + " ".join(f"({name}: {type_})" for name, type_ in parameters.items())
    match g.rng.randrange(5):
        case 0:
            lambdas = "".join(f"lambda {name}:{type_}. " for name, type_ in parameters.items())
            return f"(lambda {binder}. {lambdas}{body} as {result})"
        case 1:
            return f"(letrec {f} {signature}: {result} = {body} in {f})"
        case 2:
            g.declarations.append(f"class {C} {{ method run {signature}: {result} = {body}; }}")
            return f"(new {g.rng.choice(['', 'exact '])}{C} {{}})#run"
    g.declarations.append(f"{g.rng.choice(['let', 'letrec'])} {f} {signature}: {result} = {body};")
    return f


def binder(g, T):
    return g.rng.choice(["A", "A", f"A <: {g.again(T)}"])


def taken_out(g, T, env, depth):
    shape, U = Shape(g), g.again(T)
    function = callee(g, binder(g, T), {"s": shape.type("A")}, "A", shape.get("s"))
    return f"{function}{g.guessed(T)} {shape.put(g.exact(U, env, depth), U)}"


def handed_on(g, T, env, depth):
    """One call's result is another's argument, so the two may have to be solved together."""
    shape = Shape(g)
    put = callee(g, "A", {"s": "A"}, shape.type("A"), shape.put("s", "A"))
    get = callee(g, binder(g, T), {"s": shape.type("A")}, "A", shape.get("s"))
    return f"{get}{g.guessed(T)} ({put}{g.guessed(T)} {g.exact(g.again(T), env, depth)})"


def stored(g, T, env, depth):
    """A new cell for a `Sink` of an unknown. It may hold more than the sink takes."""
    shape, view = Shape(g), g.rng.choice(["Sink", "Sink", "Sink", "Ref"])
    parameters = {"s": f"{view} {{a:{shape.type('A')}, b:Nat}}", "t": "A"}
    function = callee(g, "A", parameters, "A", f"(s := {{a={shape.put('t', 'A')}, b=1}}; t)")
    beside = g.again(g.rng.choice([NAT, INT]) if view == "Sink" else NAT)
    contents = f"{{a={shape.exact(g.term(T, env, 0), T)}, b={g.term(beside, env, 0)}}}"
    return f"{function}{g.guessed(T)} (ref {contents}) {g.exact(T, env, depth)}"


def unchanged(g, T, env, depth):
    """The whole shape is the unknown."""
    shape = Shape(g)
    passed = f"same{g.guessed(shape.type(T))} {shape.put(g.exact(T, env, depth), T)}"
    return shape.get(f"(({passed}) as {shape.type(g.again(T))})")


def field(g, T, env, depth):
    shape, C, rng = Shape(g), g.name("G"), g.rng
    members = f"{rng.choice(['', 'readonly '])}field s: {shape.type('A')}; method get: A = {shape.get('self.s')};"
    g.declarations.append(f"class {C} [{binder(g, T)}] {{ {members} }}")
    return f"(new {rng.choice(['', 'exact '])}{C}{g.guessed(T)} {{s={shape.put(g.exact(T, env, depth), T)}}})#get"


def folded(g, T, env, depth):
    """The accumulator starts at less than its type, so the `lambda` is tried again, and so is any fold inside it."""
    function = callee(g, "A", {"s": "A -> A", "t": "A"}, "A", "(s (s t))")
    x, whole = g.name(), f"{{{T}, Int}}"
    inside = [*env, (f"{x}.1", T)]
    first = f"({folded(g, T, inside, depth - 1)})" if g.rng.random() < 0.4 else g.term(T, inside, depth)
    step = f"(lambda {x}. {{{first} as {T}, {x}.2 - 1}})"
    return f"({function}{g.guessed(whole)} {step} {{{g.term(g.narrower(T), env, 0)}, 0}}).1"


def ranked(g, T, env, depth):
    """A polymorphic argument, where one with fewer quantifiers is wanted."""
    if g.rng.random() < 0.3:  # in a record, with none
        whole = f"{{({T}) -> {T}, Nat}}"
        return f"((same{g.guessed(whole)} {{same{g.guessed(T)}, 0}}) as {whole}).1 {g.term(T, env, depth)}"
    first = "(lambda P. lambda Q. lambda p:P. lambda q:Q. p)"
    function = callee(g, "A", {"s": "All Q. A -> Q -> A", "t": "A"}, "A", "(s t unit)")
    return f"{function}{g.guessed(T)} ({first}{g.guessed(T)}) {g.exact(g.again(T), env, depth)}"


def hidden(g, T, env, depth):
    """An abbreviation ignores a package's hidden type or operator, so that may leave its scope."""
    K, x = g.name("K"), g.name()
    kind, witness = g.rng.choice([("", "Bool"), ("::*=>*", "Ref"), ("::*=>*=>*", "lambda P. lambda Q. P -> Q")])
    g.declarations.append(f"{K} F{kind} = {T};")
    package = f"{{*{witness}, {g.term(T, env, depth)}}} as {{Some M{kind}, {T}}}"
    opened = f"(let {{M, {x}}} = {package} in {x} as {K} M)"
    return g.rng.choice([f"same {opened}", f"let {x} = {opened} in same {x}"])


def declared(g, T, env, depth):
    """The commands that name types, and those that bind several names."""
    F, H, f, h, shape = g.name("F"), g.name("F"), g.name(), g.name(), Shape(g)
    value, constant = g.term(g.again(T), env, depth), g.term(T, [], 0)
    commands, use = g.rng.choice(
        [
            (
                f"type {F} A = <end:{shape.type('A')}, on:{H} A> and {H} A = {{{F} A}};",
                f"case (<end={shape.put(value, T)}> as {F} ({T})) of <end=e> ==> {shape.get('e')} | _ ==> error",
            ),
            (
                f"{F} = lambda A. lambda B. {shape.type('B')}; {H} = {F} Nat;",
                shape.get(f"({shape.put(value, T)} as {H} ({T}))"),
            ),
            (
                f"{F} = Exact; {H} W::*=>* A = {{W (Holder A)}};",
                f"({{new exact Holder [{T}] {{it={value}}}}} as {H} {F} ({T})).1.it",
            ),
            (
                f"{F} <: {{a:{T}, b:{H} Nat}} and {H} <: lambda A. {{{F}, A}}; assert not {H} Nat <: {F};",
                f"let {f} = lambda s:{F}. s.b.1.a as {T} in {value}",
            ),
            (f"let {{{f}, {{a={h}}}}} = {{{constant}, {{a=-1.5}}}};", f"if -{h} < 0.0 then {f} else {value}"),
            (f"letrec {f} (n: Nat): {T} = {h} and {h}: {T} = {constant};", f"{f} 1"),
        ]
    )
    g.declarations.append(commands)
    return use


def generated_function(g, T, env, depth):
    """`fix` of a function that is computed, and that may have no use for the variables around it."""
    make, u, f, n = (g.name() for _ in range(4))
    unused = g.rng.choice([f"{u}; ", f"{u}; ", f"let _ = {u} in unit; ", f"let _ = {f} in unit; ", ""])
    body = f"({unused}if iszero {n} then {g.term(T, env, depth)} else {f} (pred {n}))"
    function = f"({g.rng.choice([g.effect(), 'unit'])}; lambda {f}:Nat -> {T}. lambda {n}:Nat. {body})"
    return f"let {make} ({u}: Unit) = {function} in fix ({make} {g.term(UNIT, env, 0)}) {g.rng.randrange(3)}"


def buried(g, T, env, depth):
    """Deeper than Python lets its own blocks nest."""
    x, term = g.name(), g.term(T, env, depth)
    around, times = g.rng.choice([(f"if {x} || true then $ else error", 65), ("try $ with error", 18)])
    for _ in range(g.rng.randint(times // 2, times)):
        term = around.replace("$", term)
    return f"let {x} = {g.term(BOOL, env, 0)} in {term}"


FORMS = [
    *[taken_out, handed_on, stored, unchanged, field, declared] * 2,
    *[folded, ranked, hidden, generated_function, buried],
]
