"""The parser's stack is held to lark's own parser: the same syntax, and the same tokens wanted at an error."""

import random
from pathlib import Path

import attrs
import lark
import pytest

from lang.syntax import tables
from lang.syntax.builder import Builder
from lang.syntax.lalr import STARTS
from lang.syntax.lexer import Lexer, Token
from lang.syntax.parser import parse_from
from lang.syntax.parts import Malformed
from lang.syntax.source import Source
from lang.syntax.stack import END, Stack, Unexpected

PROGRAMS = sorted((Path(__file__).parents[1] / "programs").rglob("*.tl"))


class LarkToken(Token):
    """Has room for the terminal's name."""


@pytest.fixture(scope="module")
def reference():
    grammar = tables._GRAMMAR.read_text(encoding="utf-8")
    return lark.Lark(grammar, parser="lalr", lexer="basic", start=STARTS, transformer=Builder(), keep_all_tokens=True)


def plain(syntax):
    if attrs.has(type(syntax)):
        return type(syntax), plain(attrs.astuple(syntax, recurse=False))
    return list(map(plain, syntax)) if isinstance(syntax, list | tuple) else syntax


def by_the_stack(text):
    stack, tokens = Stack("command"), []
    try:
        for token in Lexer(text, 0, stack.has_action):
            tokens.append(token)
            stack.feed(token)
        tokens.append(Token(END, "", (0, 0)))
        return tokens, plain(stack.feed(tokens[-1]))
    except Unexpected:
        return tokens, stack.expected()
    except Malformed as malformed:
        return tokens, str(malformed)


def by_lark(reference, tokens):
    names = {terminal.pattern.value: terminal.name for terminal in reference.terminals} | {END: "$END"}
    parser = reference.parse_interactive("", start="command")
    try:
        for token in tokens:
            twin = LarkToken(token.kind, token.text, token.span)
            twin.type = names.get(token.kind, token.kind)
            syntax = parser.feed_token(twin)
        return plain(syntax)
    except lark.UnexpectedToken:
        kinds = {name: kind for kind, name in names.items()}
        return {kinds.get(name, name) for name in parser.accepts()}
    except Malformed as malformed:
        return str(malformed)


def test_whole_and_damaged_commands(reference):
    pick, outcomes = random.Random(0), set()
    for path in PROGRAMS:
        source = Source(path.read_text(encoding="utf-8"), path.name)
        for parsed in parse_from(source, 0, 1000):
            text = source.text[parsed.start : parsed.end]
            gap = pick.randrange(len(text) + 1)
            for each in [text, text[:gap] + text[gap + 3 :]] if pick.random() < 0.2 else [text]:
                tokens, outcome = by_the_stack(each)
                assert outcome == by_lark(reference, tokens), each
                outcomes.add(type(outcome))
    assert {tuple, set} <= outcomes
