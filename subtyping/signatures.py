"""Function types with Python's kinds of parameter, as a constructor with its own rule."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from subtyping.errors import IllFormed
from subtyping.syntax.printing import Captioned
from subtyping.syntax.types import Constructor, Variance


class _Parameters(NamedTuple):
    """A parameter list, without what no caller can see. A number is a parameter's place in it."""

    written: tuple[str, ...]  # with `/` and `*`, and `_` for a name that no caller can use
    positional: int  # so many at the start can be given by position
    rest: int | None  # `*rest`
    more: int | None  # `**more`
    named: dict[str, int]  # those that can be given by name
    required: dict[int, str | None]  # those with no default, and their names

    @property
    def most(self) -> float:
        """How many positional arguments a call may have."""
        return self.positional if self.rest is None else math.inf

    def most_beside(self, name: str) -> float:
        """The same, for a call that gives `name` by keyword."""
        place = self.named.get(name, self.positional)
        return place if place < self.positional else self.most

    def at(self, position: int) -> int | None:
        return position if position < self.positional else self.rest

    def called(self, name: str) -> int | None:
        return self.named.get(name, self.more)


class Signature(Captioned):
    """`Signature("a, /, b=..., *rest, key, **more")` takes a type for each parameter, and then one for the result.

    A subtype takes every call that its supertype takes. `Signature("...")` takes only a result: its parameters
    are not known, and fit any.
    """

    __slots__ = ("_parameters", "_text")
    _parameters: _Parameters | None
    _text: str

    def __init__(self, parameters: str) -> None:
        name, variances, parsed = _parse(parameters)
        super().__init__(name, variances)
        object.__setattr__(self, "_parameters", parsed)
        object.__setattr__(self, "_text", parameters)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._text,)

    def __repr__(self) -> str:
        return f"Signature({self._text!r})"

    def captions(self) -> list[str]:
        """As in `(A, /, b: B = ..., *R, key: K, **M) -> T`."""
        captions, text = list[str](), "("
        for position, written in enumerate(self._parameters.written if self._parameters else ["..."]):
            text += ", " * bool(position)
            if written in ("/", "*", "..."):
                text += written
                continue
            name, _, default = written.partition("=")
            is_named = self._parameters and self._parameters.named.get(name) == len(captions)
            captions.append(f"{text}{name}: " if is_named else text + name.removesuffix("_"))
            text = " = ..." * bool(default)
        return [*captions, f"{text}) -> "]

    def align(self, sup: Constructor) -> list[tuple[int, int]] | str | None:
        if not isinstance(sup, Signature):
            return None
        results = len(self.variances) - 1, len(sup.variances) - 1
        own, other = self._parameters, sup._parameters
        if own is None or other is None:
            return [results]
        if self.name == sup.name:
            return [(place, place) for place in range(len(self.variances))]
        # A call to the supertype may also name, through `**more`, what only the subtype has.
        names = other.named if other.more is None else other.named | own.named
        if refusal := next(_refusals(own, other, names), None):
            return refusal
        meetings = [(own.at(i), other.at(i)) for i in range(max(own.positional, other.positional) + 1)]
        meetings += [(own.called(name), other.called(name)) for name in names]
        meetings += [(own.more, other.more), results]
        return [(i, j) for i, j in dict.fromkeys(meetings) if i is not None and j is not None]


def part_of_signature(constructor: str, number: int) -> str | None:
    """What to call a part, from 1, of the constructor of this name, if that is a signature's."""
    if not constructor.startswith("def("):
        return None
    parameters = [each for each in constructor[4:-1].split(", ") if each not in ("", "/", "*", "...")]
    if number > len(parameters):
        return "the result"
    name = parameters[number - 1].removesuffix("=...")
    unnamed = {"_": f"parameter {number}", "*_": "the `*` parameter", "**_": "the `**` parameter"}
    return unnamed.get(name, f"parameter `{name}`")


def _refusals(sub: _Parameters, sup: _Parameters, names: dict[str, int]) -> Iterator[str]:
    """Each way for a call that `sup` takes, with keywords among `names` or new ones, to be refused by `sub`."""
    if sub.most < sup.most:
        taken = f"at most {sub.positional}" if sub.positional else "no"
        wanted = sup.positional if sup.rest is None else "any number"
        plural = "s" * (sub.positional != 1)
        yield f"the subtype takes {taken} positional argument{plural}, and the supertype takes {wanted}"
    if sup.more is not None and sub.more is None:
        yield "the supertype takes any keyword argument, and the subtype does not"
    for name in names:
        if sub.called(name) is None:
            yield f"the subtype takes no keyword argument `{name}`"
        elif sub.most_beside(name) < sup.most_beside(name):
            yield f"a call to the supertype may give the subtype's `{name}` twice, by position and by keyword"
    for place, own_name in sub.required.items():
        by_position = place < sub.positional
        if by_position and sup.required.get(place, "") is None:  # every call has an argument there
            continue
        if own_name is None:
            yield f"the subtype needs argument {place + 1} by position, and a call to the supertype may not give it so"
        elif sup.named.get(own_name) not in sup.required:
            yield f"the subtype needs `{own_name}`, and a call to the supertype may leave it out"
        elif sup.most_beside(own_name) < min(place if by_position else math.inf, sup.most):
            how = f"as argument {place + 1} or by keyword" if by_position else "by keyword"
            yield f"the subtype needs `{own_name}` {how}, and a call to the supertype may not give it so"


@lru_cache(maxsize=4096)
def _parse(text: str) -> tuple[str, tuple[Variance, ...], _Parameters | None]:
    """The name, which is the same for two lists exactly if no caller can tell them apart; and the variances."""
    import ast

    if not isinstance(text, str):
        raise TypeError(f"a Signature is made from the text of a parameter list, and {text!r} is not one")
    if text.strip() == "...":
        return "def(...)", (Variance.COVARIANT,), None
    try:
        function = ast.parse(f"(lambda {text}\n: ...)", mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        raise IllFormed(f"`{text}` is not a list of parameters: {getattr(error, 'msg', error)}") from None
    if not (isinstance(function, ast.Lambda) and isinstance(function.body, ast.Constant)):
        raise IllFormed(f"`{text}` is not a list of parameters")
    found = function.args
    positional = [*found.posonlyargs, *found.args]
    every = [each for each in (*positional, found.vararg, *found.kwonlyargs, found.kwarg) if each]
    places = {each.arg: place for place, each in enumerate(every)}
    if twice := [each.arg for place, each in enumerate(every) if places[each.arg] != place]:
        raise IllFormed(f"`{text}` has two parameters named `{twice[0]}`")
    named = {each.arg: places[each.arg] for each in (*found.args, *found.kwonlyargs)}
    needed = positional[: len(positional) - len(found.defaults)]
    needed += [each for each, default in zip(found.kwonlyargs, found.kw_defaults, strict=True) if default is None]
    required = {places[each.arg]: each.arg if each.arg in named else None for each in needed}

    def spelled(group: list[ast.arg]) -> list[str]:
        return [
            (each.arg if each.arg in named else "_") + "=..." * (places[each.arg] not in required) for each in group
        ]

    written = [*spelled(found.posonlyargs), *["/"] * bool(found.posonlyargs), *spelled(found.args)]
    written += ["*_"] if found.vararg else ["*"] * bool(found.kwonlyargs)
    written += [*spelled(found.kwonlyargs), *["**_"] * bool(found.kwarg)]
    rest, more = (places[each.arg] if each else None for each in (found.vararg, found.kwarg))
    variances = (Variance.CONTRAVARIANT,) * len(every) + (Variance.COVARIANT,)
    parameters = _Parameters(tuple(written), len(positional), rest, more, named, required)
    return f"def({', '.join(written)})", variances, parameters
