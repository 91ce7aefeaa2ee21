"""The labels of a drawing are true: read back, each is the part of the one before it that its edge names."""

import re

import pytest

from lang.limits import Limits
from lang.session import Session
from lang.shell.answers import Question, Wanted, answer_to, in_words, pairs_of, question_in
from lang.syntax.source import Source
from subtyping import TOP, Decider, Forall, Fun, Rec, Record, Var, is_equal, substitute, unfold
from subtyping.paper import exploration_dot, explored_pairs, shape_of, subtype_dfa
from subtyping.paper.captions import PlainVocabulary
from subtyping.rules import CONTRAVARIANT, Rule, premises
from subtyping.syntax.names import stem
from subtyping.syntax.substitution import instantiate
from subtyping.syntax.types import Binder, operator_of
from tests.support.programs import toylang
from tests.support.random_types import FREE, LANGUAGE, questions
from tests.support.scale import cases

PROGRAM = """
type Small = Rec X. {eq: X -> Bool};
type Big = Rec X. {eq: X -> Bool, n: Nat};
Stream A = Rec S. {head: A, tail: Unit -> S};
class Point { field x: Int; method move (dx: Int): Self = self; }
class Shy { field x: Int; method move (dx: Nat): Self = self; }
Old = {x: Nat}; Holder = {it: Old}; Old = Bool;
class ColorPoint extends Point { field color: String; }
class K { field a: Nat; } OK = {k: K}; class K { field a: Bool; }
V; OV = {f: V}; V;
"""


def session_with(program):
    session = Session(None, Limits(), print)
    assert not session.check([Source(program, "program.tl")], keep=True).diagnostics
    return session


def captions(exploration):
    return [caption.replace("\n", " ") for caption in exploration.captions]


def read_back(session, caption):
    """With the variables under the names that were printed. None if the caption is cut short."""
    if "…" in caption:
        return None
    first, relation, second = caption.split("\n")
    sides = question_in(session, Source(f"({first}) {relation} ({second})", "label"))[:2]
    return [substitute(side, {name: Var(stem(name)) for name in side.free}) for side in sides]


def check_edges(session, exploration, rule):
    """Gives how many edges could be checked."""
    pairs, checked = [read_back(session, caption) for caption in exploration.captions], 0
    dot = exploration_dot(exploration)
    for start, end, label in re.findall(r'(\d+) -> (\d+) \[label="([^"]*)"', dot):
        before, after = pairs[int(start)], pairs[int(end)]
        if not (before and after) or isinstance(unfold(before[0]), Var):  # a label does not give the bound
            continue
        edge, sub, sup = label.split("\\n")[0], *map(unfold, before)
        is_equality = "\n==\n" in exploration.captions[int(start)]
        needed = premises(shape_of(sub), shape_of(sup), None if is_equality else Rule(rule))
        premise = next(each for each in needed if str(each.edge) == edge)
        opened = Var(found[1] if (found := re.search(r"\\nat ([\w']+)", label)) else "unused")
        assert opened.name not in {*sub.free, *sup.free}
        left, right = (instantiate(side, opened) if isinstance(side, Binder) else side.parts() for side in (sub, sup))
        parts = [left[premise.in_sub], right[premise.in_sup]][:: -1 if premise.variance is CONTRAVARIANT else 1]
        renamings = re.findall(r"with ([\w']+) for ([\w']+)(?: in the (\w+))?", label)
        for part, shown, side in zip(parts, after, ("first", "second"), strict=True):
            meant = substitute(shown, {old: Var(new) for new, old, where in renamings if where in ("", side)})
            assert is_equal(part, meant), dot
        checked += 1
    return checked


def capitalised(type_):
    """The generator's binders are in lower case, which the language would not read."""
    if isinstance(type_, Var):
        return Var(type_.name.upper() + "1" * type_.name.islower())
    parts = [capitalised(part) for part in type_.parts()]
    if isinstance(type_, Binder):
        return type_.renamed(capitalised(Var(type_.name)).name, parts)
    return type_.with_parts(parts) if parts else type_


@pytest.mark.parametrize(("rule", "equal"), [("kernel", False), ("top", False), ("kernel", True)])
def test_the_labels_of_generated_questions_are_true(rule, equal):
    session, checked, refuted = session_with(""), 0, 0
    for question in questions(cases(200), LANGUAGE):
        sub, sup = capitalised(question.sub), capitalised(question.sup)
        bounds = {name: capitalised(bound) for name, bound in question.bounds.items()}
        if re.search("Number|Printable|Whole", f"{sub} {sup} {bounds}"):  # a host's, which cannot be read back
            continue
        exploration = explored_pairs(sub, sup, bounds, rule=rule, equal=equal)
        if first := read_back(session, exploration.captions[0]):
            assert is_equal(first[0], sub) and is_equal(first[1], sup)
        checked += check_edges(session, exploration, rule)
        last = 0
        for edge in exploration.failure or ():
            last = exploration.edges[last][edge]
        if not exploration.holds and (clash := read_back(session, exploration.captions[last])):
            assert not is_equal(*clash)
            if {*clash[0].free, *clash[1].free} <= {*FREE} and "\n<:\n" in exploration.captions[last]:
                assert not Decider(bounds, rule=rule).is_subtype(*clash)
            refuted += 1
    assert checked > cases(200) and refuted > cases(10)


@pytest.mark.parametrize(
    ("question", "expected"),
    [
        ("Big <: Small", ["Big <: Small", "Big -> Bool <: Small -> Bool", "Small <: Big"]),
        ("Shy <: Point", ["Shy <: Point", "X -> Nat -> X <: X -> Int -> X", "Int <: Nat"]),
        ("Stream Nat <: Stream Int", ["Unit -> Stream Nat <: Unit -> Stream Int"]),
        ("Holder <: {it: Old}", ["{x:Nat} <: Old"]),
        ("(All X. X -> X) <: (All Y. Y -> X)", ["X' -> X' <: X' -> X", "X' <: X"]),
        ("(Rec R. All X. Top -> All Y. X -> R) <: (All U. U -> Rec S. All V. U -> S)", ["X <: X'"]),
    ],
)
def test_labels_use_the_programs_names(question, expected):
    session = session_with(PROGRAM)
    exploration = pairs_of(session, question_in(session, Source(question, "question")))
    assert [each for each in captions(exploration) if each in expected] == expected
    for definition in session.checker.classes.owners:  # so that `PointShape X` can be read back
        if definition.name not in session.checker.scope.types:
            body = definition(*map(Var, definition.parameters))
            session.checker.scope.bind(definition.name, operator_of(body.arguments, definition.kinds, body))
    assert check_edges(session, exploration, "kernel")


def drawn(program, text, **wanted):
    """The boxes, and the answer in words."""
    session = session_with(program)
    question = question_in(session, Source(text, "question"))
    answer = answer_to(session, question, Wanted(dot=True, **wanted))
    labels = re.findall(r'(?m)^  \d+ \[label="(.*?)"(?:\]|, color)', exploration_dot(answer.exploration))
    boxes = [" ".join(label.replace('" + "', "").replace("\\n", " ").split()) for label in labels]
    return boxes, in_words(session, question, answer)


def test_classes_are_named_as_in_a_certificate():
    assert drawn(PROGRAM, "ColorPoint <: Point")[0][1] == "ColorPointShape X <: PointShape X"
    assert drawn(PROGRAM, "OK <: {k:K}")[0][1:3] == ["K' <: K", "KShape' X <: KShape X"]
    assert drawn(f"{PROGRAM} PointShape = Nat;", "Shy <: Point")[0][1] == "ShyShape X <: PointShape' X"


@pytest.mark.parametrize("dfa", [False, True])
def test_the_failing_box_says_why(dfa):
    fields = ", ".join(f"a{number}:Nat" for number in range(30))
    (box,), _ = drawn("", f"{{{fields}}} <: {{{fields}, z:Nat}}", dfa=dfa)
    assert "…" in box and box.endswith("the subtype has no field `z`")


@pytest.mark.parametrize("declared", ["", "V';"])
def test_a_hidden_variable_takes_no_name_that_is_in_use(declared):
    boxes, (_, notes) = drawn(PROGRAM + declared, "OV <: {f:V'}")
    assert boxes[1].startswith("V'2 <: V' ") and "`V'2` is not a subtype of `V'`" in notes[0]


def test_the_states_of_the_dfa_show_their_types():
    assert drawn(PROGRAM, "Big <: Small", dfa=True)[0][:3] == [
        "Big <: Small (L.0, +, R.0, {})",
        "Big -> Bool <: Small -> Bool (L.1, +, R.1, {})",
        "Small <: Big (L.0, -, R.0, {}) the subtype has no field `n`",
    ]
    identity = Forall("X", TOP, Var("X"))
    assert "L.2: bv(L.0, R) R.2: bv(R.0, R) (L.2, +, R.2, {L.0⇋R.0})" in captions(subtype_dfa(identity, identity))


@pytest.mark.parametrize(("rule", "equal"), [("kernel", False), ("top", False), ("kernel", True)])
def test_the_dfa_fails_at_a_box_whose_types_differ(rule, equal):
    session, checked = session_with(""), 0
    for question in questions(cases(200), LANGUAGE):
        sub, sup = capitalised(question.sub), capitalised(question.sup)
        bounds = {name: capitalised(bound) for name, bound in question.bounds.items()}
        exploration = subtype_dfa(sub, sup, bounds, rule=rule, equal=equal, _vocabulary=PlainVocabulary())
        assert bool(exploration._reason) != exploration.holds
        last = 0
        for edge in exploration.failure or ():
            last = exploration.edges[last][edge]
        caption = exploration.captions[last].rpartition("\n")[0]
        if not exploration.holds and (clash := read_back(session, caption)):
            assert not is_equal(*clash)
            checked += 1
    assert checked > cases(10)


@pytest.mark.parametrize("names", [("Big", "Small"), ("Shy", "Point")])
def test_the_command_line_and_the_library_name_the_types(names):
    session = session_with(PROGRAM)
    question = Question(*(session.read_type(Source(name, name)) for name in names), equal=False)
    drawn = toylang("sub", *names, "--dot", "--load", "-", input=PROGRAM).stdout
    assert drawn.strip() == exploration_dot(pairs_of(session, question))
    plain = captions(explored_pairs(question.sub, question.sup))
    assert plain[0] == " <: ".join(names) and "Self" not in " ".join(plain)


def test_types_that_are_cut_short_are_told_apart():
    sub, sup = Var("A"), Var("B")
    for _ in range(60):
        sub, sup = Record({"a": sub}), Record({"a": sup})
    sides = [side for caption in explored_pairs(sub, sup).captions for side in caption.split("\n")[::2]]
    assert "…" in sides[0] and len(set(sides)) == len(sides) == 122


def test_a_deep_loop_is_labelled():
    def loop(end):
        body = Fun(Var("X"), Record({"again": Var("R"), "end": end}))
        for _ in range(1500):
            body = Record({"a": body})
        return Rec("R", Forall("X", TOP, body))

    assert "A <: B" in captions(explored_pairs(loop(Var("A")), loop(Var("B"))))
