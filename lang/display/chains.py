"""Finds the chains in a printed value or type: brackets nested deep along one line, as in a list.

Indenting each level of one would make a staircase.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

CLOSER_OF = {"(": ")", "{": "}", "<": ">"}

_SHORTEST = 6  # levels; fewer read well indented
_MOST_OF_IT = 0.6  # more than a branch of a balanced tree takes


def chains(tokens: Sequence[str]) -> Iterator[list[int]]:
    """For each chain, the positions of its opening brackets, from the outside in."""
    ends, children = _brackets(tokens)
    taken: set[int] = set()
    for start in sorted(ends):
        chain, ways_in = [start], set[tuple[str, ...]]()
        while start not in taken and (inner := children[outer := chain[-1]]):
            # Near its end, a list's tail is smaller than its head, but it is still written as the tail was before.
            tails = [child for child in inner if tuple(tokens[child - 1 : child + 1]) in ways_in]
            link = max(inner, key=lambda child: ends[child] - child)
            if tails and len(chain) > 3:
                link = tails[-1]
            elif ends[link] - link < _MOST_OF_IT * (ends[outer] - outer):
                break
            chain.append(link)
            ways_in.add(tuple(tokens[link - 1 : link + 1]))
        if len(chain) >= _SHORTEST:
            taken.update(chain)
            yield chain


def _brackets(tokens: Sequence[str]) -> tuple[dict[int, int], dict[int, list[int]]]:
    """Where each bracket is closed, which in a text that was cut short may be at its end; and those directly in it."""
    ends: dict[int, int] = {}
    children: dict[int, list[int]] = defaultdict(list)
    unclosed: list[int] = []
    for index, token in enumerate(tokens):
        if token in CLOSER_OF:
            if unclosed:
                children[unclosed[-1]].append(index)
            unclosed.append(index)
        elif unclosed and token == CLOSER_OF[tokens[unclosed[-1]]]:
            ends[unclosed.pop()] = index
    return ends | dict.fromkeys(unclosed, len(tokens)), children
