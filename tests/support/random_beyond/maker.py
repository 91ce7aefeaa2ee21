"""Random types of any kind, and small edits of them.

All parameters are written out, so a part is an `Operator` or else has kind `*`.
"""

import itertools

from subtyping import (
    BOT,
    TOP,
    Application,
    Applied,
    Base,
    Exists,
    Forall,
    Fun,
    Operator,
    Rec,
    Record,
    Ref,
    SelfType,
    Sink,
    Source,
    Var,
    Variant,
)
from subtyping.syntax.substitution import apply, unfold_once
from subtyping.syntax.types import Binder, Bounded, kind_of, operator_of, top_of
from tests.support.random_types import contractive

INT = Base("Int")
NAT = Base("Nat", [INT])
CONSTANTS = [TOP, BOT, INT, NAT]
UNARY = ((),)
KINDS = [UNARY] * 5 + [((), ()), (UNARY,), (UNARY, ())]
PAD = Var("Pad")  # becomes a closed type, small or large, that is like no other


class Maker:
    """A scope gives each variable its bound, and so its kind. With `operators`, quantifiers may bind operators."""

    def __init__(self, rng, operators):
        self.rng = rng
        self.operators = operators
        self.classes = []
        self.numbers = itertools.count()

    def name(self, letter):
        return f"{letter}{next(self.numbers)}"

    def leaf(self, scope):
        names = [name for name, bound in scope.items() if not kind_of(bound)]
        constants = CONSTANTS + [class_ for class_ in self.classes if isinstance(class_, Base)]
        return Var(self.rng.choice(names[-4:])) if names and self.rng.random() < 0.65 else self.rng.choice(constants)

    def type(self, size, scope, kind=()):
        rng = self.rng
        if kind:
            return self.operator(size, scope, kind)
        if size <= 1:
            return self.leaf(scope)
        operators = [name for name, bound in scope.items() if kind_of(bound)]
        if operators and rng.random() < (0.3 if size > 4 else 0.65):
            name = rng.choice(operators)
            sizes = [1, 1, 2, 3, size - 1]
            return Var(name)(*[self.type(min(rng.choice(sizes), size - 1), scope, k) for k in kind_of(scope[name])])
        if self.classes and rng.random() < 0.7:
            return self.instance(rng.choice(self.classes), size, scope)
        return self.constructor(size, scope)

    def operator(self, size, scope, kind):
        rng, parameters = self.rng, [Var(self.name("P")) for _ in kind]
        inner = scope | {each.name: top_of(own) for each, own in zip(parameters, kind, strict=True)}
        last = self.leaf(inner) if kind[-1] else parameters[-1]
        ending_alike = [name for name, bound in scope.items() if kind_of(bound)[-len(kind) :] == kind]
        unary = self.unary(inner)
        match rng.choice(["variable", "variable", "projection", "projection", "twice", "beside", "any", "any", "any"]):
            case "variable" if ending_alike:
                name = rng.choice(ending_alike[-2:])
                first = [
                    self.type(size - 1, scope, k) if size > 0 else top_of(k) for k in kind_of(scope[name])[: -len(kind)]
                ]
                body = Var(name)(*first, *map(self.expanded, parameters, kind))
            case "projection":
                body = rng.choice([last, *[each for each, own in zip(parameters, kind, strict=True) if not own]])
            case "twice" if unary:
                body = unary(unary(last))
            case "beside":
                body = Record({"a": last, "b": unary(last)} if unary else {"a": last})
            case _:
                body = self.type(size, inner)
        if rng.random() < 0.25:
            body = Var("K")(body, PAD) if "K" in scope else Record({"a": body, "g": PAD})
        return operator_of(parameters, kind, body)

    def unary(self, scope):
        """The latest variable of kind `*=>*` is the likeliest."""
        names = [name for name, bound in scope.items() if kind_of(bound) == UNARY]
        return Var(self.rng.choice(names + names[-1:] * 3)) if names else None

    def expanded(self, variable, kind):
        parameters = [Var(self.name("P")) for _ in kind]
        return operator_of(parameters, kind, variable(*map(self.expanded, parameters, kind)))

    def instance(self, class_, size, scope):
        if isinstance(class_, Base):
            return class_
        return class_(*[self.type(self.rng.randint(1, size) - 1, scope) for _ in class_.variances])

    def constructor(self, size, scope):
        rng, name = self.rng, self.name("X")

        def part(share, bound=None):
            inner = {**scope, name: bound} if bound else scope
            return self.type(rng.randint(size // (2 * share), size // share + 1) - (share == 1), inner)

        match rng.choice(["fun", "fun", "record", "record", "record", "all", "all", "rec", "other"]):
            case "fun":
                return Fun(part(2), part(1))
            case "record":
                labels = rng.sample("abc", rng.randint(1, 3))
                return Record({x: part(len(labels)) for x in labels}, {x for x in labels if rng.random() < 0.15})
            case "all":
                bound = self.bound(name, size // 2, scope, self.operators and rng.random() < 0.5)
                return rng.choice([Forall, Forall, Forall, Exists])(name, bound, part(1, bound))
            case "rec":
                return contractive(name, part(1, TOP))
        if rng.random() < 0.3:
            return SelfType(name, part(1, TOP))
        return rng.choice([Ref, Ref, Source, Sink, lambda case: Variant({"a": case})])(part(1))

    def bound(self, name, size, scope, is_operator):
        kind = self.rng.choice(KINDS) if is_operator else ()
        if self.rng.random() < (0.25 if kind else 0.6):
            return top_of(kind)
        inner = {**scope, name: top_of(kind)} if self.rng.random() < 0.35 else scope
        return self.type(self.rng.randint(1, max(size, 1)), inner, kind)

    def rewrite(self, node, change, scope):
        parts = list(node.parts())
        if not parts or (self.rng.random() < 0.25 and not isinstance(node, Operator)):
            return change(node, scope)
        if isinstance(node, Binder):
            bound = node.bound if isinstance(node, Bounded) else top_of(getattr(node, "kind", ()))
            scope = {**scope, node.name: bound}
        is_last = isinstance(node, Bounded) and self.rng.random() < 0.7
        index = -1 if is_last else self.rng.randrange(isinstance(node, Application), len(parts))
        parts[index] = self.rewrite(parts[index], change, scope)
        return contractive(node.name, *parts) if isinstance(node, Rec) else node.with_parts(parts)

    def change(self, part, scope):
        rng = self.rng
        if isinstance(part, Rec):
            return unfold_once(part)
        if isinstance(part, Bounded) and part.name not in part.body.free and rng.random() < 0.7:
            return part.with_parts([self.bound(part.name, 2, scope, self.operators and rng.random() < 0.5), part.body])
        if (unary := self.unary(scope)) and rng.random() < (0.5 if isinstance(part, Var) else 0.1):
            return unary(part)
        if isinstance(part, Record) and part.fields and rng.random() < 0.7:
            label = rng.choice(list(part.fields))
            return Record({k: v for k, v in part.fields.items() if k != label}, part.updatable - {label})
        if isinstance(part, Application) and rng.random() < 0.7:
            return apply(scope.get(part.operator.name, TOP), part.arguments)
        if isinstance(part, Var) and rng.random() < 0.3:
            return scope.get(part.name, TOP)
        if isinstance(part, Applied) and self.classes and rng.random() < 0.7:
            other = rng.choice(self.classes)
            return other if isinstance(other, Base) else other(*rng.choices(part.arguments, k=len(other.variances)))
        return self.type(rng.choice([1, 1, 1, 3]), scope)

    def edited(self, node, scope):
        for _ in range(self.rng.choice([0, 1, 1, 2])):
            node = self.rewrite(node, self.change, scope)
        return node
