"""What the playground's worker runs: one method for each of those in src/engine.js, with JSON in and out."""

import json
import re
from bisect import bisect_right
from itertools import accumulate
from typing import Any

from editors.playground.asking import reply_to
from editors.playground.faults import Declarations
from editors.playground.library import Library
from lang.analysis import Analysis
from lang.limits import Limits
from lang.report import NO_ANSWER_CODES, Diagnostic, Edit, Result
from lang.session import Program, Session
from lang.syntax.source import Source
from subtyping import LimitReached
from subtyping.internals import ELLIPSIS

Json = dict[str, Any]

MAX_PRINTED = 500_000  # characters in one run
_MAX_SHOWN = 100_000  # characters in a value, a type or a certificate
_ENCODING_WIDTH = 72


class Document:
    """The editor's text. JavaScript counts UTF-16 units; a `Source` counts characters, and one for any line end."""

    def __init__(self, text: str, path: str) -> None:
        self.source = Source(text, path)
        characters = re.findall(r"(?s)\r\r\n|\r\n|.", text.removeprefix("\ufeff"))
        sizes = (2 if each > "\uffff" else len(each) for each in characters)
        self.units = list(accumulate(sizes, initial=int(text.startswith("\ufeff"))))
        self._line_starts = [0, *(end.end() for end in re.finditer("\n", self.source.text))]

    def offset(self, unit: int) -> int:
        return max(bisect_right(self.units, unit) - 1, 0)

    def describe(self, error: Diagnostic) -> Json:
        described = {
            field: getattr(error, field) for field in ("code", "severity", "message", "file", "line", "column")
        }
        described |= {"from": None, "to": None, "fix": None, "isAnswer": error.code not in NO_ANSWER_CODES}
        if error.file == self.source.name:
            edit = error.edit
            described |= self._range(error)
            described["fix"] = edit and {**self._range(edit), "insert": edit.replacement, "title": edit.title}
        return described

    def _range(self, place: Diagnostic | Edit) -> Json:
        return {
            "from": self.units[self._line_starts[place.line - 1] + place.column - 1],
            "to": self.units[self._line_starts[place.end_line - 1] + place.end_column - 1],
        }


class Transcript:
    """Results, output and errors, in the order in which they came."""

    def __init__(self) -> None:
        self.items: list[Json] = []
        self._printed: list[str] = []
        self._room = MAX_PRINTED

    def write(self, text: str) -> None:
        self._printed.append(text[: max(self._room, 0)])
        self._room -= len(text)
        if self._room < 0:
            raise LimitReached("characters printed", MAX_PRINTED)

    def add(self, item: Json) -> None:
        self.flush()
        self.items.append(item)

    def flush(self) -> None:
        if text := "".join(self._printed):
            self.items.append({"kind": "output", "text": text})
        self._printed.clear()


class Service:
    def __init__(self, examples: str) -> None:
        self._library = Library(examples)
        self._analysis = self._new_analysis("program.tl")

    def __call__(self, request: str) -> str:
        call = json.loads(request)
        text, path, *rest = call["args"]
        document = Document(text, self._library.name_for(text, path))
        return json.dumps(getattr(self, call["method"])(document, *rest))

    def check(self, document: Document) -> Json:
        analysis = self._analysed(document)
        return {
            "diagnostics": [document.describe(error) for error in analysis.diagnostics],
            "hints": [{"at": document.units[hint.offset], "text": hint.text} for hint in analysis.hints()],
        }

    def complete(self, document: Document, unit: int) -> list[Json]:
        found = self._analysed(document).completions(document.offset(unit))
        return [{"label": each.label, "kind": each.kind, "detail": each.detail} for each in found]

    def hover(self, document: Document, unit: int) -> Json | None:
        found = self._analysed(document).hover(document.offset(unit))
        if found is None:
            return None
        start, end = found.span
        return {"from": document.units[start], "to": document.units[end], "text": _cut(found.text)}

    def run(self, document: Document) -> Json:
        transcript = Transcript()
        session, program = self._checked(document, transcript)
        for outcome in program.diagnostics or session.evaluate(program):
            if isinstance(outcome, Result):
                value = None if outcome.name or (text := outcome.text) is None else _cut(text)
                place = {"line": outcome.line, "name": outcome.name}
                transcript.add({"kind": "result", **place, "value": value, "type": _cut(outcome.type)})
            else:
                transcript.add({"kind": "error", **document.describe(outcome)})
        transcript.flush()
        return {"items": transcript.items}

    def encode(self, document: Document) -> Json:
        from lang.display.encoding import as_one_program

        session, program = self._checked(document, Transcript())
        text = as_one_program(session, program, _ENCODING_WIDTH)
        return {"text": text, "diagnostics": [document.describe(error) for error in program.diagnostics]}

    def ask(self, document: Document, text: str) -> Json:
        source, library = document.source, self._library
        reply = reply_to(text, Declarations(source, library.read, library.finder(source.name)))
        return reply._asdict() | {"certificate": reply.certificate and _cut(reply.certificate)}

    def _new_analysis(self, name: str) -> Analysis:
        return Analysis(name, self._library.read, canonical=self._library.finder(name))

    def _analysed(self, document: Document) -> Analysis:
        if self._analysis.source.name != document.source.name:
            self._analysis = self._new_analysis(document.source.name)
        self._analysis.update(document.source.text)
        return self._analysis

    def _checked(self, document: Document, transcript: Transcript) -> tuple[Session, Program]:
        library = self._library
        session = Session(None, Limits(), transcript.write, library.read, library.finder(document.source.name))
        return session, session.check([document.source], keep=True)


def _cut(text: str) -> str:
    return text if len(text) <= _MAX_SHOWN else text[:_MAX_SHOWN] + ELLIPSIS
