"""A generated program that is spread over files means the same, to `run`, to `encode` and to an editor."""

import json
import random

import pytest
from typer.testing import CliRunner

from lang import Interpreter
from lang.analysis import Analysis
from lang.cli.app import app
from tests.support.random_programs import ALL_FORMS, in_files, mutant
from tests.support.scale import cases, reporting

pytestmark = pytest.mark.generated


def listing(files):
    return "\n".join(f"--- {path}\n{text}" for path, text in files.items())


def test_imports_mean_what_one_file_does():
    with_results = 0
    for seed in range(cases(20)):
        files, bodies = in_files(seed)
        with reporting(seed, listing(files)):
            *_, main = files
            spread, toy = Interpreter(loader=files.get).run(files[main], main), Interpreter()
            imported, last = toy.run("".join(bodies[:-1])), toy.run(bodies[-1])
            assert spread.output == imported.output + last.output
            assert [(r.name, r.type, r.text) for r in spread.results] == [
                (r.name, r.type, r.text) for r in last.results
            ]
            assert [d.code for d in spread.diagnostics] == [d.code for d in (*imported.diagnostics, *last.diagnostics)]
        with_results += bool(spread.results)
    assert with_results > 0.5 * cases(20)


def toylang(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def shown_by_run(path):
    """The status, what is printed, the values of the terms, and the errors."""
    done = toylang("run", "--json", path)
    report = json.loads(done.stdout)
    values = [result["value"] for result in report["results"] if not result["name"]]
    return done.exit_code, report["output"], values, [error["code"] for error in report["diagnostics"]]


@pytest.mark.parametrize(("rules", "count"), [((), 20), (("kernel", "top", "full"), 12)], ids=["no rule", "rules"])
def test_the_encoding_of_files_prints_the_same(rules, count, tmp_path):
    """Only files that name different rules may be refused."""
    accepted = 0
    for seed in range(cases(count)):
        files, _ = in_files(seed, rules)
        for path, text in files.items():
            (main := tmp_path / path).write_text(text, encoding="utf-8")
        with reporting(seed, listing(files)):
            expected, encoding = shown_by_run(main), toylang("encode", main)
            is_accepted = expected[0] in (0, 3)  # the Top rule refuses some of what the Kernel rule accepts
            accepted += is_accepted
            if not encoding.exit_code:
                (tmp_path / "encoded.tl").write_text(encoding.stdout, encoding="utf-8")
                assert shown_by_run(tmp_path / "encoded.tl") == expected, encoding.stdout
            elif is_accepted:
                assert rules and len({text.partition("\n")[0] for text in files.values()}) > 1, encoding.stderr
                assert "rule" in encoding.stderr and not encoding.stdout
    assert accepted > 0.7 * cases(count)


def answers(analysis, offsets):
    return analysis.hints(), analysis.outline(), [(analysis.hover(at), analysis.completions(at)) for at in offsets]


def test_an_edited_text_is_analysed_as_a_fresh_one_is():
    hovers = 0
    for seed in range(cases(10)):
        rng, (files, _) = random.Random(seed), in_files(seed)
        name, text = "main.tl", files.popitem()[1] if seed % 2 else mutant(seed, ALL_FORMS)
        with reporting(seed, listing({**files, name: text})):
            edited, fresh = Analysis(name, files.get), Analysis(name, files.get)
            edited.update(text[: rng.randrange(len(text))] + " class Z { } z = new Z {};")
            edited.update(text)
            fresh.update(text)
            members = [at + 1 for at, sign in enumerate(text) if sign in ".#"]
            offsets = [*rng.choices(range(len(text)), k=2), *rng.choices(members, k=8)]
            assert answers(edited, offsets) == answers(fresh, offsets)
            plain = Interpreter(loader=files.get).check(text, name)
            assert list(map(str, edited.diagnostics)) == list(map(str, plain.diagnostics))
        hovers += any(map(fresh.hover, offsets))
    assert hovers > 0.5 * cases(10)
