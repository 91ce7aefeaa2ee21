"""Types with a hole, from the whole language, each with a way to put a term in and to get it out again."""

from typing import NamedTuple


class Layer(NamedTuple):
    """`$` is what is inside. In `put`, `%` is the type of that, and `@` the type of the whole."""

    type: str
    put: str
    get: str


_FIRST = "case $ of <cons={it, _}> ==> it | <nil> ==> error"
_STREAM = "Rec R. {it:$, next:Unit -> R}"

COVARIANT = [
    Layer("{a:$}", "{a=$, z=unit}", "$.a"),
    Layer("{Nat, $}", "{1, $}", "let {_, it} = $ in it"),
    Layer("<a:$, b, c:Nat>", "<a=$>", "case $ of <a=it> ==> it | _ ==> error"),
    Layer("Unit -> $", "lambda u. $", "$ unit"),
    Layer("Int -> $", "lambda i:Int. $", "$ 1"),
    Layer("All Z. $", "lambda Z. $", "$ [Nat]"),
    Layer("All Z. ($ -> Z) -> Z", "lambda Z. lambda k. k $", "$ (lambda it. lambda u:Unit. it) unit"),
    Layer("List $", "<cons={$, <nil>}>", _FIRST),
    Layer("(lambda Z. {Z}) $", "{$}", "$.1"),
    Layer(_STREAM, "fix (lambda r. {it=$, next=lambda u. r})", "($.next unit).it"),
    Layer(_STREAM, "fix (lambda r:@. {it=$, next=lambda u. r})", "$.it"),
    Layer(_STREAM, "letrec r:@ = {it=$, next=lambda u. r} in r", "$.it"),
    Layer("Nest $", "nest [%] $", "($.deeper unit).here.2"),
]
"""Under these, a packed object's `Self` can be packed again."""

RIGID = [
    Layer("Ref $", "ref $", "!$"),
    Layer("Source $", "ref $", "!$"),
    Layer("{#a:$, b:Nat}", "{#a=$, b=1}", "let it = $ in (it <- a = it.a).a"),
    Layer("{Some Z, {Z, Z -> $}}", "{*Nat, {1, lambda i. $}} as @", "let {Z, p} = $ in p.2 p.1"),
    Layer("{Some M::*=>*, $}", "{*Ref, $} as @", "let {M, p} = $ in p"),
    Layer("Self Z. {it:$}", "{*{it:%}, {it=$}} as @", "let {Z, p} = $ in p.it"),
    Layer("Holder $", "new Holder [%] {it=$}", "$.it"),
    Layer("Holder $", "new exact Holder [%] {it=$}", "$#pass (lambda it. lambda u:Unit. it) unit"),
    Layer("Exact (Holder $)", "new exact Holder [%] {it=$}", "$.it"),
]


class Shape:
    """A few layers, the innermost first."""

    def __init__(self, g, layers=(*COVARIANT, *RIGID)):
        self._g = g
        self._layers = g.rng.choices(layers, k=g.rng.choice([1, 1, 2]))

    def type(self, inside):
        for layer in self._layers:
            inside = layer.type.replace("$", f"({inside})")
        return f"({inside})"

    def put(self, term, type_):
        """It needs an expected type."""
        for layer in self._layers:
            whole = layer.type.replace("$", f"({type_})")
            put = layer.put.replace(" [%]", self._g.guessed(type_)).replace("%", f"({type_})")
            term, type_ = f"({put.replace('@', f'({whole})').replace('$', term)})", whole
        return term

    def exact(self, term, type_):
        return f"({self.put(term, type_)} as {self.type(type_)})"

    def get(self, term):
        for layer in reversed(self._layers):
            term = f"({layer.get.replace('$', term)})"
        return term
