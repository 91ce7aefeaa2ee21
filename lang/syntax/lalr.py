"""Has lark work out the grammar's LALR tables, and gives them as plain data. Loaded only if none are on disk."""

from typing import Any

import lark

STARTS = ["command", "type", "question", "member"]


def analyse(grammar: str) -> dict[str, Any]:
    """The fields of `tables.Tables`."""
    parser = lark.Lark(grammar, parser="lalr", lexer="basic", start=STARTS, keep_all_tokens=True)
    interactive: Any = parser.parse_interactive("", start=STARTS[0])
    table = interactive.parser_state.parse_conf.parse_table
    # A token's kind is its spelling, or for those that the grammar declares, the declared name.
    kinds = {terminal.name: terminal.pattern.value for terminal in parser.terminals} | {"$END": "END"}
    numbers = {rule: number for number, rule in enumerate(parser.rules)}
    actions, gotos = [], []
    for state in range(len(table.states)):
        moves = {name: to if isinstance(to, int) else ~numbers[to] for name, (_, to) in table.states[state].items()}
        actions.append({kinds.get(name, name): move for name, move in moves.items() if name.isupper()})
        gotos.append({name: move for name, move in moves.items() if not name.isupper()})
    return {
        "actions": actions,
        "gotos": gotos,
        "rules": [(rule.origin.name, len(rule.expansion), _method(rule), _layout(rule)) for rule in parser.rules],
        "starts": table.start_states,
        "ends": table.end_states,
    }


def _method(rule: Any) -> str | None:
    """None for a `?rule` of one part, which stands for that part."""
    if rule.alias:
        return str(rule.alias)
    if _is_spliced(rule.origin):
        return "spliced"
    return None if rule.options.expand1 and _layout(rule) == "." else str(rule.origin.name)


def _layout(rule: Any) -> str:
    symbols = iter(rule.expansion)
    absent = rule.options.empty_indices or [False] * len(rule.expansion)
    return "".join("-" if is_absent else "*" if _is_spliced(next(symbols)) else "." for is_absent in absent)


def _is_spliced(symbol: Any) -> bool:
    """A `_rule`, as are those that lark makes for `*` and `+`."""
    return not symbol.is_term and symbol.name.startswith("_")
