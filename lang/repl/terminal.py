"""The prompt on a terminal: editing, history, completion and highlighting."""

import os
import re
from collections.abc import Callable, Iterator

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.lexers import Lexer as Highlighter
from prompt_toolkit.output import ColorDepth

from lang.repl.commands import COMMANDS, Repl
from lang.repl.entry import is_complete
from lang.repl.history import history
from lang.syntax.lexer import KEYWORDS, SOFT_KEYWORDS, Lexer
from subtyping import Rule

_STYLES = {
    **dict.fromkeys([*KEYWORDS, *SOFT_KEYWORDS], "bold ansimagenta"),
    **dict.fromkeys(["TYPE_NAME", "BUILT_IN_TYPE"], "ansicyan"),
    **dict.fromkeys(["INTEGER", "FLOAT"], "ansiyellow"),
    "STRING": "ansigreen",
    "UNCLOSED_COMMENT": "ansibrightblack",
}


def entries(repl: Repl) -> Iterator[str]:
    keys = KeyBindings()

    @keys.add("enter")
    def submit_or_continue(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        if buffer.complete_state and buffer.complete_state.current_completion:
            buffer.complete_state = None
        elif buffer.text.endswith("\n") or is_complete(buffer.text):  # an empty line submits what there is
            buffer.validate_and_handle()
        else:
            buffer.insert_text("\n")

    prompt: PromptSession[str] = PromptSession(
        "toy> ",
        multiline=True,
        prompt_continuation="...  ",
        key_bindings=keys,
        history=history(),
        completer=_Completer(repl),
        complete_while_typing=False,
        lexer=_Highlighter(),
        color_depth=ColorDepth.MONOCHROME if os.environ.get("NO_COLOR") else None,
    )
    while True:
        try:
            yield prompt.prompt()
        except KeyboardInterrupt:
            continue
        except EOFError:
            return


class _Completer(Completer):
    def __init__(self, repl: Repl) -> None:
        self._repl = repl

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterator[Completion]:
        before = document.text_before_cursor.lstrip()
        if before.startswith(":load "):
            path = Document(before.removeprefix(":load ").lstrip())
            yield from PathCompleter(expanduser=True).get_completions(path, complete_event)
            return
        scope = self._repl.session.checker.scope
        word, candidates = (re.split(r"[^\w']", before)[-1], {*scope.terms, *scope.types, *KEYWORDS, *SOFT_KEYWORDS})
        if before == f":{word}":
            word, candidates = before, set(COMMANDS)
        elif before.startswith(":rule "):
            candidates = set(Rule)
        yield from (Completion(name, -len(word)) for name in sorted(candidates) if name.startswith(word))


class _Highlighter(Highlighter):
    def lex_document(self, document: Document) -> Callable[[int], StyleAndTextTuples]:
        text = document.text
        command = re.match(r"\s*:\w*", text)
        position = command.end() if command else 0
        fragments = [("bold", text[:position])]
        for token in Lexer(text, position, lambda kind: kind in SOFT_KEYWORDS):
            start, end = token.span if token.kind != "UNCLOSED_COMMENT" else (token.span[0], len(text))
            fragments += [_gap(text[position:start]), (_STYLES.get(token.kind, ""), text[start:end])]
            position = end
        lines: list[StyleAndTextTuples] = [[]]
        for style, fragment in [*fragments, _gap(text[position:])]:
            first, *rest = fragment.split("\n")
            lines[-1].append((style, first))
            lines += [[(style, line)] for line in rest]
        return lambda number: lines[number] if number < len(lines) else []


def _gap(text: str) -> tuple[str, str]:
    """Between tokens there are only blanks and comments."""
    return _STYLES["UNCLOSED_COMMENT"] if text.strip() else "", text
