"""The replacements that a template cannot write. Each is a guess, and the likeliest comes first."""

import re
from collections.abc import Iterator
from itertools import dropwhile

from lang.advice.surroundings import Found, blanked, items, pieces

_TYPE_NAMES = {"boolean": "Bool", "integer": "Int", "long": "Int", "number": "Int", "double": "Float"}
_TYPE_NAMES |= {"str": "String", "void": "Unit", "none": "Unit", "any": "Top", "object": "Top"}


def argument(text: str) -> str:
    first, *rest = pieces(text.strip()) or [""]
    return text.strip() if all(piece[0] in ".#" for piece in rest) and first != "-" else f"({text.strip()})"


def type_name(found: Found) -> Iterator[str]:
    yield _TYPE_NAMES.get(found["old"].lower(), found["old"][0].upper() + found["old"][1:])


def term_name(found: Found) -> Iterator[str]:
    yield found["old"][0].lower() + found["old"][1:]


def parameters(found: Found) -> Iterator[str]:
    written = items(found["list"]) or ["_: Unit"] * (not found["head"].startswith("method"))
    yield " ".join([found["head"].rstrip(), *(f"({each})" for each in written)])


def function(found: Found) -> Iterator[str]:
    written = items(found["list"].strip().removeprefix("(").removesuffix(")")) or ["_:Unit"]
    yield " ".join(f"lambda {each}." for each in written) if ":" in found["list"] else f"lambda {' '.join(written)}."


def calls(found: Found) -> Iterator[str]:
    """`a.m(x, y).n()` is `a#m x y |> #n`, unless the labels are those of fields."""
    head, *rest = [piece for piece in pieces(found["whole"]) if blanked(piece).strip()]
    for sign in "#.":
        text, has_arguments = head, False
        for index, piece in enumerate(rest):
            if piece[0] in ".#":
                is_called = rest[index + 1 :] and rest[index + 1][0] in "(["
                text += " |> " * has_arguments + (sign + piece[1:] if is_called and piece[0] == "." else piece)
                has_arguments = False
            elif piece[0] == "[":
                text, has_arguments = f"{text} {piece}", True
            elif given := items(piece[1:-1]) or ["unit"] * (not re.search(r"#[\w']+( \[.*\])?\Z", text)):
                text, has_arguments = " ".join([text, *map(argument, given)]), True
        yield from (text, f"({text})")


def chain(found: Found) -> Iterator[str]:
    """A `|>` before the sends that follow an argument: all of them, the last of each argument, or the very last."""
    written = pieces(found["whole"])
    words = [index for index, piece in enumerate(written) if blanked(piece).strip()]
    head = next((index for index in words if written[0] == "new" and written[index][0] == "{"), 0)
    arguments = list(dropwhile(lambda index: index <= head or written[index][0] in ".#", words))
    sends, fields = ([index for index in arguments if written[index][0] == sign] for sign in "#.")
    last = [index for index in sends if index + 1 not in sends]
    for chosen in filter(None, [sends, last, sends[-1:], sends + fields[-1:]]):
        piped = {index: " " * (index - 1 in words) + "|> " for index in chosen}
        text = "".join(piped.get(index, "") + piece for index, piece in enumerate(written))
        yield from (text, f"({text})")


def fields(found: Found) -> Iterator[str]:
    """Values with their labels, before a `:` or a `=`, or in the order of the class's fields."""
    given = items(found["list"])
    labels = found.fields_of(re.findall(r"[A-Z][\w']*|$", found["head"])[0])
    named = [re.subn(r"\A(#?[\w']+)\s*[:=](?!=)\s*", r"\1 = ", each) for each in given]
    if all(count for _, count in named):
        yield f"{found['head']} {{{', '.join(each for each, _ in named)}}}".lstrip()
    elif len(labels) == len(given):
        values = (each if count else f"{label} = {each}" for label, (each, count) in zip(labels, named, strict=True))
        yield f"{found['head']} {{{', '.join(values)}}}"


def type_arguments(found: Found) -> Iterator[str]:
    inner, count = re.sub(r"\bextends\b", "<:", found["list"]), 1
    while count:
        inner, count = re.subn(r"<(?!:)((?:[^<>]|<:)*)>", lambda nested: _spaced(nested[1]), inner)
    spaced, bracketed = found["head"] + _spaced(inner), f"{found['head']} [{inner}]"
    yield from [bracketed] if found["head"][0].islower() else [spaced, f"({spaced})", bracketed]


def _spaced(arguments: str) -> str:
    return "".join(" " + argument(each) for each in items(arguments))


def enclosed(found: Found) -> Iterator[str]:
    """Parentheses that close before a word that may end the term, or at its end."""
    written = pieces(found["old"])
    ends = [index for index, piece in enumerate(written) if piece in ("|", "in", "then", "else", "of")]
    for end in [len(written), *ends[::-1]]:
        text = "".join(written[:end]).rstrip()
        yield f"({text}){found['old'][len(text) :]}"


def joined_strings(found: Found) -> Iterator[str]:
    yield "".join("++" if piece == "+" else piece for piece in pieces(found["whole"]))
