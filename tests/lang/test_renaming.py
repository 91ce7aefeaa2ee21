"""References and renaming. In these texts, `«»` marks each mention of one declaration, and `‸` an offset."""

import random
import re

import pytest

from lang import Interpreter
from lang.analysis import Analysis, CannotRename
from lang.syntax.lexer import SOFT_KEYWORDS, Lexer
from tests.support.random_programs import ALL_FORMS, in_files, well_typed
from tests.support.scale import cases, reporting


class Files(dict):
    text = dict.get

    def candidates(self, path):
        return list(self)

    def poll(self):
        pass

    def analysis(self, path):
        analysis = Analysis(path, self.get)
        analysis.update(self[path])
        return analysis

    def replaced(self, places, new):
        files = Files(self)
        for source, (start, end) in sorted(places, key=lambda place: place.span, reverse=True):
            files[source.name] = files[source.name][:start] + new + files[source.name][end:]
        return files


def by_path(texts):
    return texts if isinstance(texts, dict) else {"main.tl": texts}


def unmarked(texts):
    return Files({path: re.sub("[«»‸]", "", text) for path, text in by_path(texts).items()})


@pytest.mark.parametrize(
    "marked",
    [
        "x = 0; «x» = succ x; {x=«x»}.x; lambda x:Nat. x; x = «x»; x; // x",
        "«x» : Nat; «x»;",
        "(lambda a «b». {«b», a}) as Nat -> Nat -> Top;",
        "let f [A] («x»: A) (y: A): A = «x»; x = 1;",
        "let f [«A», B <: «A»] (x: B): «A» = x;",
        "let {«a», b} = {1, 2}; «a» + b;",
        "let {a=«a», b={c}} = {a=1, b={2}} in «a» + c;",
        "case <a={1, 2}> of <a={«a», _}> ==> «a»;",
        "case <a=1> of <a=«a»> ==> «a» | <b=a> ==> a;",
        "letrec «f» (n: Nat): Nat = g n and g (n: Nat): Nat = «f» n; «f»;",
        "letrec «f» (n: Nat): Nat = «f» n; «f»;",
        "letrec f (n: Nat): Nat = «g» and «g»: Nat = 1 in «g»;",
        "1 |> lambda «n». «n»;",
        "{«X», x} = {*Nat, 1} as {Some X, X}; x as «X»;",
        "let {X, «x»} = {*Nat, 1} as {Some X, X} in «x» as Top;",
        "type A = {b: «B»} and «B» = {a: A, b: «B»}; x : «B»;",
        "F «X» = {«X», All X. X, Rec X. {X}};",
        "x : All «X» <: {a: «X»}. «X»; y : All X <: {a: X}. X;",
        "X <: «Y» and «Y» <: {«Y»};",
        "interface I { method m («n»: Nat): Nat; method k (n: Nat): Nat; }",
        "interface I { method m [«A»] (n: «A»): «A»; }",
        "class C [«A»] { field a: «A»; method m (x: «A»): «A» = x as «A»; }",
        "class «C» { method m: «C» = new «C» {}; } class D extends «C» {} x : Exact «C»; lambda X <# «C». 1;",
        "class C { field n: Nat; method m («n»: Nat): Nat = self.n + «n»; }",
        "lambda «self»: Nat. «self»;",
        "«ﬁne'» = 1; «fine′»; «𝑓ine’»;",
        "«α» = Nat; λx:«α». x;",
        "«field» = 1; class C { field n: Nat; } «field»;",
        'import "none.tl"; «import» = lambda s:String. s; «import» "a";',
        "«x» = 1; missing «x»; «x» «x»; («x» as Missing).a; «x»\ny = 2;",
        "f = lambda «x»:Nat. «x»;\nx +;",
        {
            "lib.tl": "x = 0; «x» = x; «x»;",
            "sub/middle.tl": 'import "../lib.tl"; y = «x»;',
            "main.tl": 'x = 2; x; import "sub/middle.tl"; «x»; x = 3; x; import ("./lib.tl"); «x»;',
            "other.tl": "x = 1; x;",
        },
        {"lib.tl": "let {«a», b} = {1, 2};", "main.tl": 'import "lib.tl"; «a»;'},
        {"lib.tl": "class «C» {}", "main.tl": 'import "lib.tl"; class D extends «C» {}', "broken.tl": "C +;"},
    ],
)
def test_each_mention_leads_to_all(marked):
    files, expected = unmarked(marked), []
    for path, text in by_path(marked).items():
        for count, found in enumerate(re.finditer("«.*?»", text)):
            expected.append((path, (found.start() - 2 * count, found.end() - 2 * count - 2)))
    for path, span in expected:
        analysis, new = files.analysis(path), "New" if re.match("[A-Zα]", files[path][span[0]]) else "fresh"
        for offset in span:
            assert analysis.renameable(offset) == span
            for places in analysis.references(offset, files), analysis.rename(offset, new, files):
                assert sorted((place.source.name, place.span) for place in places) == sorted(expected)
        assert len(analysis.references(span[0], files, with_declaration=False)) == len(expected) - 1


@pytest.mark.parametrize(
    ("marked", "new", "reason"),
    [
        ("{‸a=1};", "b", "is a label"),
        ("class C { method ‸m: Nat = 1; }", "k", "is a label"),
        ("let {‸a=b} = {a=1};", "c", "is a label"),
        ("‸succ 1;", "s", "predefined"),
        ("x : ‸Top;", "T", "predefined"),
        ("‸oops;", "s", "not declared"),
        ("x = ‸1;", "s", "no name"),
        ("class C { method m: Top = ‸self; }", "s", "part of the language"),
        ("class C { method m: ‸Self; }", "S", "part of the language"),
        ("‸super = 1;", "s", "part of the language"),
        ("‸T = Nat; x : <a, b>;", "Unit", "part of the language"),
        *[("‸x = 1;", new, "not a name") for new in ["", "a b", " a", "1", "a;", "a//", "+"]],
        *[("‸x = 1;", new, "part of the language") for new in ["if", "ﬁx", "self"]],
        *[("‸x = 1;", new, "lower-case") for new in ["X", "α"]],
        ("‸X;", "x", "capital"),
        ("lambda y:Nat. lambda ‸x:Nat. y;", "y", "capture the `y` at main.tl:1:29"),
        ("lambda ‸x:Nat. lambda y:Nat. x;", "y", "`x` at main.tl:1:29 would be captured"),
        ("lambda ‸x:Nat. lambda fi:Nat. x;", "ﬁ", "would be captured"),
        ("‸f = pred; succ 1;", "succ", "capture"),
        ("‸x = 1; y;", "y", "capture"),
        ("‸x = 1; y = 2;", "y", "already declared"),
        ("let {‸a, b} = {1, 2} in 1;", "b", "collide"),
        ("class C [‸A, B] {}", "B", "collide"),
        ("let {‸a} = {1} in 1;", "_", "is read"),
        ("lambda ‸x:Nat. lambda f:Nat -> Nat -> Top. f 1x;", "e5", "is read"),
        ("letrec f: Nat = let ‸x = 1 in case <a=1> of <a=n> ==> n |> lambda m. x in f;", "m", "captured"),
        ({"lib.tl": "1;", "main.tl": '‸f = print; import "lib.tl";'}, "import", "is read"),
        ("‸x = 1;\nx +;", "y", "main.tl:2:1 is in a command that does not parse"),
        ("x = 1 +;\n‸x;", "y", "does not parse"),
        ("class C { method m (‸n: Nat): Nat = n +; }", "y", "does not parse"),
        ("‸x = 1; class C { method m: Nat = 1; method m: Nat = x; }", "y", "hidden by an error"),
        ({"main.tl": "‸x = 1;", "user.tl": 'import "main.tl";\n(x;'}, "y", "user.tl:2:2"),
        ({"main.tl": "‸x = 1;", "user.tl": 'import "main.tl" +;\nx;'}, "y", "user.tl:2:1"),
        ({"main.tl": "‸x = 1;", "user.tl": 'f = (1 + import "main.tl";\nx;'}, "y", "user.tl:2:1"),
        ({"main.tl": "‸x = 1;", "user.tl": 'y = 2; import "main.tl"; y;'}, "y", "capture the `y` at user.tl"),
        ({"main.tl": "‸x = 1;", "b.tl": 'import "main.tl" +;', "c.tl": 'import "b.tl"; x;'}, "y", "c.tl:1:16"),
        ({"main.tl": "‸x = 1; x = 2;", "user.tl": 'y = 2; import "main.tl"; y;'}, "y", "capture"),
        ({"main.tl": "‸x = 1;", "b.tl": "y = 2;", "c.tl": 'import "main.tl"; import "b.tl"; x;'}, "y", "captured"),
    ],
)
def test_refusals(marked, new, reason):
    files = unmarked(marked)
    with pytest.raises(CannotRename, match=re.escape(reason)):
        files.analysis("main.tl").rename(by_path(marked)["main.tl"].index("‸"), new, files)


def test_an_import_that_has_changed_since_the_check_is_read_again():
    files = Files({"lib.tl": "x = 1;", "main.tl": 'import "lib.tl"; x;'})
    analysis = files.analysis("main.tl")
    files["lib.tl"] = "y = 0; x = 1;"
    assert files.replaced(analysis.rename(17, "z", files), "z")["lib.tl"] == "y = 0; z = 1;"


def test_deep_terms_need_no_stack():
    files = Files({"main.tl": f"x = 1; {'succ (' * 3000}x{')' * 3000};"})
    assert len(files.analysis("main.tl").rename(0, "y", files)) == 2


def outcome(files):
    *_, main = files
    report = Interpreter(loader=files.get).run(files[main], main)
    return report.output, [each.text for each in report.results], [each.code for each in report.diagnostics]


@pytest.mark.parametrize("seed", range(cases(8)))
def test_a_fresh_name_is_accepted_and_an_accepted_name_keeps_every_result(seed):
    rng = random.Random(seed)
    files = Files(in_files(seed)[0] if seed % 2 else {"main.tl": well_typed(seed, ALL_FORMS)})
    expected, analyses = outcome(files), {path: files.analysis(path) for path in files}
    names = [(path, token) for path in files for token in Lexer(files[path]) if token.kind in ("NAME", "TYPE_NAME")]
    tried = 0
    for index in rng.sample(range(len(names)), len(names)):
        path, token = names[index]
        with reporting(seed, f"{token.text} at {path}:{token.span} in {files}"):
            try:
                analyses[path].renameable(token.span[0])
            except CannotRename as reason:
                assert re.search("label|predefined|language|no name", str(reason))
                continue
            nearby = [each.text for _, each in names[max(0, index - 15) : index + 15] if each.kind == token.kind]
            fresh = "fresh" if token.kind == "NAME" else "Fresh"
            for new in fresh, rng.choice(nearby), rng.choice([*nearby, *SOFT_KEYWORDS, "import", "_"]):
                try:
                    places = analyses[path].rename(token.span[0], new, files)
                except CannotRename:
                    assert new != fresh
                else:
                    assert (path, token.span) in [(place.source.name, place.span) for place in places]
                    assert outcome(files.replaced(places, new)) == expected, new
        if (tried := tried + 1) == 3:
            break
    assert tried == 3
