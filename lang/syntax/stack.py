"""Shifts and reduces by the tables. Tests hold it to lark's own parser, which is slower."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, TypeAlias

from lang.syntax.builder import Builder
from lang.syntax.lexer import Token
from lang.syntax.parts import Parts
from lang.syntax.tables import Tables, load_tables

END = "END"

_Build: TypeAlias = Callable[[Parts], Any]


class Unexpected(Exception):
    """The grammar has no place for a token."""


class Stack:
    """A parse of the grammar's rule `start`, which is fed one token at a time."""

    def __init__(self, start: str) -> None:
        tables, self._rules = _grammar()
        self._actions, self._gotos, self._end = tables.actions, tables.gotos, tables.ends[start]
        self._states = [tables.starts[start]]
        self._values: Parts = []

    def feed(self, token: Token) -> Any:
        """Gives the syntax if the token is the `END`."""
        actions, gotos, rules, states, values = self._actions, self._gotos, self._rules, self._states, self._values
        kind, state = token.kind, states[-1]
        while (action := actions[state].get(kind)) is not None:
            if action >= 0:
                states.append(action)
                values.append(token)
                return None
            name, size, build = rules[~action]
            if not build:
                state = states[-1] = _past_plain_rules(states[-2], state, kind)
                continue
            if size == 1:  # as nearly half are, and the states need no cutting back
                values[-1] = build([values[-1]])
            else:
                first = len(values) - size
                values[first:] = [build(values[first:])]
                states[first + 1 :] = [state]  # a place for the state that comes next
            state = states[-1] = gotos[states[-2]][name]
        if state == self._end and kind == END:
            return values[-1]
        raise Unexpected

    def has_action(self, kind: str) -> bool:
        """Quicker than `expected`, and may say yes to more."""
        return kind in self._actions[self._states[-1]]

    def expected(self) -> set[str]:
        """The kinds of token that could be fed now."""
        return set(filter(self._would_take, self._actions[self._states[-1]]))

    def _would_take(self, kind: str) -> bool:
        states = self._states.copy()
        while (action := self._actions[states[-1]].get(kind)) is not None and action < 0:
            name, size, _ = self._rules[~action]
            del states[len(states) - size :]
            states.append(self._gotos[states[-1]][name])
        return action is not None or (states[-1] == self._end and kind == END)


@cache
def _grammar() -> tuple[Tables, list[tuple[str, int, _Build | None]]]:
    tables, builder = load_tables(), Builder()
    rules = []
    for name, size, method, layout in tables.rules:
        build = getattr(builder, method) if method else None
        rules.append((name, size, partial(_laid_out, build, layout) if build and layout.strip(".") else build))
    return tables, rules


@cache
def _past_plain_rules(below: int, state: int, kind: str) -> int:
    """A `?rule` of one part builds nothing. An atom passes through ten of them to become a term, so do that once."""
    tables, rules = _grammar()
    while (action := tables.actions[state].get(kind, 0)) < 0 and not rules[~action][2]:
        state = tables.gotos[below][rules[~action][0]]
    return state


def _laid_out(build: _Build, layout: str, values: Parts) -> Any:
    parts: Parts = []
    remaining = iter(values)
    for mark in layout:
        if mark != "*":
            parts.append(next(remaining) if mark == "." else None)
        elif parts:
            parts += next(remaining)
        else:  # copying a list each time that it grows would be quadratic
            parts = next(remaining)
    return build(parts)
