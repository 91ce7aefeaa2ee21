"""What the playground's worker runs: one method for each of those in src/engine.js, with JSON in and out."""

import json
import re
from bisect import bisect_right
from itertools import accumulate
from typing import Any

from checker.internals import has_error
from lang.analysis import Analysis
from lang.limits import Limits
from lang.report import Diagnostic, Result
from lang.session import Program, Rejected, Session
from lang.shell.answers import Answer, Question, Wanted, answer_to, in_words, question_in
from lang.syntax.source import Source
from subtyping import LimitReached
from subtyping.internals import ELLIPSIS

Json = dict[str, Any]

MAX_PRINTED = 500_000  # characters in one run
_MAX_SHOWN = 100_000  # characters in a value, a type or a certificate
_MAX_DRAWN = 1000  # pairs
_ENCODING_WIDTH = 72
_QUESTION = "<question>"
_FAILED_COMPARISONS = ("not-a-subtype", "assertion-failed")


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
        start = end = None
        if error.file == self.source.name:
            start = self.units[self._line_starts[error.line - 1] + error.column - 1]
            end = self.units[self._line_starts[error.end_line - 1] + error.end_column - 1]
        fields = ("code", "message", "file", "line", "column")
        return {"from": start, "to": end, **{field: getattr(error, field) for field in fields}}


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
    """`examples` is the text of examples.json. They are the only files that a program can import."""

    def __init__(self, examples: str) -> None:
        self._files: dict[str, str] = {example["path"]: example["text"] for example in json.loads(examples)}
        self._analysis = Analysis("program.tl", self._files.get)

    def __call__(self, request: str) -> str:
        call = json.loads(request)
        text, path, *rest = call["args"]
        return json.dumps(getattr(self, call["method"])(Document(text, path), *rest))

    def check(self, document: Document) -> Json:
        return {"diagnostics": [document.describe(error) for error in self._analysed(document).diagnostics]}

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
        from subtyping.proofs import certificate_text

        analysis = Analysis(document.source.name, self._files.get)  # its own, as a question adds to the scope
        analysis.update(document.source.text)
        session = analysis.session
        try:
            question = _question(analysis, text)
        except Rejected as rejected:
            error = rejected.diagnostics[0]
            summary, *notes = error.message.split("\n")
            if error.file != _QUESTION:
                summary, notes = "the program has an error to mend first", [str(error)]
            return {"verdict": "error", "summary": summary, "notes": notes, "certificate": None, "dot": None}
        answer = answer_to(question, session.decider, Wanted(certificate=True))
        summary, notes = in_words(session, question, answer)
        return {
            "verdict": {True: "yes", False: "no", None: "unknown"}[answer.holds],
            "summary": summary,
            "notes": notes,
            "certificate": _cut(certificate_text(answer.certificate)) if answer.certificate else None,
            "dot": _drawing(session, question, answer, notes),
        }

    def _analysed(self, document: Document) -> Analysis:
        if self._analysis.source.name != document.source.name:
            self._analysis = Analysis(document.source.name, self._files.get)
        self._analysis.update(document.source.text)
        return self._analysis

    def _checked(self, document: Document, transcript: Transcript) -> tuple[Session, Program]:
        session = Session(None, Limits(), transcript.write, self._files.get)
        return session, session.check([document.source], keep=True)


def _question(analysis: Analysis, text: str) -> Question:
    """A failed comparison is what one wants to ask about. Other errors may have left the program's types incomplete."""
    session, errors = analysis.session, analysis.diagnostics
    if grave := [error for error in errors if error.code not in _FAILED_COMPARISONS]:
        raise Rejected(grave)
    if any(map(has_error, session.decider.bounds.values())):
        raise Rejected(errors)
    try:
        return question_in(session, Source(text, _QUESTION))
    except Rejected as rejected:
        raise Rejected(rejected.diagnostics or errors) from None


def _drawing(session: Session, question: Question, answer: Answer, notes: list[str]) -> str | None:
    """The pairs behind a "no". If they cannot be drawn, a note says why."""
    from subtyping.paper import exploration_dot, explored_pairs

    if answer.holds is not False:
        return None
    sub, sup, equal = question
    decider = session.decider
    try:
        pairs = explored_pairs(sub, sup, decider.bounds, rule=decider.rule, equal=equal)
        if len(pairs.captions) > _MAX_DRAWN:
            raise LimitReached("pairs in a drawing", _MAX_DRAWN)
    except (LimitReached, ValueError) as reason:
        notes.append(f"note: there is no drawing: {reason}")
        return None
    return exploration_dot(pairs)


def _cut(text: str) -> str:
    return text if len(text) <= _MAX_SHOWN else text[:_MAX_SHOWN] + ELLIPSIS
