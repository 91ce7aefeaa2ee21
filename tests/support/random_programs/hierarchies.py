"""Forms that declare the classes they use: generic ones, groups, interfaces, and members that mention `Self`."""

from tests.support.random_programs.generator import BOOL
from tests.support.random_programs.shapes import COVARIANT, RIGID, Shape


def wrapped_self(g, T, env, depth):
    """A packed object can give its `Self` only under some shapes, and an exact one under any."""
    C, is_exact = g.name("G"), g.rng.random() < 0.3
    shape = Shape(g, COVARIANT + RIGID * (is_exact or g.slips()))
    method = f"method wrapped: {shape.type('Self')} = {shape.put('self', 'Self')};"
    g.declarations.append(f"class {C} {{ field it: {T}; {method} }}")
    return shape.get(f"((new {'exact ' * is_exact}{C} {{it={g.term(T, env, depth)}}})#wrapped)") + ".it"


def grouped(g, T, env, depth):
    """A child that comes before its parent, which makes one."""
    Face, Parent, Child, rng = g.name("G"), g.name("G"), g.name("G"), g.rng
    shape, made = Shape(g), f"new {Child}{g.guessed('A')} {{it=self#get}}"
    group = [
        f"interface {Face} [A] {{ method get: A; }}",
        f"class {Parent} [A] {rng.choice(['', f'extends {Face} [A] '])}{{ readonly field it: A; "
        f"method get: A = self.it; method child: {shape.type(f'{Face} A')} = {shape.put(f'({made})', f'{Face} A')}; }}",
        f"class {Child} [A] extends {Parent} [A] {{ method get: A = ({g.effect()}; super#get); }}",
    ]
    g.declarations.append(" and ".join(rng.sample(group, 3)))
    parent = f"(new {rng.choice([Parent, Child])}{g.guessed(T)} {{it={g.exact(g.again(T), env, depth)}}})"
    return shape.get(f"({parent}#child)") + "#get"


def matching(g, T, env, depth):
    """A binary method, called through `<#`."""
    Face, C, members = g.name("G"), g.name("G"), "method pick (other: Self): Self"
    face = g.rng.choice([f"interface {Face} {{ {members}; }}", f"{Face} = Self Z. {{mt:{{pick:Z -> Z -> Z}}}};"])
    body = f"if {g.term(BOOL, [], 0)} then self else other"
    g.declarations.append(f"{face} class {C} {{ field it: {T}; {members} = {body}; }}")
    made = [f"(new {'exact ' * (not g.slips())}{C} {{it={g.term(T, env, depth)}}})" for _ in range(2)]
    pick = f"(lambda A <# {Face}. lambda s:A. lambda t:A. s#pick t)"
    return f"({pick}{g.guessed(f'Exact {C}')} {' '.join(made)}).it"


def fitted(g, T, env, depth):
    """An object is passed for an interface that its class does not name, or for a variable bounded by one."""
    Face, C, shape = g.name("G"), g.name("G"), Shape(g, COVARIANT)
    method = f"method get: {shape.type(g.again(T))} = {shape.exact(g.term(T, [], 0), T)};"
    g.declarations += [f"interface {Face} [A] {{ method get: {shape.type('A')}; }}", f"class {C} {{ {method} }}"]
    binder, parameter, argument = g.rng.choice([("A", f"{Face} A", T), (f"A <: {Face} ({T})", "A", C)])
    use = f"(lambda {binder}. lambda s:{parameter}. {shape.get('(s#get)')})"
    return f"{use}{g.type_arguments(argument)} (new {C} {{}})"


def siblings(g, T, env, depth):
    """Objects of two classes meet, as branches or as arguments. One has no field to tell its type argument."""
    Base, Empty, Full, rng = g.name("G"), g.name("G"), g.name("G"), g.rng
    invariant = rng.choice(["", "method take (a: A): Unit = unit; "])
    g.declarations += [
        f"class {Base} [A] {{ method get: A; {invariant}}}",
        f"class {Empty} [A] extends {Base} [A] {{ method get: A = error; }}",
        f"class {Full} [A] extends {Base} [A] {{ field it: A; method get: A = self.it; }}",
    ]
    full = f"(new {Full}{g.guessed(T)} {{it={g.exact(g.again(T), env, depth)}}})"
    exact = f"(new exact {Full} [{T}] {{it={g.term(T, env, 0)}}})"
    first, second = rng.sample([full, rng.choice([f"(new {Empty}{g.guessed(T)} {{}})"] * 2 + [exact])], 2)
    condition = g.term(BOOL, env, 0)
    ways = [f"if {condition} then {first} else {second}", f"either{g.guessed(f'{Base} ({T})')} true {first} {second}"]
    return f"try ({rng.choice(ways)})#get with {g.term(T, env, 0)}"


FORMS = [wrapped_self, grouped, matching, fitted, siblings, wrapped_self, fitted, siblings]
