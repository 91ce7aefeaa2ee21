"""Drafts about abbreviations and operator variables."""

from subtyping import TOP, Forall, Fun, Operator, Record, Var, Variant, substitute
from subtyping.syntax.types import kind_of, top_of
from tests.support.random_beyond.drafts import Draft
from tests.support.random_beyond.maker import CONSTANTS, KINDS, NAT, PAD, UNARY

A, B, F, G, M = map(Var, "ABFGM")
HELPERS = {"Id": ({"A": ()}, A), "K": ({"A": (), "B": ()}, A), "Wrap": ({"M": UNARY, "A": ()}, M(A))}


def tops(kinds):
    return {name: top_of(kind) for name, kind in kinds.items()}


def scope_of(group):
    return tops({name: tuple(kinds.values()) for name, (kinds, _) in group.items()})


def some_helpers(maker, higher):
    """Abbreviations whose bodies start with anything."""
    rng = maker.rng
    helpers = {name: HELPERS[name] for name in HELPERS if rng.random() < 0.4 and (higher or name != "Wrap")}
    if rng.random() < 0.2:
        kinds = {"M": UNARY, "A": ()} if higher and rng.random() < 0.5 else {"A": (), "B": ()}
        helpers["H"] = kinds, maker.type(rng.randint(1, 4), scope_of(helpers) | tops(kinds))
    return helpers


def free_bounds(maker, names, scope):
    rng, bounds = maker.rng, {}
    for name in names:
        bounds[name] = maker.bound(name, rng.randint(1, 5), scope | bounds, maker.operators and rng.random() < 0.8)
        if name != names[0] and rng.random() < 0.25:
            bounds[name] = maker.expanded(Var(names[0]), kind_of(bounds[names[0]]))
    if len(names) > 1 and rng.random() < 0.2:  # the first may lead to the others, and so back to itself
        bounds[names[0]] = maker.type(2, scope | bounds, kind_of(bounds[names[0]]))
    return bounds


def operators(maker):
    rng, helpers = maker.rng, some_helpers(maker, True) if maker.rng.random() < 0.3 else {}
    bounds = free_bounds(maker, rng.choice(["M", "NM", "NM", "LNM"]), scope_of(helpers))
    form = rng.choice(["variable", "variable", "use", "quantifier", "quantifier", "any", "any", "any"])
    if form == "variable" and "N" in bounds and rng.random() < 0.6:
        bounds = {"N": top_of(kind := rng.choice(KINDS)), "M": maker.expanded(Var("N"), kind)}
    scope = scope_of(helpers) | bounds
    kind, bound = kind_of(bounds["M"]), bounds["M"]
    match form:
        case "variable":
            original = maker.expanded(M, kind)
        case "use":
            original = M(*[maker.type(rng.randint(1, 3), scope, each) for each in kind])
        case "quantifier":
            original = Forall("Y", maker.expanded(M, kind), maker.type(rng.choice([1, 1, 2]), scope))
        case _:
            original = maker.type(rng.randint(3, 16), scope)
    is_promoted = kind_of(original) and rng.random() < 0.7
    sides = [original, bound if is_promoted else maker.edited(original, scope)]
    if isinstance(original, Forall) and original.name not in original.body.free and rng.random() < 0.5:
        sides[1] = Forall(original.name, top_of(rng.choice([(), (), UNARY, kind])), original.body)
    sides.append(maker.edited(sides[1], scope))
    if not kind_of(original) and rng.random() < 0.4 and not any("M" in bounds[x].free for x in bounds if x != "M"):
        del bounds["M"]
        sides = [Forall("M", bound, side) for side in sides]
    return Draft(sides if rng.random() < 0.6 else [sides[1], sides[0], sides[2]], bounds, [helpers], {})


def growing_body(maker, kinds, scope, outer):
    """A few small parts that show the parameters, beside a use of F at arguments that are likely to grow."""
    rng, unary, inner = maker.rng, maker.unary(tops(kinds)), outer | tops(kinds)

    def argument(name, kind):
        if kind:
            x = maker.expanded(Var(name), kind)
            grown = [x.with_parts([body]) for body in (unary(x.body), Record({"a": Var(x.name), "b": x.body}))]
            return rng.choice([x, grown[0], *grown, maker.type(2, inner, kind)])
        own = Var(name)
        return rng.choice([own, Record({"a": own, "b": own}), Record({"a": own}), Fun(own, own), maker.type(2, inner)])

    def part():
        name, bound, leaf = maker.name("X"), rng.choice([*CONSTANTS, NAT, maker.leaf(inner)]), maker.leaf(inner)
        applied = Var("Wrap")(maker.expanded(M, UNARY), leaf) if unary and "Wrap" in scope else unary and unary(leaf)
        quantified = Forall(name, bound, unary(Var(name)) if unary and rng.random() < 0.3 else Var(name))
        return rng.choice(
            [leaf, applied or leaf, applied or leaf, quantified, quantified, maker.type(rng.randint(2, 4), scope)]
        )

    parts = {label: part() for label in "ab"[: rng.randint(1, 2)]} | {"n": F(*map(argument, kinds, kinds.values()))}
    parts |= {"m": unary(TOP)} if unary and rng.random() < 0.5 else {}  # so that M is not ignored
    body = rng.choice([Record, Record, Variant])(parts)
    return unary(body) if unary and rng.random() < 0.15 else body


def nested(maker, *, higher=False, growing=False, alike=False):
    """F, and G that is nearly F. If `alike`, all sides are F at the same operators."""
    rng, helpers = maker.rng, some_helpers(maker, higher)
    # With the identity for M, it makes no difference where M is applied. K hides that it is the identity.
    if is_identity := higher and rng.random() < 0.3:
        helpers = {"K": HELPERS["K"]} | helpers
    bounds = free_bounds(maker, rng.choice(["", "", "N"]), scope_of(helpers))
    outer = scope_of(helpers) | bounds
    kinds = {"M": UNARY, "A": ()} if higher else {"A": (), "B": ()}
    kinds = dict(list(kinds.items())[: rng.choice([1, 2, 2])])
    scope = (outer if rng.random() < 0.2 else scope_of(helpers)) | tops({"F": tuple(kinds.values())} | kinds)
    body = growing_body(maker, kinds, scope, scope_of(helpers)) if growing else TOP
    while "F" not in body.free:
        body = rng.choice([maker.constructor, maker.type])(rng.randint(3, 14), scope)
    other = with_m_applied(rng, body) if is_identity and rng.random() < 0.7 else maker.edited(body, scope)
    is_mutual = rng.random() < 0.15
    group = {"F": (kinds, as_g(body) if is_mutual else body), "G": (kinds, other if is_mutual else as_g(other))}

    is_quantified = not alike and rng.random() < 0.2
    inner = outer | {"Y": TOP} if is_quantified else outer
    arguments = [maker.type(rng.choice([1, 1, 1, 3]), inner, kind) for kind in kinds.values()]
    if is_identity:
        arguments[0] = Operator("A", rng.choice([Var("K")(A, PAD), Var("K")(A, PAD), A]))
    head = Var("Wrap") if "Wrap" in helpers and len(kinds) == 2 and not alike and rng.random() < 0.1 else F
    sides = []
    for _ in range(3):
        sides.append(head(*arguments) if alike or not sides or rng.random() < 0.3 else as_g(head(*arguments)))
        keeps_operators = alike or rng.random() < 0.7
        arguments = [x if keeps_operators and kind_of(x) else maker.edited(x, inner) for x in arguments]
    sides = [Forall("Y", TOP, side) if is_quantified else side for side in sides]
    groups = [helpers | group] if rng.random() < 0.5 else [helpers, group]
    return Draft([*rng.sample(sides[:2], 2), sides[2]], bounds, groups, {})


def passed_to_itself(maker):
    """H is an operator within its own body, where its parameters' names hide themselves. Others grow around it."""
    rng, j, h, n = maker.rng, Var("J"), Var("H"), Var("N")
    inner = tops({"M": UNARY, "A": ()})
    given = [maker.type(rng.randint(1, 2), {}, UNARY) for _ in range(2)]
    grown = Operator("B", rng.choice([M(Record({"a": B})), M(M(B)), maker.type(2, inner)]))
    groups = [
        {"J": ({"N": (UNARY, ()), "A": ()}, Record({"a": n(given[0], A), "n": j(n, Record({"a": A}))}))},
        {"H": ({"M": UNARY, "A": ()}, Record({"a": M(A), "b": j(h, A), "n": h(grown, A)}))},
        {"F": ({"A": ()}, Record({"a": h(given[1], A), "n": F(Record({"a": A}))}))},
        {"G": ({"A": ()}, Record({"a": F(A), "n": G(Record({"a": A}))}))},
    ]
    head = rng.choice([F, G])
    return Draft([head(rng.choice(CONSTANTS)) for _ in range(3)], {}, groups, {})


def with_m_applied(rng, node):
    """To some of the variables that quantifiers bind."""
    if isinstance(node, Forall) and not kind_of(node.bound) and rng.random() < 0.8:
        return node.with_parts([node.bound, substitute(node.body, {node.name: M(Var(node.name))})])
    return node.with_parts([with_m_applied(rng, part) for part in node.parts()]) if node.parts() else node


def as_g(type_):
    return substitute(type_, {"F": G})
