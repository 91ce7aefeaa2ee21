"""Forms for the rules of the core."""

from subtyping import Fun, Record, Ref, Variant
from tests.support.random_programs.generator import BOOL, NAT, UNIT


def branch(g, T, env, depth):
    then, otherwise = (g.term(g.narrower(T), env, depth) for _ in range(2))
    return f"if {g.term(BOOL, env, depth)} then {then} else {otherwise}"


def let(g, T, env, depth):
    U, x = g.type(1), g.name()
    value = g.exact(U, env, depth)
    reads = [(f"(!{x})", U.contents)] if isinstance(U, Ref) else []
    reads += [(f"{x}.{label}", part) for label, part in U.fields.items()] if isinstance(U, Record) else []
    return f"let {x} = {value} in {g.term(T, [*env, (x, U), *reads], depth)}"


def call(g, T, env, depth):
    U = g.type(1)
    return f"{g.exact(Fun(U, T), env, depth)} {g.term(g.narrower(g.again(U)), env, depth)}"


def case(g, T, env, depth):
    U, V, x = g.type(1), g.type(1), g.name()
    subject = g.exact(Variant({"a": U, "b": V}), env, depth)
    first, second = (g.term(T, [*env, (x, payload)], depth) for payload in (U, V))
    return f"case {subject} of <a={x}> ==> {first} | <b={x}> ==> {second}"


def attempt(g, T, env, depth):
    body = f"if {g.term(BOOL, env, depth)} then error else {g.term(T, env, depth)}"
    return f"try ({body}) with {g.term(T, env, depth)}"


def aliased_cell(g, T, env, depth):
    U, c, view = g.again(T), g.name(), g.rng.choice(["Ref", "Ref", "Sink"])
    return f"let {c} = ref {g.exact(T, env, depth)} in (({c} as {view} ({U})) := {g.term(U, env, depth)}; !{c})"


def polymorphic_update(g, T, env, depth):
    U, X, r = g.again(T), g.name("X"), g.name()
    update = f"lambda {X}<:{{#a:{U}}}. lambda {r}:{X}. {r} <- a = {g.term(U, [*env, (f'{r}.a', U)], depth)}"
    record = f"{{#a:{T}, b:Nat}}"
    written = g.type_arguments(record) if U is T else f" [{record}]"  # inference would mend a slip
    return f"(({update}){written} {{#a={g.term(T, env, depth)}, b=0}}).a"


def selector(g, T, env, depth):
    U, f, slipped = g.type(1), g.name(), g.slips()
    pick = "lambda A. lambda B. lambda a:A. lambda b:B. a"
    first, second = (U, T) if slipped else (T, U)
    retyped = f"({f} as All P. All Q. P -> Q -> {'Q' if slipped else 'P'})"
    arguments = f"{g.term(first, env, depth)} {g.term(second, env, depth)}"
    return f"let {f} = {pick} in {retyped}{g.type_arguments(first, second)} {arguments}"


def packages(g, T, env, depth):
    package, opener = f"{{Some X, {{state:X, use:X -> {T}}}}}", g.name()
    inside = "m" if g.slips() else "{state=unit, use=lambda u:Unit. m.use m.state}"
    first = f"({{*{T}, {{state={g.term(T, env, depth)}, use=lambda s. s}}}} as {package})"
    U = g.type(1)
    second = f"({{*{U}, {{state={g.term(U, env, depth)}, use={g.term(Fun(U, T), env, depth)}}}}} as {package})"
    use = f"({opener} {first}).use ({opener} {second}).state"
    return f"let {opener} = lambda p:{package}. let {{X, m}} = p in {inside} in {use}"


def f_bounded(g, T, env, depth):
    own, make = f"Rec S. {{it:{T}, pick:S -> S}}", g.name()
    choose = "lambda X<:{pick:X -> X}. lambda a:X. lambda b:X. (a.pick b).pick a"
    body = f"lambda it:{T}. {{it=it, pick=lambda o:({own}). if {g.term(BOOL, env, depth)} then o else {make} it}}"
    arguments = " ".join(f"({make} {g.term(T, env, depth)})" for _ in range(2))
    return f"letrec {make}:({T}) -> {own} = {body} in (({choose}){g.type_arguments(own)} {arguments}).it"


def self_type(g, T, env, depth):
    shape = f"{{mt:{{get:X -> {T}, set:X -> ({g.again(T)}) -> X}}, #it:{T}}}"
    table = "{get=lambda s. s.it, set=lambda s. lambda x. s <- it = x}"
    packed = f"({{*Rec X. {shape}, {{mt={table}, #it={g.term(T, env, depth)}}}}} as Self X. {shape})"
    if g.rng.random() < 0.5:
        return f"({packed}#set {g.term(T, env, depth)})#get"
    o = g.name()
    return f"let {{Y, {o}}} = {packed} in {o}.mt.get ({o}.mt.set {o} {g.term(T, env, depth)})"


def loop(g, T, env, depth):
    f, n, x = g.name(), g.name(), g.name()
    step = g.term(T, [*env, (n, NAT), (x, T)], depth)
    again = g.rng.choice([f"{f} (pred {n}) {step}", f"let {x} = {f} (pred {n}) {x} in {step}"])
    definition = f"lambda {n}. lambda {x}. if iszero {n} then {x} else {again}"
    return f"letrec {f}:Nat -> ({T}) -> {T} = {definition} in {f} {g.rng.randrange(4)} {g.term(T, env, depth)}"


def stream(g, T, env, depth):
    """A `fix` with effects each time it unrolls."""
    s = g.name()
    body = f"({g.term(UNIT, env, depth)}; {{head={g.term(T, env, depth)}, tail=lambda u:Unit. {s}}})"
    made = g.fixed_point(s, f"Rec S. {{head:{T}, tail:Unit -> S}}", body)
    return f"((({made}).tail unit).tail unit).head"


def delayed(g, T, env, depth):
    f = g.name()
    return f"let {f} = lambda X. {g.term(T, env, depth)} in let _ = {f} [Nat] in {f} [Bool]"


def list_(g, T, env, depth):
    items = f"(<cons={{{g.term(g.again(T), env, depth)}, <nil=unit>}}> as List ({T}))"
    return f"case {items} of <nil=u> ==> error | <cons=p> ==> p.1"


def callback(g, T, env, depth):
    """An annotated function where a function is expected."""
    U, f, x = g.again(T), g.name(), g.name()
    function = f"lambda {x}:{U}. {g.rng.choice([x, g.term(T, [*env, (x, T)], depth)])}"
    return f"(lambda {f}:({T}) -> {T}. {f} {g.term(T, env, depth)}) ({function})"


def literal(g, type_, env, depth):
    """A term that starts with its constructor, and the very type that is inferred for it."""
    match type_:
        case Record(fields, updatable):
            written = (
                f"{'#' * (label in updatable)}{label}={g.exact(part, env, depth)}" for label, part in fields.items()
            )
            return "{" + ", ".join(written) + "}", type_
        case Variant(cases):
            label = g.rng.choice(list(cases))
            return f"<{label}={g.exact(cases[label], env, depth)}>", Variant({label: cases[label]})
        case Fun(argument, result):
            return f"lambda {g.name()}:{argument}. {g.exact(result, env, depth)}", type_
        case Ref(contents):
            return f"ref {g.exact(contents, env, depth)}", type_
    return g.introduce(type_, env, -1), type_


def viewed_cell(g, T, env, depth):
    """A new cell that is only read, or only written. A sink may take less than the literal's type, or more."""
    if g.rng.random() < 0.3:
        return f"!((ref ({literal(g, g.narrower(T), env, depth)[0]})) as Source ({g.again(T)}))"
    U = g.type(2)
    if g.rng.random() < 0.3:
        contents, _ = literal(g, g.narrower(U), env, depth)
    else:
        contents, own = literal(g, U, env, depth)
        U = g.narrower(own)
    return f"(((ref ({contents})) as Sink ({g.again(U)})) := {g.term(U, env, 0)}; {g.term(T, env, depth)})"


FORMS = [
    branch,
    let,
    call,
    case,
    attempt,
    aliased_cell,
    polymorphic_update,
    polymorphic_update,
    polymorphic_update,
    selector,
    packages,
    f_bounded,
    self_type,
    loop,
    stream,
    delayed,
    list_,
    callback,
    viewed_cell,
]
