"""Seeded questions as a host asks them: unions, intersections, `DYNAMIC`, its own rules, a class table, equations."""

import contextlib
import dataclasses
import random

import attrs

from subtyping import (
    BOT,
    DYNAMIC,
    TOP,
    Application,
    Applied,
    Base,
    Constructor,
    Decider,
    Exists,
    Forall,
    Fun,
    Intersection,
    NotContractive,
    Operator,
    Rec,
    Record,
    Ref,
    SelfType,
    Signature,
    Sink,
    Source,
    Union,
    Var,
    Variant,
    equations,
    substitute,
)
from subtyping.syntax.types import Binder, Combination
from tests.support.reference_sets import Reference, class_of

BUDGET = 5_000
RULES = ["kernel", "top", "full"]
FAMILIES = ["plain", "quantifiers", "operators", "classes", "equations", "growing", "everything"]

P, INT, TEXT = Var("P"), Base("Int"), Base("Text")
BOOL, MANY = Base("Bool", [INT]), Constructor("Many", "+")
CLASSES = [
    *[Constructor(name, sign)(P) for name, sign in [("Iter", "+"), ("Cmp", "-"), ("Seq", "+"), ("List", "=")]],
    *map(Base, ["Path", "File"]),
]


@attrs.frozen
class Row(Constructor):
    """A tuple. It is below `Many` of what all its parts are below."""

    def align(self, sup):
        if sup == MANY:
            return ((index, 0) for index in range(len(self.variances)))
        return Constructor.align(self, sup)


@attrs.frozen
class Call(Constructor):
    """The parts are the parameters, and then the result."""

    required: int = 0

    def align(self, sup):
        if not isinstance(sup, Call) or self.required > sup.required or len(self.variances) < len(sup.variances):
            return "it cannot take every call that the other can"
        return [*((i, i) for i in range(len(sup.variances) - 1)), (len(self.variances) - 1, len(sup.variances) - 1)]


@dataclasses.dataclass(frozen=True)
class Tagged(Constructor):
    """A dataclass has to declare the inherited fields again."""

    name: str
    variances: str
    tag: int = 0


@attrs.frozen
class Consumer(Constructor):
    variances: str = "-"


class World:
    """Bounds, a class table and equations, and types over them in which an equation's name is still a variable.

    A `tame` one is transitive: it has no `DYNAMIC`, no variable below `Bot` or itself, and no member that is hidden.
    Without `sets`, it has no union or intersection.
    """

    def __init__(self, seed, family, *, tame=False, dynamic=True, sets=True):
        self.rng = rng = random.Random(f"{family} {seed}")
        self.has = set(FAMILIES if family == "everything" else [family])
        self.tame, self.sets, self.dynamic = tame, sets, dynamic and not tame and rng.random() < 0.3
        self.rule = rng.choice(RULES) if "quantifiers" in self.has else "kernel"
        self.variables, self.operators, self.binders = [], [], 0
        self.classes = CLASSES if "classes" in self.has else []
        self.table = {each: self.parents(index) for index, each in enumerate(self.classes)}
        self.variables, self.operators = [Var("A"), Var("B")], [Var("M"), Var("N")] * ("operators" in self.has)
        self.bounds = {each.name: self.bound([], self.variables[:i]) for i, each in enumerate(self.variables)}
        self.bounds |= {each.name: Operator("P", self.bound([P], [])) for each in self.operators}
        self.bodies = self.solutions = {}
        if self.has & {"equations", "growing"}:
            self.variables, self.operators = [*self.variables, Var("G")], [*self.operators, Var("E"), Var("F")]
            self.bodies, self.solutions = self.retried(self.equations)
        self.sides = self.retried(self.three_sides)

    def __str__(self):
        return "\n".join(f"{name}: {getattr(self, name)}" for name in ["rule", "bounds", "table", "bodies", "sides"])

    @staticmethod
    def retried(make):
        while True:
            with contextlib.suppress(NotContractive):
                return make()

    def parents(self, index):
        rng, scope = self.rng, list(CLASSES[index].parts())
        above = [rng.choice(CLASSES[:index]) for _ in range(rng.choice([0, 1, 1, 2]) if index else 0)]
        if self.tame:
            above = above[:1]
        # In a tame table the parameter keeps its variance, and each class has a label of its own.
        covariant = [] if self.tame and index == 1 else scope

        def part(sign="+"):
            if self.tame:
                return rng.choice([INT, TEXT, *CLASSES[4:], *(covariant if sign == "+" else [])])
            return self.type(rng.choice([0, 0, 1]), scope * 4)

        found = [each.with_parts([part(each.constructor.variances[0])]) if each.parts() else each for each in above]
        if self.tame:
            return [*found, Record({"abcdef"[index]: part()})]
        own = [self.record(part)] * (rng.random() < 0.7) + [Fun(part(), part())] * (rng.random() < 0.3)
        return rng.sample(found + own, len(found + own))

    def equations(self):
        first = self.type(2, [P] * 3)
        if self.has == {"growing"}:
            again = Var("E")(self.type(1, [P] * 10))
            first = self.rng.choice(
                [Record({"a": first, "b": again}), Fun(again, first), *[first | MANY(again)] * self.sets]
            )
        bodies = {"E": Operator("P", first), "G": self.type(2)}
        bodies["F"] = Operator("P", self.edited(substitute(first, {"E": Operator("P", Var("F")(P))}), [P]))
        return bodies, equations(bodies)

    def three_sides(self):
        sides = [Var("E")(self.type(1)) if self.has == {"growing"} else self.type(self.rng.choice([2, 3]))]
        for _ in range(2):
            sides.append(self.edited(sides[-1]))
        if self.rng.random() < 0.3:
            sides[0] = self.edited(sides[0])
        list(map(self.solved, sides))
        return sides

    def bound(self, scope, earlier):
        if not self.tame:
            return self.type(self.rng.choice([0, 1, 1, 2]), scope)
        members = [self.rng.choice([TOP, INT, self.constructed(1, scope), *earlier]) for _ in range(2)]
        return self.rng.choice([Union, Intersection, lambda both: both[0]])(members)

    def record(self, part):
        labels = self.rng.sample("abc", self.rng.choice([0, 1, 1, 1, 2, 2]))
        return Record({label: part() for label in labels}, [label for label in labels if self.rng.random() < 0.2])

    def type(self, depth, scope=()):
        rng, scope = self.rng, list(scope)
        if depth <= 0 or rng.random() < 0.1:
            leaves = [INT, BOOL, TEXT, *self.classes[4:], *self.variables, *scope * 2] * 2
            return rng.choice([*leaves, TOP, BOT, *[DYNAMIC] * 2 * self.dynamic])
        if self.sets and rng.random() < 0.4:
            members = [self.type(depth - 1, scope) for _ in range(rng.choice([1, 2, 2, 2, 3]))]
            if rng.random() < 0.4:  # members that are alike make for choices
                members[0] = self.edited(members[-1], scope)
            return rng.choice([Union, Intersection])(members)
        if self.operators and rng.random() < 0.3:
            return rng.choice(self.operators)(self.type(rng.randrange(depth), scope))
        if rng.random() < 0.2:
            variable = self.binder()
            return self.retried(lambda: Rec(variable.name, self.type(depth, [*scope, variable])))
        return self.constructed(depth, scope)

    def binder(self):
        self.binders += 1
        return Var(f"X{self.binders}")

    def constructed(self, depth, scope):
        rng = self.rng

        def part():
            return self.type(depth - 1, scope)

        if "quantifiers" in self.has and rng.random() < 0.4:
            scope = [*scope, variable := self.binder()]
            if rng.random() < 0.1:
                return SelfType(variable.name, part())
            bound = self.bound(scope, []) if depth > 1 else rng.choice([TOP, INT])
            return rng.choice([Forall, Forall, Exists])(variable.name, bound, part())
        if self.classes and rng.random() < 0.5:
            return rng.choice(self.classes[:4]).constructor(part())
        count = rng.randrange(3)
        makers = [
            *[lambda: self.record(part)] * 4,
            *[lambda: Fun(part(), part())] * 2,
            lambda: Variant({label: part() for label in rng.sample("abc", count)}),
            lambda: rng.choice([Ref, Ref, Source, Sink, MANY])(part()),
            lambda: Row("Row", "+" * count)(*[part() for _ in range(count)]),
            lambda: Call("def", "-" * count + "+", rng.randint(0, count))(*[part() for _ in range(count + 1)]),
        ]
        return rng.choice(makers)()

    def edited(self, type_, scope=()):
        """A type that differs in one place, and is often related."""
        return self.retried(lambda: self.edit(type_, list(scope)))

    def edit(self, type_, scope):
        rng, parts = self.rng, list(type_.parts())
        places = range(isinstance(type_, Application), len(parts))
        if self.tame and isinstance(type_, Forall | Exists):
            places = [1]
        if places and rng.random() < 0.6:
            place = rng.choice(places)
            parts[place] = self.edit(parts[place], [*scope, Var(type_.name)] if isinstance(type_, Binder) else scope)
            return type_.with_parts(parts)
        other = self.type(rng.randrange(2), scope)
        options = [other, *self.relatives(type_, other) * 3]
        if self.sets:
            options += [type_ | other, other | type_, type_ & other, type_ | (type_ & other), (other | type_) & type_]
        return rng.choice(options)

    def relatives(self, type_, other):
        rng, parts = self.rng, type_.parts()
        match type_:
            case Combination():
                inner = Union if isinstance(type_, Intersection) else Intersection
                spread = parts[0].members if isinstance(parts[0], inner) else parts[:1]
                return [rng.choice(parts), inner(type(type_)([each, *parts[1:]]) for each in spread)]
            case Rec():
                return [substitute(type_.body, {type_.name: type_})]
            case Var(name) if name in getattr(self, "bounds", ()):
                return [self.bounds[name]]
            case Application(Var(name), arguments) if name in getattr(self, "bounds", ()):
                return [self.bounds[name](*arguments)]
            case Application(Var("E" | "F" as name), arguments):
                return [Var("EF".replace(name, ""))(*arguments)]
            case Record(fields, updatable):
                pieces = [Record({label: t}, updatable & {label}) for label, t in fields.items()]
                rival = Record(dict.fromkeys(fields, other), updatable)
                together = [Intersection(pieces), rival & type_, rival & Record(fields) & rival] * self.sets
                return [Record(fields), Record({"a": other, **fields}), *pieces, *together]
            case Variant(cases):
                return [Variant({"a": other, **cases})]
            case Ref(contents):
                return [Source(contents), Sink(contents)]
            case Applied(Row()):
                return [Row("Row", "+" * (len(parts) + 1))(*parts, other), MANY(parts[0] if parts else other)]
            case Applied(Call(required=required)):
                return [Call("def", "-" * len(parts) + "+", required)(*parts[:-1], other, parts[-1])]
            case Applied() | Base() if hasattr(self, "table"):
                found = self.supertypes(type_)
                return [*found, *[each for parent in found for each in self.supertypes(parent)]]
        return []

    def supertypes(self, type_):
        if isinstance(type_, Applied):
            return [substitute(each, {"P": type_.parts()[0]}) for each in self.table.get(self.written(type_), [])]
        return self.table.get(type_, [])

    @staticmethod
    def written(type_):
        return type_.constructor(P) if len(type_.arguments) == 1 else None

    def solved(self, type_):
        return substitute(type_, self.solutions)

    def decider(self, **options):
        table = {"supertypes": self.supertypes} if self.table else {}
        return Decider(**{"bounds": self.bounds, "rule": self.rule, "full_budget": BUDGET, **table, **options})

    def reference(self):
        return Reference(self.bounds, self.bodies, self.supertypes if self.table else None, self.rule)


def circular_quantifiers(rng):
    """Two whose bounds may have their own variable unguarded, so that one bound could prove itself equal to another."""
    x, kind = Var("X"), rng.choice([Forall, Exists])

    def bound(depth):
        if not depth or rng.random() < 0.3:
            return rng.choice([x, x, x, INT, BOOL, TOP, Record({"a": x})])
        return rng.choice([Union, Intersection])([bound(depth - 1), bound(depth - 1)])

    body = rng.choice([TOP, x, x | INT, x & INT])
    return kind("X", bound(2), body), kind("X", bound(2), body)


class Lineages:
    """A table that is dense with diamonds, overrides and repeated ancestors, and questions about its classes."""

    def __init__(self, seed):
        self.rng = rng = random.Random(f"lineages {seed}")
        self.leaves = [INT, BOOL, TEXT, *[DYNAMIC] * (rng.random() < 0.2)]
        self.table = {}
        for index in range(7):
            own = self.new_class(f"C{index}")
            scope = list(own.parts())
            above = [self.instance(scope) for _ in range(rng.choice([1, 2, 2, 3]) if index else 0)]
            above += [self.record(scope)] * (rng.random() < 0.6)
            above += [Fun(self.part(scope), self.part(scope))] * (rng.random() < 0.2)
            self.table[own] = rng.sample(above, len(above))

    def __str__(self):
        return f"table: {self.table}"

    def new_class(self, name):
        rng = self.rng
        if rng.random() < 0.5:
            bases = [each for each in self.table if isinstance(each, Base)]
            return Base(name, rng.sample(bases, min(len(bases), rng.choice([0, 1, 2]))))
        signs = "".join(rng.choices("++-=", k=rng.choice([1, 1, 2])))
        makers = [*[Constructor(name, signs)] * 3, Tagged("C", signs, len(self.table)), Consumer(name)]
        made = rng.choice([*makers, Row(name, "+" * len(signs)), Signature(f"x, {name}=...")])
        return made(*map(Var, "PQR"[: len(made.variances)]))

    def part(self, scope=()):
        """It has a class only at closed arguments, so nothing grows."""
        if self.table and self.rng.random() < 0.1:
            return self.instance()
        return self.rng.choice([*self.leaves, *list(scope) * 3])

    def instance(self, scope=()):
        own = self.rng.choice(list(self.table))
        return own.with_parts([self.part(scope) for _ in own.parts()]) if own.parts() else own

    def record(self, scope=(), labels="ab"):
        labels = self.rng.sample(labels, self.rng.choice([1, 1, 2]))
        return Record({label: self.part(scope) for label in labels}, [x for x in labels if self.rng.random() < 0.1])

    def question(self):
        rng, sub = self.rng, self.instance()
        if rng.random() < 0.3:
            sub = Intersection([sub, *[rng.choice([self.instance(), self.record((), "abc")]) for _ in range(2)]])
        others = [self.instance(), self.instance() | self.record(), MANY(self.part())]
        others.append(rng.choice([Fun, Signature("x")])(self.part(), self.part()))
        return sub, rng.choice([self.record(), self.record(), self.record((), "abc"), self.instance(), *others])

    def supertypes(self, type_):
        for own, above in self.table.items():
            if class_of(own) == class_of(type_):
                arguments = {each.name: part for each, part in zip(own.parts(), type_.parts(), strict=True)}
                return [substitute(each, arguments) for each in above]
        return []


class Overrides:
    """A table that `inherit` would accept, as a later class has smaller members, and the classes to give to it."""

    def __init__(self, seed):
        rng, self.sizes, self.table = random.Random(f"overrides {seed}"), [Base("S0")], {}
        for index in range(16):
            above = rng.sample(list(self.table), rng.choice([1, 2, 2, 3]) if index > 3 else 0)
            for _ in range(rng.choice([1, 2] if len(above) < 2 else [0, 0, 0, 1])):
                self.sizes.append(Base(f"S{len(self.sizes)}", self.sizes[-1:]))
                above.append(Record({rng.choice("abc"): self.sizes[-1]}))
            self.table[Base(f"C{index}")] = above
        self.told = rng.sample(list(self.table), rng.randint(4, 12))

    def __str__(self):
        return f"table: {self.table}\ntold: {self.told}"

    def reference(self):
        """A told class has the least of its members. One that the table's rule would not give it is its own."""
        table = dict(self.table)
        reference = Reference(supertypes=lambda own: table.get(own, []))

        def members(*types):
            records = [x for each in types for x in ([each] if isinstance(each, Record) else reference.members(each))]
            fields = [field for record in records for field in record.fields.items()]
            return dict(sorted(fields, key=lambda field: self.sizes.index(field[1])))

        for own in filter(self.told.__contains__, self.table):
            least = members(*table[own]).items() - members(own).items()
            table[own] = [Record(dict(least)), *table[own]]
        return reference
