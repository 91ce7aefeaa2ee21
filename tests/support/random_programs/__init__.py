"""Seeded well-typed programs over the whole language, and small mutations of them.

Many forms name one type twice, as when a cell is passed on at its own type. A *slip* makes one such second
mention differ, and goes on to use the value at both types. That gives programs which a sound checker rejects
and an unsound one lets go wrong.
"""

import random
import re

from tests.support.random_programs import (
    beyond,
    bottom,
    calculus,
    chains,
    files,
    flaws,
    functions,
    generics,
    hierarchies,
    loops,
    objects,
    short_forms,
    signatures,
    type_names,
)
from tests.support.random_programs.generator import Generator

REGULAR_FORMS = [*calculus.FORMS, *objects.FORMS, *bottom.FORMS, *functions.FORMS, *generics.FORMS, *short_forms.FORMS]
FORMS = [*REGULAR_FORMS, *beyond.FORMS]
ALL_FORMS = [*FORMS, *[*signatures.FORMS, *hierarchies.FORMS] * 2, *chains.FORMS]
PRELUDE = "\n".join(
    [
        "type List T = <nil:Unit, cons:{T, List T}>;",
        objects.KNOT,
        generics.LIBRARY,
        *(f"{name} : {type_};" for name, type_ in functions.HOST.items()),
        "",
    ]
)

_LIKE = [
    r"\b(?:Nat|Int|Bool|String|Unit|Top|Bot)\b",
    r"\b(?:Ref|Sink|Source)\b",
    r"\bv\d+\b",
    r"\b[abc]\b",
    r"\b[CX]\d+\b",
    r"\b[mf]\d+\b",
    r"\b[A-Z]\b",
]


def _command_list(g):
    rng, env = g.rng, []
    lines = [objects.class_(g) for _ in range(rng.choice([0, 0, 1, 2, 3]))]
    if rng.random() < 0.2:
        lines += type_names.abbreviation(g)
    if rng.random() < 0.1:
        type_, X, name = g.type(1), g.name("X"), g.name()
        contents = f"{{state={g.term(type_, env, 1)}, use=lambda s. s}}"
        lines.append(f"{{{X}, {name}}} = {{*{type_}, {contents}}} as {{Some X, {{state:X, use:X -> {type_}}}}};")
        env.append((f"({name}.use {name}.state)", type_))
    for _ in range(rng.randint(1, 3)):
        type_, name = g.type(2), g.name()
        lines.append(f"{name} = {g.term(type_, env, 3)} as {type_};")
        env.append((name, type_))
    ending = rng.random()
    if ending < 0.15:
        lines.append(f"{functions.endless(g, env)};")
    elif ending < 0.35:
        named = [objects.instance(g, shape, env) for shape in g.classes]
        named += [objects.knot(g, type_, name, name)[0], f"<nil=unit> as List ({type_})"]
        bindings = {g.name(): term for term in named}
        lines += [f"{variable} = {term};" for variable, term in bindings.items()]
        lines += type_names.hiding(g, [name, *bindings])
    return [*g.declarations, *lines]


def _commands(g):
    return "\n".join(_command_list(g)) + "\n"


def _whole(commands):
    return PRELUDE + beyond.library_for(commands) + commands


def well_typed(seed, forms=FORMS):
    return _whole(_commands(Generator(forms, seed)))


def erased(seed):
    """A well-typed program, with type arguments left out even where inference does not promise them."""
    return _whole(_commands(Generator(ALL_FORMS, seed, erases=True)))


def flawed(plant, seed):
    """A program with one error, and the code of that. `plant` is one of `flaws.PLANTS`."""
    text, code = plant(_commands, ALL_FORMS, seed)
    return _whole(text), code


def with_a_broken_member(seed):
    """A well-typed program, the same with a syntax error in one member, and the span that the member had."""
    g = Generator(ALL_FORMS, seed)
    classes = [objects.class_(g) for _ in range(2)]
    commands = _command_list(g)
    commands[len(g.declarations) : len(g.declarations)] = classes
    text = _whole("\n".join(commands) + "\n")
    members = re.compile(r"(?<=\n  )(?:field f|method m)\d+.*;$", re.MULTILINE)
    member = g.rng.choice(list(members.finditer(text, text.index(classes[0]))))
    return text, text[: member.start()] + flaws.broken_member(g.rng, member[0]) + text[member.end() :], member.span()


def in_files(seed, rules=()):
    """A well-typed program, spread over files. See `files.spread`."""
    g = Generator(ALL_FORMS, seed)
    commands = _command_list(g)
    return files.spread(g, [PRELUDE + beyond.library_for("".join(commands)), *commands], rules)


def endless(seed):
    return loops.endless(seed, _whole)


def mutant(seed, forms=FORMS):
    """The program of this seed with one slip, or with one word swapped for another of its sort."""
    rng, original = random.Random(-seed), Generator(forms, seed, erases=True)
    text = _commands(original)
    if original.chances_to_slip and rng.random() < 0.5:
        return _whole(_commands(Generator(forms, seed, rng.randint(1, original.chances_to_slip), erases=True)))
    words = list(re.finditer(rng.choice([pattern for pattern in _LIKE if re.search(pattern, text)]), text))
    old, new = rng.choice(words), rng.choice(words)[0]
    if new[0].isupper() and rng.random() < 0.3:
        new = rng.choice(["Top", "Bot", "Int", "Source"])
    return _whole(text[: old.start()] + new + text[old.end() :])
