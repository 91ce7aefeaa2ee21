"""The smallest automaton for a tree.

As for a DFA, states are split until those that are left together have successors that are together; a
variable's binder counts as its successor. That alone would confuse binders: in `All X. X -> Rec S. All V.
X -> S` the two quantifiers look alike, and merging them captures X. So quantifiers start apart unless they
have the same *rank*, the length of the longest chain of outer quantifiers that each depends on the next.
A quantifier in which another's variable is free has a higher rank than that other.
"""

from collections.abc import Hashable

from subtyping.paper.automata import Automaton, Bound, Label, State
from subtyping.rules import Shape


def minimal(automaton: Automaton) -> Automaton:
    block = _coarsest_partition(automaton)
    number = {one: index for index, one in enumerate(dict.fromkeys(map(block.__getitem__, automaton.labels)))}
    labels: dict[State, Label] = {}
    transitions: dict[State, list[State]] = {}
    for state, label in automaton.labels.items():
        merged = number[block[state]]
        if merged not in labels:
            labels[merged] = Bound(number[block[label.binder]], label.side) if isinstance(label, Bound) else label
            transitions[merged] = [number[block[successor]] for successor in automaton.transitions[state]]
    return Automaton(0, labels, transitions)


def _coarsest_partition(automaton: Automaton) -> dict[State, int]:
    successors: dict[State, list[State]] = {}
    predecessors: dict[State, list[State]] = {state: [] for state in automaton.labels}
    rank: dict[State, int] = {}
    first_blocks: dict[Hashable, set[State]] = {}
    for state, label in automaton.labels.items():  # breadth first, so an outer binder has its rank already
        look: Hashable = label
        successors[state] = []
        if isinstance(label, Bound):
            look, successors[state] = label.side, [label.binder]
        elif isinstance(label, Shape):
            if label.binds:
                rank[state] = 1 + max((rank[outer] for outer in automaton.open_binders(state)), default=0)
            by_edge = dict(zip(label.edges(), automaton.transitions[state], strict=True))
            look = label.unordered(), rank.get(state)
            successors[state] = [by_edge[edge] for edge in sorted(by_edge)]
        first_blocks.setdefault(look, set()).add(state)
        for successor in successors[state]:
            predecessors[successor].append(state)

    blocks = list(first_blocks.values())
    block = {state: index for index, members in enumerate(blocks) for state in members}
    # Only a state whose successor has just changed block can have to leave its own.
    unsure = set(automaton.labels)
    while unsure:
        groups: dict[int, dict[tuple[int, ...], set[State]]] = {}
        for state in unsure:
            signature = tuple(block[successor] for successor in successors[state])
            groups.setdefault(block[state], {}).setdefault(signature, set()).add(state)
        unsure = set()
        for index, by_signature in groups.items():
            leaving = sorted(by_signature.values(), key=len)
            if sum(map(len, leaving)) == len(blocks[index]):
                leaving.pop()
            for members in leaving:
                blocks[index] -= members
                block.update(dict.fromkeys(members, len(blocks)))
                blocks.append(members)
                unsure.update(predecessor for state in members for predecessor in predecessors[state])
    return block
