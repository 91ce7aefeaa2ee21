"""Every highlighter knows the lexer's keywords, and no others."""

import json
import re
import tomllib
from importlib.metadata import EntryPoint

import pytest
from pygments.token import Comment, Error, Keyword, Name

from lang.highlighting import _STYLES, ToylangLexer
from lang.repl.terminal import _STYLES as REPL_STYLES
from lang.syntax.lexer import BUILT_IN_TYPES, KEYWORDS, SOFT_KEYWORDS
from tests.support.programs import ROOT

LISTS = {"keywords": KEYWORDS, "softKeywords": SOFT_KEYWORDS, "builtInTypes": BUILT_IN_TYPES}


def read(path):
    return (ROOT / path).read_text(encoding="utf-8")


def coloured(text, style):
    return [word for kind, word in ToylangLexer().get_tokens(text) if kind in style]


@pytest.mark.parametrize("name", LISTS)
def test_the_textmate_grammar_has_the_lexers_words(name):
    rules = json.loads(read("editors/vscode/syntaxes/toylang.tmLanguage.json"))["repository"][name]["patterns"]
    words = [
        word for rule in rules for group in re.findall(r"\(([\w|]+)\)", rule["match"]) for word in group.split("|")
    ]
    assert sorted(words) == sorted(LISTS[name])


@pytest.mark.parametrize("styles", [_STYLES, REPL_STYLES], ids=["Pygments", "REPL"])
def test_the_styles_have_the_lexers_words(styles):
    assert {kind for kind in styles if kind.isalpha() and not kind.isupper()} == {*KEYWORDS, *SOFT_KEYWORDS}


def test_pygments_colours_each_keyword():
    for word in [*KEYWORDS, *SOFT_KEYWORDS, *BUILT_IN_TYPES]:
        assert coloured(f"{word} X", Keyword) == [word]
        assert coloured(f"{word}' X", Keyword) == []


def test_a_soft_keyword_may_be_a_name():
    assert coloured("{type=new, field=self.not}", Name) == ["type", "new", "field", "self", "not"]


def test_comments_nest_and_may_be_left_open():
    assert coloured("a /* b /* c */ d */ e // f\ng /* h", Comment) == ["/* b /* c */ d */", "// f", "/* h\n"]


def test_pygments_loses_no_text():
    texts = [path.read_text(encoding="utf-8") for path in ROOT.glob("examples/**/*.tl")]
    assert not coloured(read("examples/paper_examples.tl"), Error)
    for text in [*texts, "", 'λﬁ:⊤. "open\n@ 😀 //', "x /**/ /\u200b"]:
        tokens = list(ToylangLexer().get_tokens_unprocessed(text))
        assert "".join(word for _, _, word in tokens) == text
        assert all(text.startswith(word, start) for start, _, word in tokens)


def test_the_plug_in_is_registered():
    [(name, target)] = tomllib.loads(read("pyproject.toml"))["project"]["entry-points"]["pygments.lexers"].items()
    assert EntryPoint(name, target, "pygments.lexers").load() is ToylangLexer


def test_the_playground_has_the_lexers_words():
    lists = json.loads(read("editors/playground/src/keywords.json"))
    assert {name: sorted(words) for name, words in lists.items()} == {name: sorted(LISTS[name]) for name in LISTS}
