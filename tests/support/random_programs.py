"""Seeded well-typed programs over the whole language, and small mutations of them.

Many forms name one type twice, as when a cell is passed on at its own type. A *slip* makes one such second
mention differ, and goes on to use the value at both types. That gives programs which a sound checker rejects
and an unsound one lets go wrong.
"""

import random
import re
from typing import NamedTuple

from subtyping import TOP, Fun, Record, Ref, Var, Variant

NAT, INT, BOOL, STRING, UNIT, FLOAT = BASES = list(map(Var, ["Nat", "Int", "Bool", "String", "Unit", "Float"]))
PRELUDE = "type List T = <nil:Unit, cons:{T, List T}>;"


class ClassShape(NamedTuple):
    name: str
    ancestors: list
    fields: dict
    methods: dict  # the label's number says which methods it may call: the lower ones


class Generator:
    def __init__(self, seed, slip_at=None):
        self.rng = random.Random(seed)
        self.slip_at = slip_at
        self.chances_to_slip = 0
        self.names = 0
        self.classes = []

    def program(self):
        lines, env = [PRELUDE], []
        lines += [self.class_() for _ in range(self.rng.choice([0, 0, 1, 2, 3]))]
        for _ in range(self.rng.randint(1, 3)):
            type_, name = self.type(2), self.name()
            lines.append(f"{name} = {self.term(type_, env, 3)} as {type_};")
            env.append((name, type_))
        return "\n".join(lines) + "\n"

    def name(self, start="v"):
        self.names += 1
        return f"{start}{self.names}"

    def slips(self):
        self.chances_to_slip += 1
        return self.chances_to_slip == self.slip_at

    def again(self, type_):
        """The same type, but for a slip."""
        return self.rng.choice([TOP, TOP, INT, self.type(1)]) if self.slips() else type_

    # Types

    def type(self, depth):
        rng = self.rng
        match rng.randrange(9) if depth > 0 else 0:
            case 4:
                return Fun(self.type(depth - 1), self.type(depth - 1))
            case 5 | 6:
                labels = rng.sample("abc", rng.randint(1, 2))
                return Record({x: self.type(depth - 1) for x in labels}, {x for x in labels if rng.random() < 0.3})
            case 7:
                return Variant({x: self.type(depth - 1) for x in rng.sample("abc", 2)})
            case 8:
                return Ref(self.type(depth - 1))
        return rng.choice([NAT, NAT, *BASES])

    def narrower(self, type_):
        match type_:
            case Record(fields, updatable):
                narrowed = {x: part if x in updatable else self.narrower(part) for x, part in fields.items()}
                return Record({"z": self.type(0), **narrowed}, updatable)
            case Variant(cases):
                label = self.rng.choice(list(cases))
                return Variant({label: self.narrower(cases[label])})
            case Fun(argument, result):
                return Fun(self.rng.choice([TOP, argument]), self.narrower(result))
        return NAT if type_ == INT else type_

    # Terms. Each is an atom, and can be inferred; `exact` gives it the very type that was asked for.

    def exact(self, type_, env, depth):
        return f"({self.term(type_, env, depth)} as {type_})"

    def term(self, type_, env, depth):
        known = [text for text, other in env if other == type_]
        if known and self.rng.random() < 0.5:
            return self.rng.choice(known)
        if depth <= 0 or self.rng.random() < 0.25:
            return f"({self.introduce(type_, env, depth - 1)})"
        return f"({self.rng.choice(FORMS)(self, type_, env, depth - 1)})"

    def introduce(self, type_, env, depth):
        rng, x = self.rng, self.name()

        def part(of):
            return self.term(of, env, depth)

        match type_:
            case Fun(argument, result):
                return f"lambda {x}:{argument}. {self.term(result, [*env, (x, argument)], depth)}"
            case Record(fields, updatable):
                written = (
                    f"#{k}={self.exact(v, env, depth)}" if k in updatable else f"{k}={part(v)}"
                    for k, v in fields.items()
                )
                return "{" + ", ".join(written) + "}"
            case Variant(cases):
                label = rng.choice(list(cases))
                return f"<{label}={part(cases[label])}>"
            case Ref(contents):
                return f"ref {self.exact(contents, env, depth)}"
            case Var("Nat") if depth >= 0:
                return rng.choice(
                    [lambda: f"{part(NAT)} {rng.choice('+*/%')} {part(NAT)}", lambda: f"pred {part(NAT)}"]
                )()
            case Var("Int") if depth >= 0:
                return f"{part(INT)} {rng.choice('+-*')} {part(INT)}"
            case Var("Bool") if depth >= 0:
                base = rng.choice(BASES)
                sign = rng.choice(["&&", "||", "=="] if base == BOOL else ["==", "<", ">=", "!="])
                return f"{part(base)} {sign} {part(base)}"
            case Var("String") if depth >= 0:
                return f"{part(STRING)} ++ intToString {part(INT)}"
            case Var("Float") if depth >= 0:
                return f"{part(FLOAT)} {rng.choice('+-')} {part(FLOAT)}"
            case Var("Unit") if depth >= 0:
                return f"print {part(STRING)}"
        constants = {
            NAT: str(rng.randint(1, 9)),
            INT: f"0 - {rng.randint(1, 9)}",
            BOOL: rng.choice(["true", "false"]),
            UNIT: "unit",
            FLOAT: "1.5",
        }
        return constants.get(type_, f'"{x}"')

    def branch(self, T, env, depth):
        then, otherwise = (self.term(self.narrower(T), env, depth) for _ in range(2))
        return f"if {self.term(BOOL, env, depth)} then {then} else {otherwise}"

    def let(self, T, env, depth):
        U, x = self.type(1), self.name()
        value = self.exact(U, env, depth)
        reads = [(f"(!{x})", U.contents)] if isinstance(U, Ref) else []
        reads += [(f"{x}.{label}", part) for label, part in U.fields.items()] if isinstance(U, Record) else []
        return f"let {x} = {value} in {self.term(T, [*env, (x, U), *reads], depth)}"

    def call(self, T, env, depth):
        U = self.type(1)
        return f"{self.exact(Fun(U, T), env, depth)} {self.term(self.narrower(self.again(U)), env, depth)}"

    def case(self, T, env, depth):
        U, V, x = self.type(1), self.type(1), self.name()
        subject = self.exact(Variant({"a": U, "b": V}), env, depth)
        first, second = (self.term(T, [*env, (x, payload)], depth) for payload in (U, V))
        return f"case {subject} of <a={x}> ==> {first} | <b={x}> ==> {second}"

    def attempt(self, T, env, depth):
        body = f"if {self.term(BOOL, env, depth)} then error else {self.term(T, env, depth)}"
        return f"try ({body}) with {self.term(T, env, depth)}"

    def aliased_cell(self, T, env, depth):
        U, c, view = self.again(T), self.name(), self.rng.choice(["Ref", "Ref", "Sink"])
        return (
            f"let {c} = ref {self.exact(T, env, depth)} in (({c} as {view} ({U})) := {self.term(U, env, depth)}; !{c})"
        )

    def polymorphic_update(self, T, env, depth):
        U, X, r = self.again(T), self.name("X"), self.name()
        update = f"lambda {X}<:{{#a:{U}}}. lambda {r}:{X}. {r} <- a = {self.term(U, [*env, (f'{r}.a', U)], depth)}"
        return f"(({update}) [{{#a:{T}, b:Nat}}] {{#a={self.term(T, env, depth)}, b=0}}).a"

    def selector(self, T, env, depth):
        U, f, slipped = self.type(1), self.name(), self.slips()
        pick = "lambda A. lambda B. lambda a:A. lambda b:B. a"
        first, second = (U, T) if slipped else (T, U)
        retyped = f"({f} as All P. All Q. P -> Q -> {'Q' if slipped else 'P'})"
        arguments = f"{self.term(first, env, depth)} {self.term(second, env, depth)}"
        return f"let {f} = {pick} in {retyped} [{first}] [{second}] {arguments}"

    def packages(self, T, env, depth):
        package, opener = f"{{Some X, {{state:X, use:X -> {T}}}}}", self.name()
        inside = "m" if self.slips() else "{state=unit, use=lambda u:Unit. m.use m.state}"
        first = f"({{*{T}, {{state={self.term(T, env, depth)}, use=lambda s. s}}}} as {package})"
        U = self.type(1)
        second = (
            f"({{*{U}, {{state={self.term(U, env, depth)}, use={self.term(Fun(U, T), env, depth)}}}}} as {package})"
        )
        use = f"({opener} {first}).use ({opener} {second}).state"
        return f"let {opener} = lambda p:{package}. let {{X, m}} = p in {inside} in {use}"

    def f_bounded(self, T, env, depth):
        own, make = f"Rec S. {{it:{T}, pick:S -> S}}", self.name()
        choose = "lambda X<:{pick:X -> X}. lambda a:X. lambda b:X. (a.pick b).pick a"
        body = (
            f"lambda it:{T}. {{it=it, pick=lambda o:({own}). if {self.term(BOOL, env, depth)} then o else {make} it}}"
        )
        arguments = " ".join(f"({make} {self.term(T, env, depth)})" for _ in range(2))
        return f"letrec {make}:({T}) -> {own} = {body} in (({choose}) [{own}] {arguments}).it"

    def self_type(self, T, env, depth):
        shape = f"{{mt:{{get:X -> {T}, set:X -> ({self.again(T)}) -> X}}, #it:{T}}}"
        table = "{get=lambda s. s.it, set=lambda s. lambda x. s <- it = x}"
        packed = f"({{*Rec X. {shape}, {{mt={table}, #it={self.term(T, env, depth)}}}}} as Self X. {shape})"
        if self.rng.random() < 0.5:
            return f"({packed}#set {self.term(T, env, depth)})#get"
        o = self.name()
        return f"let {{Y, {o}}} = {packed} in {o}.mt.get ({o}.mt.set {o} {self.term(T, env, depth)})"

    def loop(self, T, env, depth):
        f, n, x = self.name(), self.name(), self.name()
        step = self.term(T, [*env, (n, NAT), (x, T)], depth)
        again = self.rng.choice([f"{f} (pred {n}) {step}", f"let {x} = {f} (pred {n}) {x} in {step}"])
        definition = f"lambda {n}. lambda {x}. if iszero {n} then {x} else {again}"
        return (
            f"letrec {f}:Nat -> ({T}) -> {T} = {definition} in {f} {self.rng.randrange(4)} {self.term(T, env, depth)}"
        )

    def stream(self, T, env, depth):
        """A `fix` of a function that is not written in place, with effects each time it unrolls."""
        g, s = self.name(), self.name()
        type_ = f"Rec S. {{head:{T}, tail:Unit -> S}}"
        body = f"({self.term(UNIT, env, depth)}; {{head={self.term(T, env, depth)}, tail=lambda u:Unit. {s}}})"
        generator = f"lambda {s}:({type_}). {body}"
        made = self.rng.choice(
            [f"let {g} = {generator} in fix {g}", f"fix ({generator})", f"letrec {s}:{type_} = {body} in {s}"]
        )
        return f"((({made}).tail unit).tail unit).head"

    def delayed(self, T, env, depth):
        f = self.name()
        return f"let {f} = lambda X. {self.term(T, env, depth)} in let _ = {f} [Nat] in {f} [Bool]"

    def list_(self, T, env, depth):
        items = f"(<cons={{{self.term(self.again(T), env, depth)}, <nil=unit>}}> as List ({T}))"
        return f"case {items} of <nil=u> ==> error | <cons=p> ==> p.1"

    def message(self, T, env, depth):
        if not self.classes:
            return self.let(T, env, depth)
        shape, o = self.rng.choice(self.classes), self.name()
        fields = ", ".join(f"{label}={self.term(type_, env, 0)}" for label, type_ in shape.fields.items())
        view = self.rng.choice(self.classes if self.slips() else [shape, *shape.ancestors])
        made = f"(new {self.rng.choice(['', 'exact '])}{shape.name} {{{fields}}})"
        made = made if view is shape else f"({made} as {view.name})"
        return f"let {o} = {made} in {self.term(T, [*env, *self.uses(o, view, view.methods, env)], depth + 1)}"

    def uses(self, receiver, shape, labels, env):
        """Terms that use an object's members, with their types."""
        for label in labels:
            argument, result = shape.methods[label]
            if result is None:  # it gives Self
                receiver = f"({receiver}#{label} {self.term(argument, env, 0)})"
            else:
                yield f"({receiver}#{label} {self.term(argument, env, 0)})", result
        yield from ((f"{receiver}.{label}", type_) for label, type_ in shape.fields.items())

    def class_(self):
        rng, name = self.rng, self.name("C")
        parent = rng.choice([None, *self.classes, *self.classes])
        field, field_type = self.name("f"), self.type(1)
        ancestors = [parent, *parent.ancestors] if parent else []
        shape = ClassShape(
            name,
            ancestors,
            {**(parent.fields if parent else {}), field: field_type},
            dict(parent.methods if parent else {}),
        )
        overrides = [label for label in shape.methods if rng.random() < 0.4]
        added = {self.name("m"): (field_type, rng.choice([None, self.type(1)])) for _ in range(2)}
        shape.methods.update(added)
        lines = [f"class {name} {f'extends {parent.name} ' if parent else ''}{{", f"  field {field}: {field_type};"]
        for label in [*overrides, *added]:
            argument, result = shape.methods[label]
            earlier = list(shape.methods)[: list(shape.methods).index(label)]
            env = [("x", argument), *self.uses("self", shape, earlier[-2:], [])]
            inherited = f"(super#{label} x)" if label in overrides else "self"
            if result is None:
                body = f"{inherited} <- {field} = {self.term(field_type, env, 1)}"
                lines.append(f"  method {label} (x: {argument}): Self = {body};")
            else:
                env += [(inherited, result)] * 3 * (label in overrides)
                result = self.again(result) if label in overrides else result
                lines.append(f"  method {label} (x: {argument}): {result} = {self.term(result, env, 1)};")
        self.classes.append(shape)
        return "\n".join([*lines, "}"])


FORMS = [
    Generator.branch,
    Generator.let,
    Generator.call,
    Generator.case,
    Generator.attempt,
    Generator.aliased_cell,
    Generator.polymorphic_update,
    Generator.selector,
    Generator.packages,
    Generator.f_bounded,
    Generator.self_type,
    Generator.loop,
    Generator.stream,
    Generator.delayed,
    Generator.list_,
    Generator.message,
    Generator.message,
]

_LIKE = [
    r"\b(?:Nat|Int|Bool|String|Unit|Top|Bot)\b",
    r"\b(?:Ref|Sink|Source)\b",
    r"\bv\d+\b",
    r"\b[abc]\b",
    r"\b[CX]\d+\b",
    r"\b[mf]\d+\b",
    r"\b[A-Z]\b",
]


def well_typed(seed):
    return Generator(seed).program()


def mutant(seed):
    """The program of this seed with one slip, or with one word swapped for another of its sort."""
    rng, original = random.Random(-seed), Generator(seed)
    text = original.program()
    if original.chances_to_slip and rng.random() < 0.5:
        return Generator(seed, rng.randint(1, original.chances_to_slip)).program()
    words = list(re.finditer(rng.choice([pattern for pattern in _LIKE if re.search(pattern, text)]), text))
    old, new = rng.choice(words), rng.choice(words)[0]
    if new[0].isupper() and rng.random() < 0.3:
        new = rng.choice(["Top", "Bot", "Int", "Source"])
    return text[: old.start()] + new + text[old.end() :]
