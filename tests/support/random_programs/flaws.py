"""One error, planted in a program that has no other.

Each table gives pieces of text by the code that they must be refused with. In them, `$` is a well-typed term,
`%` is a type, and `@` is a shape around `Self`.
"""

import re

from tests.support.random_programs.generator import Generator
from tests.support.random_programs.shapes import RIGID, Shape

_MARK = "/* flaw */"

TERMS = {
    "unknown-name": [
        "nope",
        "nope $",
        "same nope",
        "{a=$, b=nope}.b",
        "-nope",
        "!(ref nope)",
        "pipe $ (lambda p. nope)",
    ],
    "not-a-subtype": [
        "{$} as Nat",
        "succ {$}",
        "same as Nat",
        "same as Nat -> Bool",
        "swap (ref 1 as Ref Nat) {$}",
        "pipe {$} (lambda p:Nat. p)",
        "fix (lambda p:Nat. {$})",
        "fix (let p = lambda p:Nat. {$} in p)",
        "(lambda P. $) as All P<:Nat. Top",
        "(lambda P<:Nat. $) [Bool]",
        "{*Bool, $} as {Some P<:Nat, Top}",
        "(new exact Holder [Nat] {it=1}) as Knot (%)",
        "{mt={m=lambda p:Nat. $}}#m",
        "(ref {$}) as Sink Nat",
        "(lambda P. lambda p:Sink {a:P, b:Nat}. 1) (ref {a=$, b=true})",
    ],
    "wrong-type": [
        "(if true then 1 else $).nope",
        "(lambda p. $) as Nat",
        "{$} 1",
        "{$} [Nat]",
        "!{$}",
        "{$} := 1",
        "-{$}",
        "{$} + 1",
        "{$} < 1",
        "fix {$}",
        "{$}#m",
        "same#m",
        "{mt={m={$}}}#m",
        "1 <- a = $",
        "case {$} of <a=p> ==> p",
        "let {P, p} = {$} in p",
        "let {p, q} = <a=$> in p",
        "{*Nat, $} as Nat",
    ],
    "needs-annotation": ["let p = lambda q. $ in p", "let p = same (lambda q. $) in p"],
    "no-such-field": ["{a=$}.b", "let {b=p, c=q} = {a=$} in p", "{#a=$} <- b = 1", "(new Holder {it=1}).pass"],
    "not-updatable": ["{a=$} <- a = error"],
    "duplicate": [
        "{a=$, a=1}",
        "let {p, p} = {$, 1} in p",
        "let {a=p, a=q} = {a=$} in p",
        "letrec p: Top = $ and p: Top = 1 in error",
    ],
    "missing-case": ["case (<a=$> as <a:Top, b>) of <a=p> ==> error"],
    "escaping-variable": ["let q = (let {P, p} = {*Top, $} as {Some P, P} in p) in q"],
    "no-such-method": ["(new Holder {it=1})#it", "(new Holder {it=1})#past $"],
    "bad-new": ["new Holder [%] {}", "new Holder [Nat] {it=1, other=$}", "new List [Nat] {it=$}"],
    "wrong-kind": ["same [Ref] $", "(lambda P::*=>*. $) [Nat]"],
    "not-contractive": ["(lambda P::*=>*. lambda p:(Rec R. P R). $) [lambda A. A]"],
    "higher-kinded": ["(lambda P::*=>*. $) [Exact]"],
}
TYPES = {
    "unknown-type": ["Nope"] * 8 + ["Nope Nat", "List Nope", "All P<:Nope. P Nat", "(lambda P::*=>*. P Nat) Nope"],
    "wrong-kind": ["{Ref}", "Nat Nat", "List Nat Nat", "Exact Nat", "All P<#Nat. P", "(lambda P::*=>*. P Nat) Nat"],
    "not-contractive": ["Rec R. R", "Exact (Self R. R)", "(lambda P::*=>*. Rec R. P R) (lambda A. A)"],
}
COMMANDS = {
    "unknown-type": [
        "type P = {Q} and Q = {Nope}; assert P <: Q;",
        "P <: Nope; assert P == Ref;",
        "class P extends Nope { } class Q extends P { } new Q {};",
        "class P { method m (p: Nope): % = error; } pipe (new P {}) (lambda p. p#m 1);",
    ],
    "unknown-name": ["let {p, q} = nope; p q;", "{P, p} = nope; p as P;"],
    "syntax": ["p = $ +; p p;", "P = % ->; 1 as P;"],
    "assertion-failed": ["assert {%} <: Nat;", "assert not % == %;", "assert Ref == Source;"],
    "wrong-kind": [
        "assert Ref <: %;",
        "assert % <: Ref;",
        "class P extends Holder { }",
        "class P [F::*=>*] { } new P {};",
        "type P = {Exact P};",
    ],
    "higher-kinded": ["type P F::*=>* A = {F A, P F {A}}; p : P Exact (Holder (%));"],
    "not-contractive": ["type P = Q and Q = P; 1 as P;"],
    "duplicate": [
        "P A A = %;",
        "p : {a:%, a:Nat};",
        "class P extends Holder [%] { field it: Nat; }",
        "class P { method m: Nat; method m: %; }",
    ],
    "bad-class": [
        "class P extends Q { } and Q extends P { } new P {};",
        "class P extends Nat { }",
        "class P { field mt: %; }",
        "class P { method mt: %; }",
        "interface P { method m: Top = $; }",
    ],
    "bad-override": ["class P extends Knot [%] { method get: Top = $; }"],
    "bad-super": [
        "class P { method m: % = super#m; }",
        "class P { method m: %; } class Q extends P { method m: % = super#m; }",
    ],
    "no-such-method": ["class P extends Knot [%] { method m: Top = super#m; }"],
    "abstract-class": ["interface P { } new P {};", "class P { method m: %; } new P {};"],
    "binary-method": [
        *["class P { method m: @; } lambda p:P. p#m;"] * 3,
        "class P { method m (p: Self): %; } lambda p:P. p#m;",
        "class P { field f: {Self}; } lambda p:P. p <- f = error;",
        "class P [F::*=>*] { method m: F Self; } lambda F::*=>*. lambda p:P F. p#m;",
        "type N F::*=>* = {F Nat, N (lambda A. F {A})}; class P { method m: N (lambda A. Self); } lambda p:P. p#m;",
    ],
}


def _rows(table):
    return [(code, text) for code, texts in table.items() for text in texts]


class _Planting(Generator):
    """Puts an ill-typed term around the term that it is asked for at one moment."""

    def __init__(self, forms, seed, moment=None, flaw=None):
        super().__init__(forms, seed)
        self.terms, self._moment, self._flaw = 0, moment, flaw

    def term(self, type_, env, depth):
        self.terms += 1
        is_flawed, term = self.terms == self._moment, super().term(type_, env, depth)
        if not is_flawed:
            return term
        flaw = self._flaw.replace("%", f"({type_})").replace("$", term)
        # A term with no type fits anywhere. Any other is kept from the type that is expected here.
        return f"({_MARK} {flaw})" if "nope" in flaw else f"({_MARK} let _ = {flaw} in {term})"


def in_a_term(commands, forms, seed):
    code, flaw = (rows := _rows(TERMS))[seed % len(rows)]
    commands(g := _Planting(forms, seed))
    while _MARK not in (text := commands(_Planting(forms, seed, g.rng.randint(1, g.terms), flaw))):
        pass  # that term was not used
    return text, code


def in_a_type(commands, forms, seed):
    code, flaw = (rows := _rows(TYPES))[seed % len(rows)]
    text = commands(g := Generator(forms, seed))
    words = list(re.finditer(r"\b(?:Nat|Int|Bool|String|Unit|Float)\b(?! ?[=;.]| T =)", text))
    in_methods = [word for word in words if re.search(r"method [^=;]*$", text[: word.start()])]
    word = g.rng.choice(g.rng.choice([words, in_methods or words]))
    return f"{text[: word.start()]}({flaw}){text[word.end() :]}", code


def in_a_command(commands, forms, seed):
    code, flaw = (rows := _rows(COMMANDS))[seed % len(rows)]
    g = Generator(forms, seed)
    flaw = flaw.replace("@", Shape(g, RIGID).type("Self")).replace("%", f"({g.type(2)})")
    flaw = flaw.replace("$", g.term(g.type(1), [], 1))
    return "\n".join([*g.declarations, flaw]), code


def broken_member(rng, member):
    """As it may be while it is typed."""
    ends = [word.end() for word in re.finditer(r"\w+|\S", member)][:-1]
    # Without its `;`, a type that is cut short may still be one, and is then believed.
    header = member.index(" = ") if member.startswith("method") else len(member)
    result = member.index("): ") + 2 if member.startswith("method") else member.index(":") + 1
    cut = rng.choice([end for end in ends if not result < end < header and member[end - 1] != ";"])
    slips = [member[:cut], member[:cut], member[: rng.choice(ends[:3])], member[:-1], "oops"]
    if member.startswith("method"):
        slips += [f"{member[:header]} = {slip}{member[header + 3 :]}" for slip in ("(", "{", ") ", "} ")]
        slips += [f"{member[:header]} = {body}" for body in ("self.", "self#", '"text;')]
    return rng.choice(slips)


PLANTS = [in_a_term, in_a_type, in_a_command]
