"""Random classes, and forms that use objects."""

from typing import NamedTuple

from tests.support.random_programs.calculus import let

KNOT = "class Knot[T] { field it: T; field later: Unit -> T; method get: T = self.it; }"


class ClassShape(NamedTuple):
    name: str
    ancestors: list
    fields: dict
    methods: dict  # the label's number says which methods it may call: the lower ones


def message(g, T, env, depth):
    if not g.classes:
        return let(g, T, env, depth)
    shape, o = g.rng.choice(g.classes), g.name()
    view = g.rng.choice(g.classes if g.slips() else [shape, *shape.ancestors])
    made = instance(g, shape, env)
    made = made if view is shape else f"({made} as {view.name})"
    return f"let {o} = {made} in {g.term(T, [*env, *uses(g, o, view, view.methods, env)], depth + 1)}"


def uses(g, receiver, shape, labels, env):
    """Terms that use an object's members, with their types."""
    for label in labels:
        argument, result = shape.methods[label]
        if result is None:  # it gives Self
            receiver = f"({receiver}#{label} {g.term(argument, env, 0)})"
        else:
            yield f"({receiver}#{label} {g.term(argument, env, 0)})", result
    yield from ((f"{receiver}.{label}", type_) for label, type_ in shape.fields.items())


def class_(g):
    rng, name = g.rng, g.name("C")
    parent = rng.choice([None, *g.classes, *g.classes])
    field, field_type = g.name("f"), g.type(1)
    ancestors = [parent, *parent.ancestors] if parent else []
    shape = ClassShape(
        name,
        ancestors,
        {**(parent.fields if parent else {}), field: field_type},
        dict(parent.methods if parent else {}),
    )
    overrides = [label for label in shape.methods if rng.random() < 0.4]
    added = {g.name("m"): (field_type, rng.choice([None, g.type(1)])) for _ in range(2)}
    shape.methods.update(added)
    lines = [f"class {name} {f'extends {parent.name} ' if parent else ''}{{", f"  field {field}: {field_type};"]
    for label in [*overrides, *added]:
        argument, result = shape.methods[label]
        earlier = list(shape.methods)[: list(shape.methods).index(label)]
        env = [("x", argument), *uses(g, "self", shape, earlier[-2:], [])]
        inherited = f"(super#{label} x)" if label in overrides else "self"
        if result is None:
            body = f"{inherited} <- {field} = {g.term(field_type, env, 1)}"
            lines.append(f"  method {label} (x: {argument}): Self = {body};")
        else:
            env += [(inherited, result)] * 3 * (label in overrides)
            result = g.again(result) if label in overrides else result
            lines.append(f"  method {label} (x: {argument}): {result} = {g.term(result, env, 1)};")
    g.classes.append(shape)
    return "\n".join([*lines, "}"])


def instance(g, shape, env):
    fields = ", ".join(f"{label}={g.term(type_, env, 0)}" for label, type_ in shape.fields.items())
    return f"(new {g.rng.choice(['', 'exact '])}{shape.name} {{{fields}}})"


def knot(g, T, it, later):
    """An object with the members of `Knot`, and its type: packed, exact or encoded by hand."""
    fields, by_hand = (
        f"it={it}, later=lambda u:Unit. {later}",
        f"Rec S. {{mt:{{get:S -> {T}}}, #it:{T}, later:Unit -> {T}}}",
    )
    return g.rng.choice(
        [
            (f"new Knot [{T}] {{{fields}}}", f"Knot ({T})"),
            (f"new exact Knot [{T}] {{{fields}}}", f"Exact (Knot ({T}))"),
            (f"({{mt={{get=lambda s. s.it}}, #{fields}}} as {by_hand})", by_hand),
        ]
    )


def use_of_knot(g, receiver, T, env):
    updated = f"({receiver} <- it = ({g.effect()}; {g.term(T, env, 0)}))"
    return g.rng.choice([f"{receiver}#get", f"{receiver}#get", f"{receiver}.it", f"{updated}#get"])


def effectful_receiver(g, T, env, depth):
    made, _ = knot(g, T, g.term(T, env, depth), "error")
    return use_of_knot(g, f"({g.effect()}; {made})", T, env)


def recursive_receiver(g, T, env, depth):
    """The receiver is the variable of a `fix`, so each evaluation of it has an effect."""
    o = g.name()
    made, type_ = knot(g, T, g.term(T, env, depth), use_of_knot(g, o, T, env))
    return f"({g.fixed_point(o, type_, f'({g.effect()}; {made})')}).later unit"


FORMS = [message, message, message, effectful_receiver, recursive_receiver]
