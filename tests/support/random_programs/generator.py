"""Random types, and random terms of a given type.

A *form* is a function `(g, T, env, depth)` that gives the text of a term whose type is below T. `g` is the
generator, and `env` lists pairs of a term that is in scope and its type.
"""

import random

from subtyping import TOP, Fun, Record, Ref, Var, Variant

NAT, INT, BOOL, STRING, UNIT, FLOAT = BASES = list(map(Var, ["Nat", "Int", "Bool", "String", "Unit", "Float"]))


class Generator:
    def __init__(self, forms, seed, slip_at=None, *, erases=False):
        self.forms = forms
        self.rng = random.Random(seed)
        self.slip_at = slip_at
        self.chances_to_slip = 0
        self.names = 0
        self.classes = []
        self.declarations = []  # commands that a form needs before it, and that use nothing but the prelude
        self.erases = erases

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
        return f"({self.rng.choice(self.forms)(self, type_, env, depth - 1)})"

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

    def type_arguments(self, *types):
        """All of them, none, or the first few."""
        return "".join(f" [{type_}]" for type_ in types[: self.rng.randint(0, len(types))])

    def guessed(self, type_):
        """A type argument that inference nearly always finds, so it is left out only on request."""
        return "" if self.rng.random() < 0.8 and self.erases else f" [{type_}]"

    def parameter(self, name, type_):
        """For a `lambda` that is an argument of a generic call."""
        return self.rng.choice([name, name, f"{name}:{type_}"])

    def effect(self):
        """A term of type `Unit` that shows in the output when, and how often, it was evaluated."""
        return f'print "{self.name("e")}"'

    def fixed_point(self, name, type_, body):
        """One of the ways to write `fix (lambda name:type_. body)`."""
        f, function = self.name(), f"lambda {name}:({type_}). {body}"
        return self.rng.choice(
            [f"let {f} = {function} in fix {f}", f"fix ({function})", f"letrec {name}:{type_} = {body} in {name}"]
        )
