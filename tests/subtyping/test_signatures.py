"""`Signature` is held to what Python does with every small call."""

import copy
import itertools
import pickle
import random

import pytest

from subtyping import TOP, Base, Constructor, IllFormed, Signature, is_equal, is_subtype

NUMBER = Base("Number")
WHOLE = Base("Whole", [NUMBER])
CALLS = [(count, names) for count in range(5) for size in range(5) for names in itertools.combinations("abcz", size)]


def parameter_lists():
    for size in range(4):
        for names, defaults in itertools.product(
            itertools.permutations("abc", size), itertools.product(["", "=0"], repeat=size)
        ):
            own = [name + default for name, default in zip(names, defaults, strict=True)]
            for slash, star in itertools.combinations_with_replacement(range(size + 1), 2):
                if list(defaults[:star]) == sorted(defaults[:star]):
                    for rest, more in itertools.product([["*rest"], ["*"] * (star < size)], [[], ["**more"]]):
                        yield ", ".join(own[:slash] + ["/"] * (slash > 0) + own[slash:star] + rest + own[star:] + more)


def bindings(text):
    """For each call that is taken, the place of the parameter that gets each argument.

    The function is called, since some versions of `inspect.Signature.bind` refuse `(a=0, /, **more)` its `a=`.
    """
    names = [piece.strip("*=0") for piece in text.split(", ") if piece.strip("*/")]
    function, taken = eval(f"lambda {text}: [{', '.join(names)}]"), {}
    for count, keywords in CALLS:
        try:
            values = function(*range(1, count + 1), **{name: name for name in keywords})
        except TypeError:
            continue
        groups = [value if isinstance(value, tuple | dict) else [value] for value in values]
        taken[count, keywords] = {argument: i for i, group in enumerate(groups) for argument in group if argument}
    return taken


def test_a_subtype_takes_every_call_that_its_supertype_takes():
    texts = list(parameter_lists())
    small = [text for text in texts if "c" not in text]
    chosen = [(Signature(text), bindings(text)) for text in small + random.Random(0).sample(texts, 250)]
    related = 0
    for (sub, own), (sup, other) in itertools.product(chosen, repeat=2):
        found = sub.align(sup)
        if other.keys() <= own.keys():
            meetings = {(own[call][argument], j) for call in other for argument, j in other[call].items()}
            assert set(found) == meetings | {(len(sub.variances) - 1, len(sup.variances) - 1)}, (sub, sup)
            related += 1
        else:
            assert isinstance(found, str), (sub, sup)
    assert related > 5000


@pytest.mark.parametrize(
    ("sub", "sup", "reason"),
    [
        ("a", "a, b", "takes at most 1 positional argument, and the supertype takes 2"),
        ("", "*rest", "takes no positional arguments, and the supertype takes any number"),
        ("", "**more", "takes any keyword argument"),
        ("a, /", "a", "takes no keyword argument `a`"),
        ("a, **more", "a, /, **more", "`a` twice"),
        ("a", "a=1", "needs `a`, and a call to the supertype may leave it out"),
        ("a, /, **more", "a", "needs argument 1 by position"),
        ("*rest, a", "a", "needs `a` by keyword"),
    ],
)
def test_reasons(sub, sup, reason):
    assert reason in Signature(sub).align(Signature(sup))


def test_parameters_are_contravariant_and_the_result_covariant():
    wide, narrow = Signature("a, b=1")(NUMBER, TOP, WHOLE), Signature("x, /")(WHOLE, NUMBER)
    assert is_subtype(wide, narrow) and not is_subtype(narrow, wide)
    assert not is_subtype(Signature("a")(WHOLE, WHOLE), Signature("a")(NUMBER, WHOLE))
    assert not is_subtype(Signature("")(WHOLE), Constructor("def()", "+")(WHOLE))


def test_unknown_parameters_fit_both_ways():
    known, unknown = Signature("a, *, key")(WHOLE, WHOLE, WHOLE), Signature("...")
    assert is_subtype(known, unknown(NUMBER)) and is_subtype(unknown(WHOLE), known)
    assert not is_subtype(unknown(NUMBER), known)


def test_what_no_caller_sees_makes_no_difference():
    one, other = Signature("a, /, b=1, *rest, **more"), Signature("x,/,b = f(2, 3),*args,**kwargs,")
    assert one == other and hash(one) == hash(other)
    assert is_equal(one(*[TOP] * 5), other(*[TOP] * 5))
    texts = ["a", "b", "a=1", "a, /", "_", "*a", "*, a", "**a", "", "..."]
    assert len(set(map(Signature, texts))) == len(texts)


def test_pickling():
    signature = Signature("a, /, *, key=1")
    for copied in pickle.loads(pickle.dumps(signature)), copy.deepcopy(signature):
        assert copied == signature and copied.align(Signature("a, /")) == [(0, 0), (2, 1)]


@pytest.mark.parametrize("text", ["a b", "a, a", "a=1, b", "*", "a: int", "a: lambda b", "a: 0), (lambda b", "\0"])
def test_bad_text(text):
    with pytest.raises(IllFormed):
        Signature(text)
