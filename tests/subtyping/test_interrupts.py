"""Ctrl-C at any line changes no later answer, and what is raised can cross to another process."""

import contextlib
import functools
import itertools
import pickle
import sys

import pytest

from subtyping import (
    BOT,
    TOP,
    Base,
    Constructor,
    Decider,
    Forall,
    Fun,
    IllFormed,
    LimitReached,
    NotContractive,
    Rec,
    Record,
    Unknown,
    Var,
    equations,
    is_equal,
    unfold,
)
from subtyping.proofs import InvalidProof

A, B, X = map(Var, "ABX")


def interrupted(action, line):
    """Raise KeyboardInterrupt before the `line`th line that `action` runs. False if it has fewer."""
    lines = itertools.count()

    def trace(frame, event, _):
        if event == "line" and next(lines) == line:
            raise KeyboardInterrupt
        return trace

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        action()
    except KeyboardInterrupt:
        pass
    finally:
        sys.settrace(before)
    return next(lines) > line


class Scene:
    """A decider with answers in it, and types whose caches are still empty."""

    def __init__(self, rule):
        self.decider = Decider({"A": Fun(TOP, A)}, rule=rule, max_states=30)
        self.loop = Rec("X", Fun(TOP, X))
        self.named = equations({"X": Fun(B, X)})["X"]
        self.narrow, self.wide = Forall("X", TOP, Record({"p": X})), Forall("X", TOP, Record({"q": X}))
        assert self.decider.is_subtype(Fun(TOP, BOT), Fun(BOT, TOP))
        assert not self.decider.is_subtype(B, A)

    def reach_a_limit(self):
        large = TOP
        for _ in range(31):
            large = Fun(A, large)
        with contextlib.suppress(LimitReached):
            self.decider.is_subtype(large, A)
            pytest.fail("no limit was reached")

    def check(self):
        holds = self.decider.is_subtype
        assert not holds(Fun(BOT, TOP), Fun(TOP, BOT))
        assert holds(B, A) == ("B" in self.decider.bounds)
        assert holds(A, self.loop) and holds(self.loop, self.named)
        assert not holds(self.named, self.loop) and not holds(self.narrow, self.wide)
        assert is_equal(unfold(self.named), Fun(B, self.named)) and is_equal(unfold(self.loop), self.loop)
        assert hash(self.loop) == hash(Rec("X", Fun(TOP, X)))


ACTIONS = {
    "declare": lambda scene: scene.decider.declare({"B": A}),
    "yes": lambda scene: scene.decider.is_subtype(A, scene.named),
    "no": lambda scene: scene.decider.counterexample(scene.narrow, scene.wide),
    "join": lambda scene: scene.decider.join(scene.narrow, scene.wide),
    "meet": lambda scene: scene.decider.meet(Record({"p": scene.loop}), Record({"q": scene.named})),
    "caches": lambda scene: (hash(scene.loop), unfold(scene.loop), unfold(scene.named)),
    "limit": Scene.reach_a_limit,
}


# Python reports, and does not raise, an interrupt that comes while a dropped generator is closed.
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize(("name", "rule"), [*[(name, "kernel") for name in ACTIONS], ("no", "full")])
def test_an_interrupt_at_any_line_changes_no_answer(name, rule):
    for line in itertools.count():
        scene = Scene(rule)
        if not interrupted(lambda scene=scene: ACTIONS[name](scene), line):
            break
        scene.check()
    assert line > 5


def test_a_second_interrupt_while_the_first_is_on_its_way_out(monkeypatch):
    def first_interrupt(*_):
        raise KeyboardInterrupt

    for line in itertools.count():
        scene = Scene("kernel")
        with monkeypatch.context() as patch:
            patch.setattr("subtyping.engine.states.Graph._label", first_interrupt)
            if not interrupted(lambda scene=scene: scene.decider.is_subtype(scene.narrow, A), line):
                break
        scene.check()
    assert line > 5


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("is_declaration", [True, False])
def test_an_interrupt_leaves_a_class_declared_or_not_at_all(is_declaration):
    low, middle, box, members = Base("Low"), Base("Middle"), Constructor("Box", "+"), Record({"p": TOP})
    for line in itertools.count(step=3):
        decider = Decider()
        decider.inherit(low, middle, Record({"p": BOT}))
        assert not decider.is_subtype(low, box(TOP))
        declare = functools.partial(decider.inherit, middle, box(BOT), members)
        if not is_declaration:
            declare()
        if not interrupted(declare if is_declaration else functools.partial(decider.is_subtype, low, box(A)), line):
            break
        is_declared = decider.is_subtype(middle, members)
        assert decider.is_subtype(low, box(A)) == is_declared and (is_declared or is_declaration)
        assert decider.is_subtype(low, Record({"p": BOT}))
    assert line > 5


ERRORS = [LimitReached("pairs", 5), Unknown("steps", 7), NotContractive("X"), IllFormed("no")]


@pytest.mark.parametrize("error", [*ERRORS, InvalidProof("no")], ids=lambda error: type(error).__name__)
def test_exceptions_survive_pickling(error):
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), copy.args, vars(copy)) == (type(error), error.args, vars(error))
