"""The service behind the editors. In these texts, `‸` marks the offset that is asked about."""

import gc
import random
import re

import pytest

from benchmarks.families import phase, program, ring
from lang import Interpreter
from lang.analysis import Analysis, Cancelled
from lang.syntax.source import Source
from subtyping import Rule
from tests.support.programs import ROOT
from tests.support.scale import cases

FILES = {"lib.tl": 'import "deep.tl";\none = true;\none = 1;\nCount = Nat;', "deep.tl": "two = 2;", "bad.tl": "1 2;"}
PRELUDE = """import "lib.tl";
let id [A] (x: A): A = x;
let app [A, B] (f: A -> B) (x: A): B = f x;
let fold [A] (f: A -> A) (x: A): A = f x;
class Box [A] { field item: A; method get: A = self.item; method me: Self = self; }
box = new Box [Nat] {item=1};
p = {left=1, right=true};
"""
TOUR = """class Big extends Box [Nat] { readonly field n: Count; method get: Nat = super#get + self.n; }
and interface Has { method big: Big; }
letrec even (n: Nat): Bool = if iszero n then true else odd (pred n) and odd (n: Nat): Bool = even n;
let {left=l, right=r} = p; type L A = <nil, cons: {A, L A}>; X <: {a: X};
{T, t} = {*Nat, 1} as {Some T, T}; /* note */ assert L Nat <: L Int;
case <a=id "s"> of <a=s> ==> app (lambda q. q.item) (new Box {item=s}) | _ ==> "";
"""


def analysed(text, name="main.tl", files=FILES):
    analysis = Analysis(name, files.get)
    analysis.update(text)
    return analysis


def at(marked):
    text = PRELUDE + marked
    return analysed(text.replace("‸", "")), text.index("‸")


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        ("‸id 1;", "id : All A. A -> A"),
        ("id‸ 1;", "id : All A. A -> A"),
        ("id ‸ 1;", "Nat"),
        ("p.left‸;", "left : Nat"),
        ("x : Count‸;", "Count = Nat"),
        ("lambda ‸n:Nat. n;", "n : Nat"),
        ("app (lambda ‸r. r.left) p;", "r : {left:Nat, right:Bool}"),
        ("app (‸lambda r. r.left) p;", "{left:Nat, right:Bool} -> Nat"),
        ("fold (lambda ‸n. n - 1) 1;", "n : Int"),
        ("lambda A. lambda x:A. lambda A. lambda y:A. ‸x;", "x : A'"),
        ("lambda A <: Nat. lambda x:‸A. x;", "A <: Nat"),
        ("lambda X <# Box Nat. lambda x:‸X. x;", "X <# Box Nat"),
        ("x : ‸Count;", "Count = Nat"),
        ("type ‸A = {b: B} and B = {a: A};", "A = {b:B}"),
        ("T = Nat; x = 1 as T; ‸x; T = Bool;", "x : T"),
        ("b : ‸Box Nat;", "class Box [A] {\n  field item : A;\n  method get : A;\n  method me : Self;\n}"),
        ("box#‸me;", "me : Box Nat"),
        ("class C { method ‸m (n: Nat): Self; }", "m : Nat -> Self"),
        ("class C { method m (‸n: Nat): Self; }", "n : Nat"),
        ("1 +; missing; {missing, ‸p.left};", "p : {left:Nat, right:Bool}"),
        ("‸missing;", None),
        ("1; ‸ 2;", None),
    ],
)
def test_hover(marked, expected):
    analysis, offset = at(marked)
    hover = analysis.hover(offset)
    assert (hover and hover.text) == expected
    assert not hover or hover.span[0] <= offset <= hover.span[1]


@pytest.mark.parametrize(
    "hinted",
    [
        "id« [Nat]» (id« [Nat]» 1);",
        "id [Nat] 1;",
        "app [Nat]« [Bool]» iszero 1;",
        "app« [Nat, Nat]» id« [Nat]» 1;",
        "f: Bool -> Bool = id« [Bool]»;",
        "new Box« [Bool]» {item=true};",
        "class M { method m [A] (x: A): A = id« [A]» x; } (new M {})#m« [Nat]» 1;",
        "fold« [Int]» (lambda n. id« [Int]» n - 1) 1;",
        "id missing;",
    ],
)
def test_hints(hinted):
    text = PRELUDE + re.sub("«.*?»", "", hinted)
    for offset, hint in reversed(analysed(text).hints()):
        text = f"{text[:offset]}«{hint}»{text[offset:]}"
    assert text == PRELUDE + hinted


@pytest.mark.parametrize(
    "marked",
    [
        "x = 1; «x» = 2; x = ‸x; x = 4;",
        "lambda x:Nat. lambda «x»:Nat. {lambda x:Nat. x, (‸x)};",
        "app (lambda «r». r‸) 1;",
        "let {a=«b»} = {a=1} in ‸b;",
        "case <a=1> of <a=«n»> ==> ‸n;",
        "letrec f (n: Nat): Nat = ‸g n and «g» (n: Nat): Nat = f n;",
        "T = All «X». X -> ‸X;",
        "type A = {b: ‸B} and «B» = {a: A};",
        "class A { method «m»: Nat = 1; } class B extends A {} (new B {})#‸m;",
        "class A { field «f»: Nat; } new A {‸f=1};",
        "class A { field «f»: Nat; method m: Self = self <- ‸f = 1; }",
        "«broken» = (1 +;\n‸broken;",
        "A = {x: Int}; B = {«x»: Nat}; lambda b:B. b.‸x;",
    ],
)
def test_definition(marked):
    analysis, offset = at(re.sub("[«»]", "", marked))
    place = analysis.definition(offset)
    unmarked = PRELUDE + marked.replace("‸", "")
    assert place == (analysis.source, (unmarked.index("«"), unmarked.index("»") - 1))


@pytest.mark.parametrize(
    ("marked", "file", "position"),
    [("‸one;", "lib.tl", (3, 1)), ("‸two;", "deep.tl", (1, 1)), ("x : ‸Count;", "lib.tl", (4, 1))],
)
def test_definition_in_an_imported_file(marked, file, position):
    analysis, offset = at(marked)
    source, span = analysis.definition(offset)
    assert (source.name, source.position(span[0])) == (file, position)


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        ("p.‸", "left right"),
        ("p.le‸ft;", "left right"),
        ("q = p.‸\nr = 1;", "left right"),
        ("box.‸", "item"),
        ("box#me#‸", "get me"),
        ("f = lambda b:Box Nat. if b#‸", "get me"),
        ("f = (let x = {a=case <k=p> of <k=v> ==> v.‸", "left right"),
        ("app (lambda r. r.‸) p;", "left right"),
        ("app (lambda r. r.‸) p", "left right"),
        ("lambda X <# Box Nat. lambda x:X. x#‸", "get me"),
        ("class C { field f: Nat; method m: Nat = self.‸", "f"),
        ("class C {\n  method m: Nat = succ (self#‸\n  method n: Nat = 1;\n}\n1;", "m n"),
        ("class C extends Box [Nat] { method m: Nat = super#‸ }", "get me"),
        ("missing.‸", ""),
        ("1 + ) p.‸", ""),
        ("// p.‸", ""),
        ('"p.‸";', ""),
        ("lambda ‸", ""),
    ],
)
def test_completion_of_members(marked, expected):
    analysis, offset = at(marked)
    assert [each.label for each in analysis.completions(offset)] == expected.split()


@pytest.mark.parametrize(
    ("marked", "offered", "withheld"),
    [
        ("‸\nlater = 1;", "p one two succ Box lambda", "later x"),
        ("f = lambda near:Nat. {lambda far:Nat. far, ne‸", "near p", "far f Box"),
        ("f = lambda near:Nat.‸", "near p", "f"),
        ("f = λnear:Nat. ‸;", "near p", "f"),
        ("class C [E] { method m (n: Nat): Nat = ‸", "self n", "E"),
        ("class C [E] { method m (n: ‸", "E Self C Count All", "p lambda"),
        ("lambda A. lambda x:C‸", "A Count", "p"),
        ("broken = (;\nb‸", "broken", "?"),
    ],
)
def test_completion_of_names(marked, offered, withheld):
    analysis, offset = at(marked)
    labels = [each.label for each in analysis.completions(offset)]
    assert len(labels) == len(set(labels))
    assert set(offered.split()) <= set(labels)
    assert not set(withheld.split()) & set(labels)


def test_completions_have_kinds_and_types():
    analysis, offset = at("‸")
    assert {
        ("one", "variable", "Nat"),
        ("id", "function", "All A. A -> A"),
        ("Box", "class", "class Box [A]"),
        ("Count", "type", "Count = Nat"),
        ("let", "keyword", ""),
    } <= set(analysis.completions(offset))


def test_outline():
    outline = analysed(PRELUDE + TOUR + "broken = (;").outline()
    assert " ".join(f"{each.name}:{each.kind}" for each in outline) == (
        "id:function app:function fold:function Box:class box:variable p:variable Big:class Has:interface "
        "even:function odd:function l:variable r:variable L:type X:type T:type t:variable broken:variable"
    )
    assert [each[:2] for each in outline[3].children] == [("item", "field"), ("get", "method"), ("me", "method")]


def test_nothing_is_run_and_the_session_takes_questions(capsys):
    analysis = analysed("N = Nat; letrec loop (n: Nat): Nat = loop n; loop 1; 1 / 0; bad = 1 2;")
    session = analysis.session
    assert [each.code for each in analysis.diagnostics] == ["wrong-type"]
    assert session.decider.is_subtype(*[session.read_type(Source(name, "")) for name in ("N", "Int")])


def test_a_change_to_an_imported_file_is_noticed():
    files, text = {"a.tl": 'import "b.tl";'}, 'import "a.tl"; succ n;'
    analysis = analysed(text, files=files)
    assert set(analysis.imported) == {"a.tl", "b.tl"}
    for content, expected in [
        (None, [("a.tl", "unreadable")]),
        ("n = 1;", []),
        ("n = true;", [("main.tl", "not-a-subtype")]),
        ('import "main.tl";', [("b.tl", "circular-import")]),
    ]:
        files["b.tl"] = content
        analysis.update(text)
        assert [(each.file, each.code) for each in analysis.diagnostics] == expected


def test_a_change_of_rule_is_noticed():
    claim, analysis = "\nassert (All X <: Top. X) <: (All X <: Nat. X);", Analysis("main.tl")
    for word, holds in [("kernel", False), ("full", True), ("kernel", False)]:
        analysis.update(f"// rule: {word}{claim}")
        assert (not analysis.diagnostics, analysis.session.decider.rule) == (holds, Rule(word))


def polls(analysis, text):
    count = []
    analysis.update(text, lambda: count.append(1))
    return len(count)


def test_a_misspelt_rule_is_a_warning_unless_a_rule_is_given():
    [warning, error] = analysed("// rule: ful \noops;").diagnostics
    assert (warning.severity, warning.column, warning.end_column, error.severity) == ("warning", 10, 13, "error")
    assert warning.message.startswith("`ful` is not a rule")
    assert not analysed("// rule: Full\n1;").diagnostics
    given = Analysis("main.tl", rule=Rule.TOP)
    given.update("// rule: ful\n1;")
    assert not given.diagnostics


def test_commands_before_an_edit_are_not_read_again():
    short, long = (polls(analysed(text + "1;"), text + "best0;") for text in (program(10), program(200)))
    assert short == long < 10


@pytest.mark.parametrize(
    "text",
    [
        ring(150),
        phase(100),
        "// rule: full\nT = All A. (All C <: (All B <: A. All D <: B. D). C);\n"
        "X <: T;\nassert X <: All Y <: X. All D <: Y. D;",
    ],
    ids=["pairs", "binders", "search"],
)
def test_one_long_question_can_be_cancelled(text):
    analysis = analysed(text.split("assert")[0])
    patience = len(re.findall(r"\b(?!All|Rec)\w+", text.split("assert")[1])) + 5  # more than reading the question takes
    left = iter(range(patience, -1, -1))
    with pytest.raises(Cancelled) as raised:
        analysis.update(text, lambda: not next(left))
    assert {"explore", "violations", "refute"} & {entry.name for entry in raised.traceback}
    analysis.update("assert Nat <: Int; assert Int <: Nat;")
    assert [each.column for each in analysis.diagnostics] == [20]


def answers(analysis, offsets):
    def place(offset):
        found = analysis.definition(offset)
        return found and (found.source.name, found.source.text, found.span)

    return (
        [(str(each), each.end_line, each.end_column, each.source_line, each.edit) for each in analysis.diagnostics],
        set(analysis.imported),
        analysis.hints(),
        analysis.outline(),
        [(analysis.hover(offset), place(offset), analysis.completions(offset)) for offset in offsets],
    )


def test_an_update_that_is_cancelled_at_any_point_leaves_the_analysis_usable():
    text = PRELUDE + TOUR
    fresh, offsets = analysed(text), [len(text) - 30]
    assert not fresh.diagnostics
    expected, analysis = answers(fresh, offsets), analysed("")
    for patience in range(0, polls(analysed(""), text), 11):
        analysis.update("")
        left = iter(range(patience, -1, -1))
        with pytest.raises(Cancelled):
            analysis.update(text, lambda left=left: not next(left))
        answers(analysis, offsets)
        analysis.update(text)
        assert answers(analysis, offsets) == expected


SAMPLES = [PRELUDE + TOUR] * 3 + [
    re.sub(r"//.*\n", "", path.read_text(encoding="utf-8"))[:1500]
    for folder in ("examples", "tests/programs")
    for path in sorted((ROOT / folder).rglob("*.tl"))
]
PIECES = [*'(){}[]<>;.#"\n λ', "/*", "*/", "//", " and class Z {}", " and ", "class ", 'import "bad.tl";', "x", "Self"]


def edited(rng, text):
    ends = [found.end() for found in re.finditer(r"[;}]\s?", text)]
    start = rng.choice(ends) if ends and rng.random() < 0.4 else rng.randint(0, len(text))
    copied = text[(other := rng.randint(0, len(text))) : other + rng.randint(1, 40)]
    removed = rng.choice([0, 0, 1, 1, 5, 30])
    return text[:start] + rng.choice(["", copied, rng.choice(PIECES), rng.choice(PIECES)]) + text[start + removed :]


@pytest.mark.parametrize("seed", range(cases(12)))
def test_edits_give_what_a_fresh_analysis_and_a_plain_check_give(seed):
    rng = random.Random(seed)
    original = text = rng.choice(SAMPLES) if seed % 2 else SAMPLES[0]
    name = "main.f" if seed % 5 == 4 else "main.tl"
    analysis = analysed(text, name)
    for _ in range(8):
        text = edited(rng, rng.choice([text, text, original]))
        analysis.update(text)
        offsets = [rng.randint(0, len(text)) for _ in range(3)]
        assert answers(analysis, offsets) == answers(analysed(text, name), offsets), text
        plain = Interpreter(loader=FILES.get).check(text, name)
        assert [(str(d), d.edit) for d in analysis.diagnostics] == [(str(d), d.edit) for d in plain.diagnostics], text


@pytest.mark.parametrize(
    "text",
    [
        "class A { method b: B; } /* c */ and class B {} 1;",
        "x = (1;\ny = 2;\nz = 3);\nx\ny;",
        's = "a;\nt = 1; /* u; */ t;',
    ],
)
def test_where_a_command_ends_may_depend_on_what_follows(text):
    analysis = analysed("")
    for length in [*range(len(text) + 1), *range(len(text), 0, -1)]:
        analysis.update(text[:length])
        assert answers(analysis, []) == answers(analysed(text[:length]), [])


@pytest.mark.parametrize("seed", range(cases(2)))
def test_every_query_at_every_offset_of_a_damaged_text(seed):
    rng = random.Random(seed)
    sample = rng.choice(SAMPLES)[:400] if seed % 2 else TOUR
    for _ in range(3):
        sample = edited(rng, sample)
    text = PRELUDE + sample
    analysis = analysed(text)
    before = answers(analysis, [])
    for offset in [-1, *range(len(PRELUDE), len(text) + 2)]:
        hover, place = analysis.hover(offset), analysis.definition(offset)
        assert not hover or (hover.span[0] <= offset <= hover.span[1] and "%" not in hover.text)
        assert not place or re.fullmatch(r"[\w']+", place.source.text[slice(*place.span)])
        assert all(each.label and "%" not in each.label + each.detail for each in analysis.completions(offset))
    for symbol in analysis.outline():
        for each in symbol, *symbol.children:
            assert symbol.span[0] <= each.span[0] <= each.name_span[0] < each.name_span[1] <= each.span[1]
            assert each.span[1] <= symbol.span[1]
    assert answers(analysis, []) == before


def test_edits_leave_nothing_behind():
    analysis, counts = analysed(PRELUDE), []
    for edits in range(10), range(10, 50):
        for n in edits:
            text = PRELUDE + re.sub(r"\b(Big|L|X|T|a|s)\b", lambda name, n=n: f"{name[0]}{n}", TOUR) + "box#me."
            analysis.update(text)
            analysis.completions(len(text))
        gc.collect()
        counts.append(len(gc.get_objects()))
    assert counts[1] - counts[0] < 40


def test_deep_terms_need_no_stack():
    text = "".join(f"let x{n} = {n} in " for n in range(3000)) + "x0;"
    analysis = analysed(text)
    assert analysis.hover(len(text) - 2).text == "x0 : Nat"
    assert analysis.definition(len(text) - 2).span == (4, 6)
