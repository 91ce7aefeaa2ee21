"""Values as text."""

from checker.internals import TABLE
from lang.literals import show_literal
from lang.runtime.values import Cell, Foreign, Tagged, Value
from subtyping.internals import ELLIPSIS, Allowance, is_tuple


class _Text(str):
    """Punctuation among the values that are waiting to be printed."""

    __slots__ = ()


def show_value(value: Value) -> str:
    """A cell that holds itself, and what sharing makes exponential, are cut short with `…`."""
    pieces: list[str] = []
    allowance = Allowance(None)
    open_cells: set[int] = set()
    pending = [value]
    while pending:
        value = pending.pop()
        if type(value) is _Text:
            pieces.append(value)
        elif type(value) is tuple:  # the end of a cell
            open_cells.remove(value[0])
        elif not isinstance(value, dict | Tagged | Cell):
            is_long = type(value) is str and len(value) > 1000
            pieces.append(ELLIPSIS if is_long and not allowance.admits(value, len(value) // 20) else _atom(value))
        elif id(value) in open_cells or not allowance.admits(value, len(value) if isinstance(value, dict) else 1):
            pieces.append(ELLIPSIS)
        elif isinstance(value, Cell):
            open_cells.add(id(value))
            nested = isinstance(value.contents, Cell)
            pending += [(id(value),), _Text(")" * nested), value.contents, _Text("ref " + "(" * nested)]
        elif isinstance(value, Tagged):
            pending += [_Text(">"), value.value, _Text(f"<{value.label}=")]
        else:
            pending += reversed(_record(value))
    return "".join(pieces)


def is_object(record: dict[str, Value]) -> bool:
    """The evaluator knows no classes, so an object is any record that has a table of methods."""
    table = record.get(TABLE)
    return isinstance(table, dict) and all(map(callable, table.values()))


def _record(record: dict[str, Value]) -> list[Value]:
    parts: list[Value] = [_Text("{")]
    if is_object(record):
        parts, record = ([_Text("object {")], {label: field for label, field in record.items() if label != TABLE})
    bare = is_tuple(list(record))
    for position, (label, field) in enumerate(record.items()):
        parts += [_Text(", " * bool(position) + ("" if bare else f"{label}=")), field]
    return [*parts, _Text("}")]


def _atom(value: Value) -> str:
    if isinstance(value, Foreign):
        return "<host value>"
    return "<fun>" if callable(value) else show_literal(value)
