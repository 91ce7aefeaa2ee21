"""Programs that never end: a way to tie a knot, with detours on each round."""

from tests.support.random_programs.generator import Generator
from tests.support.random_programs.shapes import Shape

# In a knot, `%` is the type of the result, and what is between « and » starts the next round.
_KNOTS = [
    ("f = fix (lambda f:All X. %. lambda X. «f [X]»);", "f [Nat]"),
    ("letrec f [X] [Y]: % = «f [Y] [X]»;", "f [Nat] [Bool]"),
    ("g = lambda f:All X. %. lambda X. «f [X]»;", "fix g [Nat]"),
    ("letrec f (n: Nat): % = «f (succ n)»;", "f 0"),
    ("letrec f [X] (x: X) (n: Nat): % = «f [{X}] {x} n»;", "f 0 0"),
    ("letrec f (n: Nat): % = «g n» and g (n: Nat): % = «f n»;", "f 0"),
    ("", "letrec a: % = «b» and b: % = «a» in a"),
    ("", "fix (lambda x:%. «x»)"),
    ("g = lambda x:%. «x»;", "fix g"),
    ("g = lambda f:Nat -> %. lambda n:Nat. «f n»;", "fix g 0"),
    ("w = lambda x:(Rec R. R -> %). «x x»;", "w w"),
    ("c = ref ((lambda u. error) as Unit -> %); c := (lambda u. «(!c) u»);", "(!c) unit"),
    ("c = ref ((lambda X. error) as All X. %); c := (lambda X. «(!c) [X]»);", "(!c) [Nat]"),
    ("class C { method m: % = «self#m»; }", "(new C {})#m"),
    ("class C { method m [X]: % = «self#m [X]»; }", "(new C {})#m [Nat]"),
    (
        "class C { method m (n: Nat): % = «self#m n»; } class D extends C { method m (n: Nat): % = «super#m n»; }",
        "(new D {})#m 0",
    ),
    ("letrec f (s: String): % = «f (s ++ s)»;", 'f "s"'),
    ("letrec f (n: Nat): % = «f (n * n)»;", "f 3"),
]
_DETOURS = ["$", "$", "$", "if true then $ else error", "try $ with error", "let r = $ in r", "(unit; $)", "{$}.1"]


def endless(seed, library):
    """It prints `start`, and then goes round for ever."""
    g = Generator([], seed)
    type_, (commands, start) = g.type(1), _KNOTS[seed % len(_KNOTS)]
    is_direct, shape = g.rng.random() < 0.7, Shape(g)
    detour = g.rng.choice(_DETOURS) if is_direct else shape.get(shape.exact("$", type_))
    before, after = detour.split("$")
    text = f'{commands} (print "start"; {start});'.replace("%", f"({type_})")
    text = text.replace("«", f"({before}(").replace("»", f"){after})")
    return text if is_direct else library(text)
