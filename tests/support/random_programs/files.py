"""The commands of a program, spread over files that import each other."""

from itertools import pairwise

_TELLING = {
    "kernel": "assert not (All Z. Z) <: All Z<:Bot. Z;",
    "top": "assert (All Z. Z) <: All Z<:Bot. Z; assert not (All Z<:Bot. Z) <: All Z<:Bot. Bot;",
    "full": "assert (All Z. Z) <: All Z<:Bot. Bot;",
}
"""Each holds under its own rule, and under no other."""


def spread(g, commands, rules):
    """Gives the texts by their paths, with the main one last, and the commands of each without the imports.

    Each file imports the one before it, and perhaps earlier ones. It names one of `rules`, if there are any.
    """
    rng, files, bodies = g.rng, {}, []
    cuts = sorted(rng.choices(range(1, len(commands) + 1), k=rng.randint(1, 3)))
    for index, (start, end) in enumerate(pairwise([0, *cuts, len(commands)])):
        body = commands[start:end]
        if rng.random() < 0.6:
            body.insert(rng.randint(0, len(body)), f'({g.effect()}; "{g.name()}");')
        heading = [f"// rule: {(rule := rng.choice(rules))}", _TELLING[rule]] if rules else []
        imported = [*[path for path in list(files)[:-1] if rng.random() < 0.5], *list(files)[-1:]]
        imports = [f'import "{rng.choice(["", "./"])}{path}";' for path in imported]
        files[f"file{index}.tl"] = "\n".join([*heading, *imports, *body, ""])
        bodies.append("\n".join([*body, ""]))
    return files, bodies
