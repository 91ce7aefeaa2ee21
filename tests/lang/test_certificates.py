"""Asking for certificates, and comparing operators, on the command line."""

import json

import pytest

from tests.support.programs import toylang

LOOP = ["Rec X. {a:X, b:Nat}", "Rec Y. {a:Y}"]


def visitor(count):
    cases = " ".join(f"method on{i} (e: Node{i}): R;" for i in range(count))
    classes = [
        f"class Node{i} {{ field e: Expr; method accept [R] (v: Visitor R): R = v#on{i} self; }}" for i in range(count)
    ]
    expr = "interface Expr { method accept [R] (v: Visitor R): R; }"
    return "\nand ".join([expr, f"interface Visitor [R] {{ {cases} }}", *classes])


@pytest.mark.parametrize(
    ("arguments", "status", "phrase"),
    [
        (["sub", *LOOP, "--certificate"], 0, "record: a 1"),
        (["sub", "Int", "Nat", "--certificate"], 1, "no: Int"),
        (["sub", *LOOP, "--certificate", "--proof"], 2, "one form of evidence"),
        (["sub", *LOOP, "--proof", "--rule", "top"], 2, "--certificate"),
        (["sub", "{{{Nat}}}", "{{{Int}}}", "--proof", "--budget", "2"], 0, "--certificate"),
        (["sub", "{{{Nat}}}", "{{{Int}}}", "--certificate", "--budget", "2"], 0, "no certificate was found"),
        (["sub", "{{{Nat}}}", "{{{Int}}}", "--latex", "--budget", "2"], 4, "no LaTeX document"),
        (["sub", "Int", "Nat", "--certificate", "--latex"], 1, "no LaTeX document"),
        (["sub", *LOOP, "--certificate", "--latex"], 0, "\\end{document}"),
        (["sub", "lambda A. {a:A, b:A}", "lambda B. {a:B}"], 0, "yes"),
        (["eq", "lambda A. {a:A, b:A}", "lambda B. {a:B}"], 1, "not equal"),
        (["sub", "lambda A. A", "Nat"], 2, "S:1:1"),
        (["sub", "Nat", "{a:lambda A. A}"], 2, "T:1:4"),
        (["sub", "Nat", "Nat ->"], 2, "T:1:"),
    ],
)
def test_statuses_and_output(arguments, status, phrase):
    done = toylang(*arguments)
    assert done.returncode == status, done.stderr
    assert phrase in done.stdout + done.stderr


@pytest.mark.parametrize("rule", ["kernel", "top", "full"])
def test_verify_reads_the_answer_and_names_the_rule(rule):
    answer = toylang("sub", "All X. {a:X, b:X}", "All Y. {a:Y}", "--rule", rule, "--certificate", "--json").stdout
    checked = json.loads(toylang("verify", "-", "--json", input=answer).stdout)
    assert checked["judgement"] == f"under the {rule} rule, ⊢ All X. {{a:X, b:X}} <: All Y. {{a:Y}}"


def test_a_large_visitor_has_a_short_certificate():
    text = toylang("sub", "Node0", "Expr", "--load", "-", "--certificate", input=visitor(50)).stdout
    lines = text.splitlines()
    assert "Node0Shape X <: ExprShape X" in text and "…" not in text
    assert len(lines) < 100 and max(map(len, lines)) <= 120
