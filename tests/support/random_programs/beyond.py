"""Nested types, classes with a `map` method, and variables that stand for operators."""

from subtyping import TOP

_PERFECT = """type Perfect A = <one:A, two:Perfect {A, A}>;
letrec leftmost [A] (tree:Perfect A): A = case tree of <one=it> ==> it | <two=pairs> ==> (leftmost [{A, A}] pairs).1;
"""
_NEST = """type Nest A = {here:A, deeper:Unit -> Nest {A, A}};
type Lefts A = {deeper:Unit -> Lefts {A, Top}, here:A};
letrec nest [A] (it:A): Nest A = {here=it, deeper=lambda _. nest [{A, A}] {it, it}};
"""
_MAPPED = """class Mapped[A] {
  field it: A;
  method map [B] (to: A -> B): Mapped B = new Mapped [B] {it=to self.it};
  method beside [B] (other: B): Mapped {A, B} = new Mapped [{A, B}] {it={self.it, other}};
  method nested: Nest Self = nest [Self] self;
}
"""


def library_for(text):
    """These take as long to check as a whole program, so each is given only to those that use it."""
    return (
        _PERFECT * ("leftmost" in text)
        + _NEST * ("nest" in text.lower() or "Mapped" in text)
        + _MAPPED * ("Mapped" in text)
    )


def perfect(g, T, env, depth):
    U = g.again(T)
    tree = f"<two=<one={{{g.term(U, env, depth)}, {g.term(U, env, 0)}}}>>"
    return f"leftmost{g.type_arguments(T)} ({tree} as Perfect ({U}))"


def nested(g, T, env, depth):
    U, levels = g.again(T), g.rng.randrange(3)
    term = f"((nest [{U}] {g.term(U, env, depth)}) as {g.rng.choice(['Nest', 'Lefts'])} ({T}))"
    return f"{'(' * levels}{term}{'.deeper unit)' * levels}.here{'.1' * levels}"


def mapped(g, T, env, depth):
    U, x = g.type(1), g.name()
    made = f"(new {g.rng.choice(['', 'exact '])}Mapped [{U}] {{it={g.term(U, env, depth)}}})"
    function = f"(lambda {g.parameter(x, g.again(U))}. {g.exact(T, [*env, (x, U)], depth)})"
    made = f"({made}#map{g.type_arguments(T)} {function})"
    return g.rng.choice([f"{made}.it", f"({made}#beside 1).it.1", f"({made}#nested.deeper unit).here.2.it"])


def invariant(g, T, env, depth):
    """Nothing is known of how an operator variable uses its argument."""
    M, m, x, U = g.name("M"), g.name(), g.name(), TOP if g.slips() else T
    binder = g.rng.choice([f"{M}::*=>*", f"{M}<:(lambda A. Bot -> Top)"])
    cast = f"(lambda {binder}. lambda {m}:{M} ({T}). {m} as {M} ({U}))"
    return f"{cast} [lambda A. A -> {T}] (lambda {x}:{T}. {x}) {g.term(U, env, depth)}"


def promoted(g, T, env, depth):
    M, m, U = g.name("M"), g.name(), g.again(T)
    use = f"(lambda {M}<:(lambda A. {{a:A}}). lambda {m}:{M} ({T}). {m}.a)"
    return f"{use} [lambda A. {{a:{'A' if U == T else U}, b:Nat}}] {{a={g.term(U, env, depth)}, b=1}}"


def packaged(g, T, env, depth):
    M, p, U = g.name("M"), g.name(), g.again(T)
    operator, put, get = g.rng.choice([("lambda A. A", "it", "it"), ("Ref", "ref it", "!it")])
    contents = f"{{put=lambda A. lambda it. {put}, get=lambda A. lambda it. {get}}}"
    package = f"{{*{operator}, {contents}}} as {{Some M::*=>*, {{put:All A. A -> M A, get:All A. M A -> A}}}}"
    return f"let {{{M}, {p}}} = {package} in {p}.get{g.type_arguments(T)} ({p}.put [{U}] {g.term(U, env, depth)})"


def tied(g, T, env, depth):
    """`Rec` under an operator."""
    M, r, x, U = g.name("M"), g.name(), g.name(), g.again(T)
    use = f"(lambda {M}<:(lambda A. {{a:{T}, b:Unit -> A}}). lambda {r}:(Rec R. {M} R). ({r}.b unit).a)"
    knot = f"letrec {r}:(Rec R. {{a:{U}, b:Unit -> R}}) = {{a={x}, b=lambda _. {r}}} in {r}"
    return f"let {x} = {g.term(U, env, depth)} in {use} [lambda A. {{a:{U}, b:Unit -> A}}] ({knot})"


FORMS = [perfect, nested, mapped, invariant, invariant, promoted, packaged, tied]
