"""The command line, run as a process."""

import json
import subprocess

import pytest

from lang import __version__
from tests.support.programs import ENVIRONMENT, TOYLANG, toylang

GHELLI = ["X0", "All X<:X0. All Z<:X. Z", "--given", "X0 <: All X. All Z<:(All Y<:X. All W<:Y. W). Z"]


@pytest.mark.parametrize(
    ("arguments", "text", "status", "phrase"),
    [
        (["run", "-"], "x = 1; x + 1;", 0, "x : Nat\n2 : Nat\n"),
        (["check", "-"], "x = error; x;", 0, "x : Bot\n- : Bot\n"),
        (["run", "-"], "print 1; oops;", 1, "<stdin>:1:10"),
        (["run", "-"], "error; 2;", 3, "2 : Nat"),
        (["run", "-"], "x : Nat; x;", 3, "has no value"),
        (["run", "-"], "lambda x:A. x;", 1, "no type named `A`"),
        (["run", "-"], "(\\X. \\x:X. x) [Nat] 1;", 0, "1 : Nat"),
        (["run", "missing.tl"], "", 2, "cannot read `missing.tl`"),
        (["run", "examples"], "", 2, "cannot read"),
        (["run"], "", 2, "Usage"),
        (["run", "--rule", "other", "-"], "", 2, "kernel"),
        (["check", "--rule", "full", "-"], f"{GHELLI[3]}; assert not X0 <: {GHELLI[1]};", 4, "error[unknown]"),
        (["encode", "-"], "class C { }", 0, "C = Self X. CShape X;"),
        (["encode", "-"], "new C {};", 1, "no type named"),
        (["sub", "Nat", "Int"], "", 0, "yes"),
        (["sub", "{a:Int}", "{a:Nat}"], "", 1, "in field `a`"),
        (["sub", "A", "C", "--given", "A <: B", "--given", "B <: C"], "", 0, "yes"),
        (["sub", "A", "B", "--given", "A"], "", 1, "no"),
        (["sub", "A", "B", "--given", "1"], "", 2, "expected a bound"),
        (["sub", "Savings", "Account", "--load", "examples/encoding_by_hand.tl", "--proof"], "", 0, "STSELF"),
        (["sub", "Nat ->", "Int"], "", 2, "expected a type"),
        (["sub", "Rec X. X", "Top"], "", 2, "not contractive"),
        (["sub", "All X. X", "All X<:Nat. X", "--rule", "top"], "", 0, "yes"),
        (["sub", *GHELLI, "--rule", "full"], "", 4, "unknown"),
        (["sub", "Nat", "Int", "--rule", "top", "--proof"], "", 2, "Kernel"),
        (["sub", "Rec X. {X}", "Rec X. {{X}}", "--algorithm", "dfa"], "", 0, "yes"),
        (["sub", "Rec X. {X}", "Rec X. {{X}}", "--algorithm", "dfa", "--budget", "1"], "", 4, "limit of 1 states"),
        (["sub", "{{{Nat}}}", "{{{Int}}}", "--proof", "--budget", "2"], "", 0, "no derivation was found"),
        (["sub", "{a:Int}", "{a:Nat}", "--dot"], "", 1, "digraph"),
        (["sub", "Nat", "Int", "--latex"], "", 0, "\\end{document}"),
        (["eq", "Rec X. Top -> X", "Top -> Rec Y. Top -> Top -> Y", "--proof"], "", 0, "EQUNQ"),
        (["eq", "Nat", "Int"], "", 1, "not equal"),
        (["tree", "All X. X -> Nat", "--depth", "2"], "", 0, "├─ argument: 0"),
        (["tree", "Rec X. X -> X", "--depth", "99"], "", 4, "limit"),
        (["automaton", "Rec X. Top -> Top -> X", "--minimal"], "", 0, "type: Rec X. Top -> X"),
        (["automaton", "All X. X", "--dot"], "", 0, "bv(q0, R)"),
        (["verify", "-"], "{", 2, "not a proof"),
        (["verify", "-"], "[" * 100_000, 2, "not a proof"),
        (["verify", "-"], '{"holds": false, "proof": null}', 1, "no derivation"),
        (["--version"], "", 0, __version__),
        (["--help"], "", 0, "Exit status"),
    ],
    ids=lambda part: " ".join(part) if isinstance(part, list) else "",
)
def test_statuses_and_output(arguments, text, status, phrase):
    done = toylang(*arguments, input=text)
    assert done.returncode == status, done.stderr
    assert phrase in done.stdout + done.stderr
    assert "Traceback" not in done.stderr and "\x1b" not in done.stdout + done.stderr


def test_the_json_of_a_run():
    done = toylang("run", "--json", "-", input='x = 1;\n\n  (print "é";\n x + 2);\n1 + error;')
    assert json.loads(done.stdout) == {
        "ok": False,
        "output": "é\n",
        "results": [
            {"file": "<stdin>", "line": 1, "name": "x", "type": "Nat", "value": None},
            {"file": "<stdin>", "line": 3, "name": None, "type": "Nat", "value": "3"},
        ],
        "diagnostics": [
            {
                "severity": "error",
                "code": "error",
                "message": "the program raised `error`",
                "file": "<stdin>",
                "line": 5,
                "column": 5,
                "end_line": 5,
                "end_column": 10,
                "edit": None,
            }
        ],
    }
    assert json.loads(toylang("check", "--json", "missing.tl").stdout)["diagnostics"][0]["code"] == "unreadable"


def test_the_json_of_a_question():
    answer = json.loads(toylang("sub", "A", "Int -> Top", "--given", "A <: Nat -> A", "--json").stdout)
    found = answer["counterexample"]
    assert (answer["holds"], answer["proof"], found["sub"], found["sup"]) == (False, None, "Int", "Nat")
    assert found["path"] == [
        {
            "position": "argument",
            "label": "",
            "change": "-",
            "variance": "-",
            "constructor": "->",
            "promotions": [{"variable": "A", "bound": "Nat -> A"}],
        }
    ]
    assert json.loads(toylang("eq", "(", "Top", "--json").stdout)["holds"] is None


def test_a_proof_goes_through_a_file_and_a_forgery_does_not():
    proof = toylang("sub", "α", "rec β. ⊤ → β", "--given", "α ≤ ⊤ → α", "--proof", "--json").stdout
    assert toylang("verify", "-", input=proof).stdout == "verified: α <: Top -> α ⊢ α <: Rec β. Top -> β\n"
    assert toylang("verify", "-", input=proof.replace("STBOUND", "STASSUME")).returncode == 1


PROGRAM = '// é\nid = λX. λx:X. x;\n\nid [String] "é";\n  1 + error;\n'
SAVED = {
    "a byte-order mark": PROGRAM.encode("utf-8-sig"),
    "UTF-16": PROGRAM.encode("utf-16"),
    "big-endian UTF-16": ("\ufeff" + PROGRAM).encode("utf-16-be"),
    "Windows line ends": PROGRAM.replace("\n", "\r\n").encode(),
    "old Mac line ends": PROGRAM.replace("\n", "\r").encode(),
    "tabs": PROGRAM.replace(" ", "\t").encode(),
    "no-break spaces": PROGRAM.replace(" ", "\xa0").encode(),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_file_gives_the_same_result_however_it_was_saved(how, tmp_path):
    (tmp_path / "my program.tl").write_bytes(SAVED[how])
    report = json.loads(toylang("run", "--json", "my program.tl", cwd=tmp_path).stdout)
    assert [(r["line"], r["value"]) for r in report["results"]] == [(2, None), (4, '"é"')]
    assert [(d["line"], d["column"]) for d in report["diagnostics"]] == [(5, 7)]


@pytest.mark.parametrize(("encoding", "place"), [("cp1252", "2:5"), ("utf-16-le", "1:1")])
def test_an_unmarked_encoding_is_refused_by_name(encoding, place, tmp_path):
    (tmp_path / "a.tl").write_bytes('1;\n"café";'.encode(encoding))
    done = toylang("run", "a.tl", cwd=tmp_path)
    assert done.returncode == 2
    assert "encoding is not UTF-8" in done.stderr and f"a.tl:{place}" in done.stderr


def test_files_share_a_scope_and_a_tapl_file_has_opaque_types(tmp_path):
    (tmp_path / "first.f").write_text("id = lambda x:A. x;")
    (tmp_path / "second.tl").write_text("id;")
    assert toylang("run", "first.f", "second.tl", cwd=tmp_path).stdout == "id : A -> A\n<fun> : A -> A\n"


def test_output_is_utf_8_in_any_locale():
    assert toylang("run", "-", input='"λ";', env={"PYTHONIOENCODING": "ascii"}).stdout == '"λ" : String\n'


def test_a_closed_pipe_ends_the_run_quietly(tmp_path):
    (tmp_path / "loud.tl").write_text("letrec f:Nat -> Unit = lambda n. (print n; f (succ n)) in f 0;")
    with subprocess.Popen(
        [*TOYLANG, "run", tmp_path / "loud.tl"], env=ENVIRONMENT, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        assert process.stdout.readline() == b"0\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)
