"""Programs that grow with N: `python benchmarks/families.py FAMILY N`. All but `unended` are well typed."""

import random
import re
import sys
from collections.abc import Callable, Iterable, Iterator


def group(definitions: Iterable[str]) -> str:
    return "type " + "\n and ".join(definitions) + ";\n"


def ring(n: int) -> str:
    """Loops of n and n+1 records: n(n+1) pairs of states, and neither loop can be shortened."""
    left = [f"A{i} = {{get:Nat, next:A{(i + 1) % n}{', mark:Unit' * (i == 0)}}}" for i in range(n)]
    right = [f"B{i} = {{get:{'Int' if i else 'Top'}, next:B{(i + 1) % (n + 1)}}}" for i in range(n + 1)]
    return group(left) + group(right) + "assert A0 <: B0;\n"


def needle(n: int) -> str:
    """Two loops of n records with an F-bounded method that differ only in the last record."""

    def side(name: str, last: str) -> str:
        method = "pick:All X<:{cmp:X -> Bool}. X -> X"
        return group(
            f"{name}{i} = {{get:{last if i == n - 1 else 'Nat'}, {method}, next:{name}{(i + 1) % n}}}" for i in range(n)
        )

    return side("A", "String") + side("B", "Nat") + "assert not A0 <: B0;\n"


def links(n: int) -> list[list[int]]:
    """Six random neighbours for each of n interfaces; the first ones form a loop through all."""
    pick = random.Random(n)
    return [[(i + 1) % n, *(pick.randrange(n) for _ in range(5))] for i in range(n)]


def web(n: int) -> str:
    """n interfaces that refer to each other, each with six F-bounded methods: a library's API."""

    def side(name: str, number: str, extra: str) -> Iterator[str]:
        for i, targets in enumerate(links(n)):
            methods = (f"m{k}:All X<:{{cmp:X -> Bool}}. X -> {{it:X, to:{name}{j}}}" for k, j in enumerate(targets))
            yield f"{name}{i} = {{get:{number}, {', '.join(methods)}{extra}}}"

    return group(side("A", "Nat", ", more:Unit")) + group(side("B", "Int", "")) + "assert A0 <: B0;\n"


def doubling(n: int) -> str:
    """Abbreviations whose expansion has 2^n leaves."""
    lines = ["A0 = Nat; B0 = Int;"]
    lines += [f"A{i + 1} = {{l:A{i}, r:A{i}}}; B{i + 1} = {{l:B{i}, r:B{i}}};" for i in range(n)]
    return "\n".join(lines) + f"\nassert A{n} <: B{n};\n"


def telescope(n: int) -> str:
    """n nested quantifiers, all used at the bottom."""

    def side(x: str, end: str) -> str:
        return "".join(f"All {x}{i}. " for i in range(n)) + "".join(f"{x}{i} -> " for i in range(n)) + end

    return f"assert ({side('X', 'Nat')}) <: ({side('Y', 'Int')});\n"


def nest(n: int) -> str:
    """n nested recursive types, each of which refers to all the outer ones."""

    def side(number: str) -> str:
        levels = (
            f"Rec X{i}. {{get:{number}, " + "".join(f"up{j}:X{j}, " for j in range(i + 1)) + "down:" for i in range(n)
        )
        return "".join(levels) + "Unit" + "}" * n

    return f"assert ({side('Nat')}) <: ({side('Int')});\n"


def phase(n: int) -> str:
    """Loops of n and n+1 quantifiers: each binder meets every binder of the other side."""

    def side(length: int, fields: Callable[[int], str]) -> str:
        levels = (f"All X{i}. {{id:X{i} -> X{i}, {fields(i)}, next:" for i in range(length))
        return "Rec R. " + "".join(levels) + "R" + "}" * length

    left = side(n, lambda i: "first:X0, other:Bot")
    right = side(n + 1, lambda i: "first:Top, other:X0")
    return f"assert ({left}) <: ({right});\n"


def program(n: int) -> str:
    """About n lines of ordinary code: recursive records, F-bounded functions and calls."""
    lines = [
        "Ord = lambda X. {key:Nat, leq:X -> Bool};",
        "max = lambda X<:Ord X. lambda a:X. lambda b:X. if a.leq b then b else a;",
    ]
    for i in range(n // 5):
        lines += [
            f"T{i} = Rec S. {{key:Nat, leq:S -> Bool, bump:Nat -> S, tag{i}:Bool}};",
            f"make{i} = fix (lambda make:Nat -> T{i}. lambda k:Nat.",
            f"  {{key=k, leq=lambda o:T{i}. k <= o.key, bump=lambda d:Nat. make (k + d), tag{i}=true}});",
            f"best{i} = max [T{i}] (make{i} {i}) ((make{i} 1).bump 2);",
            f"view{i} = best{i} as Rec V. {{key:Int, bump:Nat -> V}};",
        ]
    return "\n".join(lines) + "\n"


def tower(n: int) -> str:
    """n² pairs, each in the regions of n variables, whose uses promote along chains of 2n."""
    binders = "All X0. " + "".join(f"All X{i + 1}<:X{i}. " for i in range(2 * n))

    def side(variables: range) -> str:
        return binders + "Rec R. " + "".join(f"{{it:X{i}, next:" for i in variables) + "R" + "}" * len(variables)

    return f"assert ({side(range(2 * n, n, -1))}) <: ({side(range(n + 1))});\n"


def wheel(n: int) -> str:
    """The worst case: n² pairs of quantifiers, each of which leads back to n variables on either side."""
    binders = "".join(f"All X{i}. " for i in range(n))
    hub = "".join(f"x{i}:X{i} -> X{i}, " for i in range(n))

    def side(length: int) -> str:
        return binders + "Rec H. {" + hub + "rim:Rec R. " + "All Z. {hub:H, next:" * length + "R" + "}" * (length + 1)

    return f"assert ({side(n)}) <: ({side(n + 1)});\n"


def questions(n: int) -> str:
    """n questions, half of which fail, about the same two pairs of loops of 1,000 records."""
    pick = random.Random(n)
    failing = re.sub(r"([AB])(?=\d)", lambda name: "C" if name[0] == "A" else "D", needle(1000))
    indices = [pick.randrange(1000) for _ in range(n // 2)]
    return web(1000) + failing + "".join(f"assert A{i} <: B{i};\nassert not C{i} <: D{i};\n" for i in indices)


def classes(n: int) -> str:
    """n classes in hierarchies five deep, each instantiated and used at its root's type."""
    lines = []
    for i in range(n):
        root, depth = i - i % 5, i % 5
        fields = ", ".join(f"f{level}={level}" for level in range(depth + 1))
        lines += [
            f"class C{i} {f'extends C{i - 1} ' * bool(depth)}{{",
            f"  field f{depth}: Nat;",
            f"  method get: Nat = self.f{depth}{' + super#get' * bool(depth)};",
            f"  method set{depth} (n: Nat): Self = self <- f{depth} = n;",
            f"  method fresh{depth}: C{root} = new C{root} {{f0={i}}};",
            "}",
            f"use{i} = (((new C{i} {{{fields}}})#set{depth} 7) as C{root})#get;",
        ]
    return "\n".join(lines) + "\n"


def _list_of_records(n: int, type_argument: str) -> str:
    calls = "".join(f"cons{type_argument} {{key={i}, tag{i % 7}=unit}} (" for i in range(n))
    return (
        "type List A = <nil:Unit, cons:{A, List A}>;\nnil = lambda A. <nil=unit> as List A;\n"
        "cons = lambda A. lambda h:A. lambda t:List A. <cons={h, t}> as List A;\n"
        f"xs = {calls}nil{type_argument}{')' * n};\nys = xs as List {{key:Nat}};\n"
    )


def inferred(n: int) -> str:
    """n nested calls, none of which is given its type argument."""
    return _list_of_records(n, "")


def written(n: int) -> str:
    """The calls of `inferred`, each with its type argument."""
    return _list_of_records(n, " [{key:Nat}]")


def unended(n: int) -> str:
    """n bindings with no `;`, each of which is an error."""
    return "".join(f"x{i} = {i}\n" for i in range(n))


def sends(n: int) -> str:
    """A chain of n messages, each with a function."""
    head = "class B { field x: Nat; method apply (f: Nat -> Nat): B = new B {x=f self.x}; }\n"
    return head + "(" * n + "new B {x=1}" + ")#apply (lambda v:Nat. v + 1)" * n + ";\n"


def chain(n: int) -> str:
    """n messages to a receiver whose type argument only they tell."""
    head = "class Box [A] { method put (a: A): Self = self; method get (a: A): A = a; }\n"
    return head + "new Box {}" + " |> #put 1" * n + " |> #get (-1);\n"


def lets(n: int) -> str:
    """n local definitions inside the argument of a polymorphic function."""
    steps = "".join(f"let x{i} = {i} in if x{i} > 99999 then x{i} else\n" for i in range(n))
    return f"id = lambda A. lambda a:A. a;\nid (\n{steps}0);\n"


def files(n: int) -> dict[str, str]:
    """n files of ten bindings, each of which imports the three before it. The last is the program."""

    def text(i: int) -> str:
        imports = [f'import "part{j}.tl";\n' for j in range(max(0, i - 3), i)]
        return "".join([*imports, *(f"x{i}_{k} = {f'succ x{i - 1}_{k}' if i else k};\n" for k in range(10))])

    return {f"part{i}.tl": text(i) for i in range(n)}


FAMILIES = {
    f.__name__: f
    for f in (
        ring,
        needle,
        web,
        doubling,
        telescope,
        nest,
        phase,
        program,
        tower,
        wheel,
        questions,
        classes,
        inferred,
        written,
        unended,
        sends,
        chain,
        lets,
    )
}

if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[1] not in FAMILIES:
        sys.exit("\n".join([__doc__, *(f"  {name:10} {f.__doc__}" for name, f in FAMILIES.items())]))
    sys.stdout.write(FAMILIES[sys.argv[1]](int(sys.argv[2])))
