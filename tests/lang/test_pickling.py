"""Errors and reports can be sent between processes."""

import copy
import pickle

import pytest

from lang import Interpreter, Limits, Tagged, ToylangError


def sent(value):
    return pickle.loads(pickle.dumps(value))


def test_an_error_keeps_its_code_message_and_notes():
    error = ToylangError("error", "it failed")
    error.add_note("in job 7")
    received = sent(error)
    assert type(received) is ToylangError
    assert (received.code, str(received), received.__notes__) == ("error", "it failed", ["in job 7"])


def test_a_report_keeps_its_values():
    report = Interpreter().run('print 1; {a=1, b=<c="d">}; error;')
    received = sent(sent(report))
    assert received == report and received.diagnostics[0].source_line.startswith("print 1;")
    assert [r.value for r in received.results] == [None, {"a": 1, "b": Tagged("c", "d")}]
    assert [r.text for r in received.results] == ["unit", '{a=1, b=<c="d">}']
    assert sent(Limits(steps=5)) == Limits(steps=5)


@pytest.mark.parametrize("text", ["succ;", "{f=lambda x:Nat. x};", "ref 1;", "class C { } new C {};"])
def test_a_handle_stays_behind_but_its_text_does_not(text):
    [result] = Interpreter().run(text).results
    assert sent(result).text == result.text
    with pytest.raises(ToylangError, match="could not be pickled"):
        _ = sent(result).value
    assert copy.deepcopy(result).value is result.value


@pytest.mark.parametrize(
    "text",
    ["assert {a:Int} <: {a:Nat};", "type L = {n:L, a:Int}; assert L <: Nat;", "class C { method m: C; } 1 as C;"],
)
def test_a_diagnostic_keeps_its_counterexample(text):
    [diagnostic] = Interpreter().run(text).diagnostics
    received = sent(diagnostic)
    assert (str(received), str(received.counterexample)) == (str(diagnostic), str(diagnostic.counterexample))


def test_a_diagnostic_about_a_deep_type_is_sent():
    [diagnostic] = Interpreter().run(f"assert {'{' * 12_000}Nat{'}' * 12_000} <: Nat;").diagnostics
    assert str(sent(diagnostic)) == str(diagnostic)
