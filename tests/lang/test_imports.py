"""`import`, for a host, on the command line and in the REPL."""

import json

import pytest

from lang import Interpreter
from lang.repl.commands import Repl
from tests.support.programs import toylang

LIB = 'print "ran"; N = Nat; cell = ref 0; x = 1; class P { field n: Nat; method m: Nat = succ self.n; } 99;'


def values(report):
    assert report.ok, report.diagnostics
    return [result.text for result in report.results if not result.name]


def errors(report):
    return [(error.code, error.file, error.line) for error in report.diagnostics]


def written(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder


def test_a_file_runs_once_and_silently_and_its_names_come_back():
    asked, files = [], {"lib.tl": LIB, "d/a.tl": 'import "../lib.tl"; cell := 5;'}
    toy = Interpreter(loader=lambda path: asked.append(path) or files[path])
    report = toy.run('import "d/a.tl"; x = 2; import "./lib.tl"; x; !cell; (new P {n=1})#m;')
    assert (values(report), report.output.strip()) == (["1", "5", "2"], "ran")
    assert values(toy.run('x = 3; import "lib.tl"; x;')) == ["1"]
    assert asked == ["d/a.tl", "lib.tl"]


def test_a_file_sees_the_hosts_names_and_not_the_importers():
    toy = Interpreter(loader={"a": "y = succ host;", "b": "\nmine;"}.get)
    toy.define("host", "Nat", 4)
    assert values(toy.run('succ = 0; host = true; mine = 1; import "a"; y; host;')) == ["5", "true"]
    assert errors(toy.run('import "b";')) == [("unknown-name", "b", 2)]
    assert values(toy.run("mine;")) == ["1"]


@pytest.mark.parametrize("loader", [None, {}.get, {}.__getitem__, lambda path: b"", lambda path: 1 / 0])
def test_a_missing_file_is_one_error(loader):
    text = '\nimport "a";\nf (new C {}); class D extends C { } lambda l:List Nat. l;\nsucc true;'
    assert errors(Interpreter(loader=loader).run(text, "m")) == [("unreadable", "m", 2), ("not-a-subtype", "m", 4)]


@pytest.mark.parametrize("text", ["import lists; f;", 'import "a"\nimport "b"; f;', 'import "a" as A; f;'])
def test_a_malformed_import_is_one_error(text):
    assert len(Interpreter(loader={"a": "", "b": ""}.get).run(text).diagnostics) == 1


def test_a_circle_is_shown():
    toy = Interpreter(loader={"a": 'import "b"; f = g;', "b": 'import "a"; g = f;'}.get)
    [error] = toy.run('import "a";').diagnostics
    assert (error.code, error.file) == ("circular-import", "b")
    assert "`a` imports `b`, which imports `a`" in error.message


def test_a_long_chain_with_many_ways_through_it():
    files = {f"{n}": f'import "{n + 1}"; import "{n + 1}"; x = succ x;' for n in range(2000)} | {"2000": "x = 0;"}
    assert values(Interpreter(loader=files.get).run('import "0"; x;')) == ["2000"]


def test_what_is_rejected_checked_or_interrupted_is_not_imported():
    def interrupt(_):
        raise KeyboardInterrupt

    files = {"a": "x = 1;", "b": 'import "stop";'}
    toy = Interpreter(loader=lambda path: files.get(path) or interrupt(path), output=interrupt)
    assert not toy.run('import "a"; oops;').ok
    assert toy.check('import "a";').ok
    toy.run("mine = 7;")
    files["a"] = 'print "a"; x = 2;'
    for text in ('import "b";', 'import "a";'):
        with pytest.raises(KeyboardInterrupt):
            toy.run(text)
    files["a"] = "x = 3;"
    assert values(toy.run('import "a"; x; mine;')) == ["3", "7"]


def test_a_run_time_error_is_at_its_own_place_and_loses_nothing():
    toy = Interpreter(loader={"a": "\nx = 1 / 0;"}.get)
    assert errors(toy.run('x = 5; import "a";')) == [("division-by-zero", "a", 2)]
    assert values(toy.run("x;")) == ["5"]


def test_each_file_has_its_own_rule():
    claim = "assert All X. X <: All X<:Nat. X;"
    toy = Interpreter(loader={"top": f"// rule: top\n{claim}", "plain": claim}.get)
    assert errors(toy.run(f'import "top"; {claim}', "m")) == [("assertion-failed", "m", 1)]
    assert errors(toy.run(f'// rule: top\nimport "plain"; {claim}')) == [("assertion-failed", "plain", 1)]


@pytest.mark.parametrize("command", ["run", "repl"])
@pytest.mark.parametrize("order", [["d/main.tl", "lib.tl"], ["lib.tl", "d/main.tl"]])
def test_a_file_that_is_named_and_linked_runs_once(tmp_path, command, order):
    written(tmp_path, {"lib.tl": LIB, "d/main.tl": 'import "../lib.tl"; import "link.tl"; x;'})
    (tmp_path / "d/link.tl").symlink_to("../lib.tl")
    done = toylang(command, *order, cwd=tmp_path, input="")
    assert (done.stderr, done.stdout.count("ran"), done.stdout.count("99 : Nat")) == ("", 1, 1)


def test_the_command_line(tmp_path):
    written(tmp_path, {"lib.tl": LIB, "main.tl": 'import "lib.tl"; x;', "latin.tl": b'"caf\xe9";'})
    assert toylang("sub", "N", "Int", "--load", "main.tl", cwd=tmp_path).returncode == 0
    done = toylang("run", "--json", "-", cwd=tmp_path, input='import "main.tl"; x;')
    assert [result["file"] for result in json.loads(done.stdout)["results"]] == ["<stdin>"]
    done = toylang(
        "run", "--json", "-", cwd=tmp_path, input='import "latin.tl"; import "-"; import "."; import "\0";'.rjust(300)
    )
    found = [error["code"] for error in json.loads(done.stdout)["diagnostics"]]
    assert (done.returncode, found) == (1, ["encoding", "unreadable", "unreadable", "unreadable"])


def test_the_encoding_stands_alone(tmp_path):
    main = 'succ = 7; P = Nat; import "lib.tl"; x = 2; y = x; import "lib.tl"; {x, y, succ, (new P {n=1})#m};'
    encoded = toylang("encode", "main.tl", cwd=written(tmp_path, {"lib.tl": LIB, "main.tl": main})).stdout
    assert values(Interpreter().run(encoded))[-1] == "{1, 2, 7, 2}"


def test_loading_sees_edits_and_shares_what_is_unchanged(tmp_path, monkeypatch, capsys):
    files = {
        "lib.tl": LIB,
        "a.tl": "y = 1;",
        "b.tl": 'import "a.tl"; z = y;',
        "m.tl": 'import "lib.tl"; import "b.tl"; z;',
    }
    monkeypatch.chdir(written(tmp_path, files))
    repl = Repl(None)
    for number, entry in enumerate([":load m.tl", ":reload", ":load m.tl"]):
        written(tmp_path, {"a.tl": f"y = {number};"})
        repl.handle(entry)
    assert capsys.readouterr().out.split() == ["ran", "0", ":", "Nat", "1", ":", "Nat", "2", ":", "Nat"]


def test_a_failed_binding_gives_way_to_that_of_the_nearest_importer():
    toy = Interpreter(loader={"a": 'y = 2; import "b";', "b": "x = 1 / 0; y = 1 / 0;"}.get)
    assert len(toy.run('x = 5; y = 6; import "a";').diagnostics) == 2
    assert values(toy.run("x; y;")) == ["5", "2"]


def test_imported_names_are_suggested_and_listed_in_order(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(written(tmp_path, {"a.tl": "counter = 1; z = 1;", "b.tl": 'b = 1; import "a.tl";'}))
    repl = Repl(None)
    repl.handle('z = true; import "b.tl"; last = 1; b = true;')
    capsys.readouterr()
    repl.handle(":env")
    repl.handle("countr")
    printed = capsys.readouterr()
    assert printed.out.splitlines() == ["z : Nat", "b : Bool", "counter : Nat", "last : Nat"]
    assert "did you mean `counter`" in printed.err
