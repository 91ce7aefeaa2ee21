"""Makes one file of several: an import can bring back a name that was hidden, which plain commands cannot do."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import attrs

from checker import commands as c
from checker import terms as t
from checker.internals import FUNCTIONS, GENERATED_MARK, Node
from lang.session import Unit
from subtyping.internals import FRESH_MARK, Recursion, run, stem


def unhidden(units: Sequence[Unit]) -> Sequence[Unit]:
    """The same units, with a made-up name for each binding that hides one that is used later."""
    visible = defaultdict(list, {name: [name] for name in FUNCTIONS})  # for each spelling, the latest last
    standing, renamed = set(FUNCTIONS), dict[str, str]()
    for command in (command for unit in units for command in unit.core):
        for used in _variables(command):
            while used in standing and visible[stem(used)][-1] != used:
                hider = visible[stem(used)].pop()
                standing.remove(hider)
                renamed[hider] = hider.replace(FRESH_MARK, GENERATED_MARK)
        if isinstance(command, c.Bind | c.Declare) and GENERATED_MARK not in command.name:
            visible[stem(command.name)].append(command.name)
            standing.add(command.name)
    return [unit._replace(core=run(_renamed(unit.core, renamed))) for unit in units] if renamed else units


def _variables(command: c.Command) -> Iterator[str]:
    pending: list[Any] = [command]
    while pending:
        match pending.pop():
            case t.Variable(name):
                yield name
            case Node() as node:
                pending += _parts(node).values()
            case list(parts) | tuple(parts):
                pending += parts


def _renamed(syntax: Any, names: dict[str, str]) -> Recursion[Any]:
    if isinstance(syntax, list | tuple):
        items = []
        for item in syntax:
            items.append((yield _renamed(item, names)))
        return items
    if not isinstance(syntax, Node):
        return syntax
    parts = {}
    for field, part in _parts(syntax).items():
        parts[field] = names.get(part, part) if field == "name" else (yield _renamed(part, names))
    return type(syntax)(**parts, span=syntax.span)


def _parts(node: Any) -> dict[str, Any]:
    return attrs.asdict(node, recurse=False, filter=lambda field, _: field.name != "span")
