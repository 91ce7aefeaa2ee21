"""Unions and intersections. The subtype is a union of *cases*, each an intersection of atoms.

A case fits a union if it fits a member, and an intersection if it fits all, so the supertype needs no normal form.
That of the subtype is exponential, so a union in it is split only when what is at hand does not fit.
"""

from collections.abc import Collection, Container, Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple, Protocol

from subtyping.beyond.budget import COST_OF_A_GOAL, Budget
from subtyping.beyond.context import Context
from subtyping.beyond.hierarchy import CLASSES, Key, Lineage, class_of, key_of
from subtyping.beyond.outcomes import Choice, Goal, Match, Need, Outcome, Part, Split, fails, holds
from subtyping.rules import Mismatch
from subtyping.syntax.kinds import head_variable
from subtyping.syntax.substitution import unfold
from subtyping.syntax.types import (
    Base,
    Bot,
    Combination,
    Dynamic,
    Intersection,
    Record,
    Top,
    Type,
    Union,
    Var,
    one_field,
)

NORMAL_FORMS = "the cases of the unions and intersections"
FEW = 16  # more members than this are looked up by their class


class Line(NamedTuple):
    """A type and its promotions, short of Top; the last of them unfolded; and the variables of an endless circle."""

    promoted: Sequence[Type]
    head: Type
    circle: Container[Var] = ()


class Atoms(Protocol):
    """The rules for all other types."""

    context: Context
    budget: Budget
    explains: bool

    def line(self, sub: Type, before: Sequence[Type] = ()) -> Line: ...
    def along(self, line: Line, goal: Goal, sup: Type, parameters: Container[str]) -> Outcome: ...


class Members:
    """Those of a union or an intersection, and of any of its own kind inside it. `written` has each by its head."""

    def __init__(self, combination: Type) -> None:
        self.written: dict[Type, Type] = {}
        self._by_class: dict[Key | None, list[Type]] = {}
        pending, seen = [combination], set()
        while pending:
            head = unfold(member := pending.pop())
            if type(head) is not type(combination):
                self.written.setdefault(head, member)
            elif id(head) not in seen:
                seen.add(id(head))
                pending += reversed(head.parts())

    def near(self, lineages: Sequence[Lineage]) -> Sequence[Type]:
        """The heads that classes may fit: their ancestors, and all that are no classes."""
        if any(each.with_rules for each in lineages):
            return list(self.written)
        if len(self.written) <= FEW:
            return [
                x for x in self.written if type(x) not in CLASSES or any(key_of(x) in each.classes for each in lineages)
            ]
        if not self._by_class:
            by_class: dict[Key | None, list[Type]] = {}
            for head in self.written:
                by_class.setdefault(key_of(head) if isinstance(head, CLASSES) else None, []).append(head)
            self._by_class = by_class
        keys = dict.fromkeys([*[key for each in lineages for key in each.classes], None])
        return [head for key in keys for head in self._by_class.get(key, ())]


class Case(NamedTuple):
    """The atoms at hand, and the unions that are still to be split. `heads` has all that was met on the way."""

    lines: Sequence[Line] = ()
    forks: Sequence[Line] = ()
    heads: frozenset[Type] = frozenset()
    is_empty: bool = False


class Cases:
    def __init__(self, atoms: Atoms) -> None:
        self._atoms = atoms
        self._members: dict[int, tuple[Members, Type]] = {}  # the node keeps its identity alive
        self._cases: dict[int, tuple[Case, dict[Type, list[Members]], Type]] = {}

    def members(self, combination: Type) -> Members:
        if id(combination) not in self._members:
            self._members[id(combination)] = Members(combination), combination
        return self._members[id(combination)][0]

    def case(self, sub: Type) -> Case:
        if type(sub) in CLASSES:
            return Case([Line([sub], sub)], (), frozenset([sub]))
        if id(sub) not in self._cases:
            case, forks = self._with(Case(), sub, ()), dict[Type, list[Members]]()
            for members in (self.members(fork.head) for fork in case.forks):
                forks.setdefault(next(iter(members.written)), []).append(members)
            self._cases[id(sub)] = case, forks, sub
        return self._cases[id(sub)][0]

    def _with(self, case: Case, conjunct: Type, before: Sequence[Type]) -> Case:
        """A variable brings its bound along, once."""
        lines, forks, heads, is_empty = list(case.lines), list(case.forks), set(case.heads), case.is_empty
        pending, variables = [(conjunct, before)], set[Var | None]()
        while pending:
            conjunct, before = pending.pop()
            if (head := unfold(conjunct)) in heads:
                continue
            if (variable := head_variable(head)) and variable in variables:  # an operator's arguments may grow
                self._atoms.budget.spend(COST_OF_A_GOAL + len(before), NORMAL_FORMS)
            variables.add(variable)
            line = self._atoms.line(conjunct, before)
            is_new = line.head not in heads
            heads.update(map(unfold, line.promoted[len(before) :]))
            is_empty |= isinstance(line.head, Bot | Dynamic)
            lines += [line] * bool(variable or not isinstance(head, Combination))
            if is_new and isinstance(line.head, Union):
                forks.append(line)
            elif is_new and isinstance(line.head, Intersection):
                pending += [(each, line.promoted) for each in reversed(self.members(line.head).written.values())]
        return Case(lines, forks, frozenset(heads), is_empty)

    def match(self, goal: Goal, sup: Type, parameters: Container[str]) -> Outcome:
        """For a subtype that is no union, and a supertype that is no intersection."""
        case = self.case(goal.sub)
        if case.forks:  # one whose members are all among the supertype's needs no splitting
            wanted = self.members(sup).written.keys() if isinstance(sup, Union) else {sup: None}.keys()
            by_first = self._cases[id(goal.sub)][1]
            firsts = wanted if len(wanted) < len(by_first) else [first for first in by_first if first in wanted]
            if any(fork.written.keys() <= wanted for first in firsts for fork in by_first.get(first, ())):
                return Match([goal.sub], sup, sup, [])
        return self._decide(case, goal, sup, parameters, is_whole=True)

    def _decide(self, case: Case, goal: Goal, sup: Type, parameters: Container[str], is_whole: bool) -> Outcome:
        at_hand = self._fit(case, goal, sup, parameters)
        if not case.forks or holds(at_hand):
            return at_hand

        has_atoms = not all(isinstance(line.head, Combination) for line in case.lines)
        is_useless = fails(at_hand) or (self._atoms.explains and not has_atoms)

        def split(fork: Line, others: Sequence[Line]) -> Part:
            rest, members = case._replace(forks=others), self.members(fork.head).written.values()
            parts = (
                (part, self._decide(self._with(rest, member, ()), part, sup, parameters, is_whole=False))
                for member in members
                for part in [goal._replace(sub=member)]
            )
            return goal, Split(fork.promoted, parts, "union")

        def alternatives() -> Iterator[Part]:
            yield from [(goal, at_hand)] * (not is_useless)
            for fork in case.forks if is_whole and len(case.forks) > 1 and not self._atoms.explains else ():
                yield split(fork, ())
            yield split(case.forks[0], case.forks[1:])

        is_only_way = is_whole and is_useless and len(case.forks) == 1
        return next(alternatives())[1] if is_only_way else Choice([goal.sub], alternatives())

    def _fit(self, case: Case, goal: Goal, sup: Type, parameters: Container[str]) -> Outcome:
        """By the atoms at hand."""
        if isinstance(sup, Intersection):
            parts = [(goal._replace(sup=member), head) for head, member in self.members(sup).written.items()]
            return Split([goal.sub], ((x, self._fit(case, x, head, parameters)) for x, head in parts), "intersection")
        written = self.members(sup).written if isinstance(sup, Union) else {sup: goal.sup}
        if case.is_empty or not written.keys().isdisjoint(case.heads):
            return Match([goal.sub], sup, sup, [])
        ways: list[Part] = [
            (goal._replace(sub=line.promoted[-1]), Need(line.promoted))
            for line in case.lines
            if _is_among(line.head, parameters)
        ]
        nested = []
        for head in self._worth_trying(case, sup, written, parameters):
            part = Goal(goal.sub, written[head], goal.rule)
            if isinstance(head, Intersection):
                nested.append((part, head))
                continue
            for way in self._ways(case, part, head, parameters):
                if holds(way[1]):
                    return way[1]
                if self._atoms.explains or not fails(way[1]):
                    ways.append(way)
        if not (ways or nested):  # if none was left out, there is only a circle of variables
            return Match([goal.sub], sup, sup, Mismatch("variables" if self._atoms.explains else "alternatives"))
        if len(ways) == 1 and not nested and isinstance(ways[0][1], Match):
            return ways[0][1]
        return Choice([goal.sub], chain(ways, ((x, self._fit(case, x, head, parameters)) for x, head in nested)))

    def _worth_trying(
        self, case: Case, sup: Type, written: dict[Type, Type], parameters: Container[str]
    ) -> Iterable[Type]:
        """For the solver, those with no unknown come first, then those with a constructor, and a bare one last."""
        heads: Collection[Type] = written
        explains = self._atoms.explains
        if len(heads) > (FEW if explains else 1):
            lineage = self._atoms.context.hierarchy.lineage
            lineages = [lineage(class_of(line.head)) for line in case.lines if isinstance(line.head, CLASSES)]
            near = self.members(sup).near(lineages)
            heads = heads if explains and not any(isinstance(head, Base) for head in near) else near
        if parameters:
            return sorted(heads, key=lambda x: (any(name in parameters for name in x.free), _is_among(x, parameters)))
        return heads

    def _ways(self, case: Case, goal: Goal, sup: Type, parameters: Container[str]) -> Iterator[Part]:
        """How the atoms may fit one atom. Each must do so alone, but for records."""
        if isinstance(sup, Top | Dynamic) or _is_among(sup, parameters):
            yield goal, Need([goal.sub]) if head_variable(sup) else Match([goal.sub], sup, sup, [])
            return
        lines = [
            line
            for line in case.lines
            if not _is_among(line.head, parameters) and not isinstance(line.head, Combination)
        ]
        if isinstance(sup, Record) and len(lines) > 1 and (records := self._records(lines, sup)):
            yield goal, self._by_fields(records, goal, sup, parameters)
            return
        for line in case.lines if head_variable(sup) else lines:
            outcome = self._atoms.along(line, goal, sup, () if head_variable(sup) else parameters)
            yield goal if len(case.lines) == 1 else goal._replace(sub=line.promoted[-1]), outcome

    def _records(self, lines: Sequence[Line], sup: Record) -> list[Record]:
        fitting = self._atoms.context.hierarchy.fitting
        return [each for line in lines for each in fitting(line.head, sup) if isinstance(each, Record)]

    def _by_fields(self, records: Sequence[Record], goal: Goal, sup: Record, parameters: Container[str]) -> Outcome:
        """A field is the intersection of all that have its label. One that must be updatable is any that is."""

        def part(fields: dict[str, Type], updatable: set[str], wanted: Record) -> Part:
            merged = Record(fields, updatable & fields.keys())
            return goal, self._atoms.along(Line([goal.sub, merged], merged), goal, wanted, parameters)

        fields, choices, updatable = {}, {}, {label for record in records for label in record.updatable}
        for label in sup.fields:
            is_fixed = label in sup.updatable and label in updatable
            having = (each for each in records if label in (each.updatable if is_fixed else each.fields))
            found = list(dict.fromkeys(each.fields[label] for each in having))
            if is_fixed and len(found) > 1:
                choices[label] = found
            elif found:
                fields[label] = one_field(found)
        if not choices:
            return part(fields, updatable, sup)[1]
        plain = {label: field for label, field in sup.fields.items() if label not in choices}
        parts = [part(fields, updatable, Record(plain, sup.updatable & plain.keys()))]
        for label, found in choices.items():
            ways = [part({label: each}, {label}, Record({label: sup.fields[label]}, [label])) for each in found]
            parts.append((goal, Choice([goal.sub], iter(ways))))
        return Split([goal.sub], parts, "intersection")


def _is_among(head: Type, parameters: Container[str]) -> bool:
    return bool(parameters) and (variable := head_variable(head)) is not None and variable.name in parameters
