"""Helpers for tests that are a program and its expected result."""

import os
import subprocess
import sys
from pathlib import Path

from lang import Interpreter, Limits
from lang.display.encoding import encode, joined
from lang.session import Session
from lang.syntax.source import Source
from tests.support.core_lint import errors_in_the_core_alone

ROOT = Path(__file__).resolve().parents[2]
TOYLANG = [sys.executable, "-m", "lang"]
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(ROOT)}


def toylang(*arguments, input=None, cwd=ROOT, env=()):
    command = [*TOYLANG, *map(str, arguments)]
    return subprocess.run(
        command, input=input, cwd=cwd, env=ENVIRONMENT | dict(env), capture_output=True, encoding="utf-8"
    )


def rule_of(text):
    return next((rule for rule in ("top", "full") if text.startswith(f"// rule: {rule}")), "kernel")


def last(text, **options):
    """`value : Type` for the last command of a program that has no error."""
    report = Interpreter(**options).run(text)
    assert report.ok, report.diagnostics[0]
    return f"{report.results[-1].text} : {report.results[-1].type}"


def errors(text, **options):
    return Interpreter(**options).run(text).diagnostics


def only_error(text, **options):
    [diagnostic] = errors(text, **options)
    return diagnostic


def assert_marked_lines(text):
    """A line that ends in `// error` is rejected, one with `// => V` prints V, and no other line is rejected."""
    report = Interpreter(rule=rule_of(text)).run(text)
    lines = dict(enumerate(text.split("\n"), 1))
    marked = [number for number, line in lines.items() if line.endswith("// error")]
    assert [d.line for d in report.diagnostics] == marked, "\n".join(map(str, report.diagnostics))
    expected = {number: line.partition("// => ")[2] for number, line in lines.items() if "// => " in line}
    if marked and expected:
        assert_marked_lines(accepted_lines(text))
    else:
        assert {r.line: r.text for r in report.results if r.line in expected} == expected


def accepted_lines(text):
    return "\n".join("" if line.endswith("// error") else line for line in text.split("\n"))


def encoded(text):
    program = Session(rule_of(text), Limits(), print).check([Source(text, "program")], keep=True)
    assert not program.diagnostics, program.diagnostics[0]
    return joined(encode(program.units, 100))


def behaviour(text, rule="kernel"):
    """The values of a program's terms and of its own bindings, what it prints, and its errors."""
    report = Interpreter(rule=rule).run(text)
    values = [
        (r.name, r.text)
        for r in report.results
        if not (r.name or "").rstrip("0123456789").endswith(("Class", "Table", "classes", "theParts"))
    ]
    return values, report.output, [diagnostic.code for diagnostic in report.diagnostics]


def assert_encoding_is_faithful(text):
    """The encoding checks with none of the rules for objects, and behaves as the program does."""
    core, rule = encoded(text), rule_of(text)
    assert not errors_in_the_core_alone(core, rule), core
    assert behaviour(core, rule) == behaviour(text, rule), core
