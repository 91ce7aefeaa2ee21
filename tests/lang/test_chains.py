"""On a terminal, a chain fills its lines and makes no staircase."""

import pytest

from lang.display.layout import fitted, lay_out, pieces_of


def chain(before, end, after, length=30):
    return "".join(before.replace("N", str(n)) for n in range(length)) + end + after * length


CHAINS = [
    chain("<cons={N, ", "<nil=unit>", "}>"),
    chain('<cons={head={N, "}, "}, tail=', "<nil=unit>", "}>"),
    chain("<s=", "<z=unit>", ">", 60),
    chain("{next=<some=", "<none=unit>", ">, size=1, mt={get=<fun>}}"),
    chain("{fN:Int -> ", "Top", "}"),
    chain("Ref (", "Nat", ")", 60),
    chain("<cons={N, ", "<nil=unit>", "}>")[:300],
]


@pytest.mark.parametrize("width", [40, 80, 120])
@pytest.mark.parametrize("text", CHAINS, ids=range(len(CHAINS)))
def test_a_chain_fills_its_lines(text, width):
    lines = fitted(text, width).split("\n")
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    assert all(len(line) <= width and line == line.rstrip() and not line.startswith(" " * 5) for line in lines)
    assert len(lines) <= 2 * len(text) / width + 2


def test_a_list_breaks_between_its_elements():
    assert fitted(chain("<cons={head=N, tail=", "<nil=unit>", "}>", 4), 40).split("\n") == [
        "<cons={head=0, tail=<cons={head=1,",
        "  tail=<cons={head=2,",
        "  tail=<cons={head=3, tail=<nil=unit>}>}",
        "  >}>}>",
    ]


def test_a_balanced_tree_is_still_indented():
    tree = "<leaf=0>"
    for _ in range(6):
        tree = f"<node={{{tree}, {tree}}}>"
    assert fitted(tree, 80) == lay_out(list(pieces_of(tree)), 80)
