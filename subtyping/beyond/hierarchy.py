"""A host's classes, and what each inherits. ../inheritance.py checks a declaration."""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import islice
from typing import NamedTuple, TypeAlias, TypeVar

from subtyping.beyond.budget import MAX_INSTANCES
from subtyping.errors import IllFormed, Unknown
from subtyping.rules import shape_of
from subtyping.syntax import types as t
from subtyping.syntax.names import FRESH_MARK
from subtyping.syntax.substitution import substitute, unfold
from subtyping.syntax.types import Applied, Base, Constructor, Fun, Named, Record, Type, Var, nodes
from subtyping.trampoline import Recursion, run

Class: TypeAlias = Constructor | Base
Key: TypeAlias = Class | type[Type]
"""What chooses an ancestor: a class, or `Record` for the members, or `Fun` for a class that can be called."""

_MAY_BE_BEYOND = frozenset(
    {Named, t.Operator, t.Application, t.Forall, t.Exists, Applied, Base, t.Union, t.Intersection, t.Dynamic}
)
CLASSES = (Applied, Base)
_NO_MEMBERS = Record({})
_IN_HAND = (_NO_MEMBERS,)
_Node = TypeVar("_Node")


def key_of(head: Type) -> Key:
    return head.constructor if type(head) is Applied else head if type(head) is Base else type(head)


def class_of(head: Applied | Base) -> Class:
    return head.constructor if isinstance(head, Applied) else head


class Declaration(NamedTuple):
    """A class at its parameters, and its unfolded supertypes."""

    own: Applied | Base
    supertypes: Sequence[Type]

    @property
    def parents(self) -> list[Applied | Base]:
        return [each for each in self.supertypes if isinstance(each, CLASSES)]

    def at(self, head: Type, type_: Type) -> Type:
        """The type with the arguments of `head` for the parameters."""
        if not type_.free or head is self.own:
            return type_
        pairs = zip(self.own.parts(), head.parts(), strict=True)
        return substitute(type_, {each.name: argument for each, argument in pairs if isinstance(each, Var)})


class Lineage(NamedTuple):
    """A class and all that it inherits from, depth first, with their own members; and those that have a rule."""

    classes: Mapping[Class, Sequence[Record]]
    with_rules: Sequence[Class]


class Table:
    """The classes that the host is asked about, once each."""

    def __init__(self, supertypes: Callable[[Applied | Base], Iterable[Type]]) -> None:
        self._supertypes = supertypes
        self._known: dict[Class, Declaration] = {}

    def declaration(self, class_: Class) -> Declaration:
        if (known := self._known.get(class_)) is None:
            own, above = (class_, class_.supertypes) if isinstance(class_, Base) else _bare(class_)
            heads = [supertype_head(own, x) for x in self._supertypes(own)]
            known = self._known[class_] = Declaration(own, _members_first([*above, *heads]))
        return known


class Hierarchy:
    """A declaration makes a new one, so one that is refused or interrupted leaves nothing behind."""

    def __init__(self, table: Table | None = None) -> None:
        self.table = table
        self._declared: dict[Class, Declaration] = {}
        self._heirs: dict[Class, dict[Class, None]] = {}
        self._found: dict[Class, dict[Key, Sequence[Type]]] = {}  # ancestors, at the class's parameters
        self._forget_undeclared()

    def _forget_undeclared(self) -> None:
        self._found_undeclared: dict[Class, dict[Key, Sequence[Type]]] = {}
        self._lineages: dict[Class, Lineage] = {}
        self._grows: dict[Hashable, bool] = {}

    def is_beyond(self, node: Type) -> bool:
        """Whether the paper's algorithm has no rule for this node."""
        if type(node) not in _MAY_BE_BEYOND:
            return False
        if isinstance(node, Named):
            return bool(node.definition.growing)
        if isinstance(node, t.Bounded):
            return isinstance(node.bound, t.Operator)
        return self.inherits(node) if isinstance(node, CLASSES) else True

    def inherits(self, head: Type) -> bool:
        """Whether it may: the host's table is not asked yet."""
        if not (self.table or self._declared) or not isinstance(head, CLASSES):
            return False
        if self.table or class_of(head) in self._declared:
            return True
        return isinstance(head, Base) and any(base in self._declared for base in head.ancestors())

    @property
    def classes(self) -> Collection[Class]:
        """Those that were declared."""
        return self._declared

    def is_inherited(self, class_: Class) -> bool:
        return class_ in self._heirs

    def declaration(self, class_: Class) -> Declaration:
        if self._declared and class_ in self._declared:
            return self._declared[class_]
        return self.table.declaration(class_) if self.table else _bare(class_)

    def lineage(self, class_: Class) -> Lineage:
        """Raises `IllFormed` if the table has a circle above the class."""
        if (known := self._lineages.get(class_)) is None:
            classes: dict[Class, Sequence[Record]] = {}
            with_rules: list[Class] = []
            pending: list[tuple[Class, Sequence[Record] | None]] = [(class_, None)]
            while pending:
                each, records = pending.pop()
                if records is not None:  # all above it is done
                    classes[each] = records
                    if isinstance(each, Constructor) and each.has_own_rule:
                        with_rules.append(each)
                elif (met := classes.get(each)) is not None:
                    if met is _IN_HAND:
                        raise IllFormed(f"`{self.declaration(each).own}` inherits from itself")
                elif each is not class_ and (above := self._lineages.get(each)):
                    classes.update(above.classes)
                    with_rules += above.with_rules
                else:
                    classes[each], supertypes = _IN_HAND, self.declaration(each).supertypes
                    chosen = self._found and self._found.get(each, {}).get(Record)  # when it was declared
                    own = [*chosen, *supertypes] if chosen else supertypes
                    pending.append((each, tuple([x for x in own if type(x) is Record])))
                    pending += [(class_of(x), None) for x in reversed(supertypes) if isinstance(x, CLASSES)]
            known = self._lineages[class_] = Lineage(classes, tuple(dict.fromkeys(with_rules)) if with_rules else ())
        return known

    def fitting(self, head: Type, sup: Type) -> Sequence[Type]:
        """The ancestors, itself included, for which there may be a rule with this supertype."""
        if not isinstance(head, CLASSES):
            return [head]
        class_, key = class_of(head), key_of(sup)
        if isinstance(sup, Base):
            return [sup] if sup in self.lineage(class_).classes else []
        if isinstance(class_, Constructor) and key == class_ and not class_.has_own_rule:
            return [head]
        classes, with_rules = self.lineage(class_)
        if isinstance(sup, Applied) and not with_rules:
            return self._at(head, key) if key in classes else []
        if isinstance(sup, Applied):
            keys = dict.fromkeys([key, *with_rules])
            return [each for key in keys if key in classes for each in self._at(head, key)]
        if isinstance(sup, Record) and self.table:
            return [self._members(head, sup.fields)]
        return self._at(head, key) if key in (Record, Fun) else []

    def _members(self, head: Applied | Base, labels: Iterable[str]) -> Type:
        """Only those that are asked for, as a class may have hundreds. Every class of a table has members, if none."""
        fields, updatable = {}, []
        for label in labels:
            if owner := self._owner(class_of(head), label):
                class_, record = owner
                found = [self.declaration(class_).at(each, record.fields[label]) for each in self._at(head, class_)]
                fields[label] = found[0] if len(found) == 1 or label in record.updatable else t.one_field(found)
                updatable += [label] * (label in record.updatable)
        return Record(fields, updatable) if fields else _NO_MEMBERS

    def _owner(self, heir: Class, label: str) -> tuple[Class, Record] | None:
        """The first class, depth first, that has the member, and has no heir here that has it too."""
        owners = []
        for depth, (class_, records) in enumerate(self.lineage(heir).classes.items()):
            for record in records:
                if label in record.fields:
                    if not depth:
                        return class_, record
                    owners.append((class_, record))
        if len(owners) < 2:
            return owners[0] if owners else None
        hidden = set[Class]()
        for class_, _ in owners:
            if class_ not in hidden:
                hidden.update(islice(self.lineage(class_).classes, 1, None))
        return next(each for each in owners if each[0] not in hidden)

    def ancestors(self, head: Type) -> Iterator[Type]:
        """The type itself, each class before those that it inherits from, and then its members and its signature."""
        if not isinstance(head, CLASSES):
            yield head
            return
        self.lineage(class_of(head))
        found: dict[Class, Type] = {class_of(head): head}
        for class_ in _in_order([class_of(head)], lambda each: map(class_of, self.declaration(each).parents)):
            yield found[class_]
            declaration = self.declaration(class_)
            for parent in declaration.parents:
                found.setdefault(class_of(parent), declaration.at(found[class_], parent))
        yield from filter(None, (self.ancestor(head, key) for key in (Record, Fun)))

    def may_grow(self, head: Type, sup: Type | None = None) -> bool:
        """Whether the ancestors that may fit, or else any, pass on more than the class's arguments themselves."""
        if not (isinstance(head, Applied) and self.inherits(head)):
            return False
        if (key := (head.constructor, sup and shape_of(sup))) not in self._grows:
            own = self.declaration(head.constructor).own
            above = self.fitting(own, sup) if sup else self.ancestors(own)
            self._grows[key] = any(_wraps(each, own) for each in above)
        return self._grows[key]

    def ancestor(self, head: Type, key: Key) -> Type | None:
        if self.table and isinstance(head, CLASSES):
            lineage = self.lineage(class_of(head))
            if key is Record:
                labels = dict.fromkeys(
                    label for own in lineage.classes.values() for each in own for label in each.fields
                )
                return self._members(head, labels) if labels else None
        return next(iter(self._at(head, key)), None)

    def _at(self, head: Type, key: Key) -> Sequence[Type]:
        return run(self._ancestors(head, key)) if (found := self._at_once(head, key)) is None else found

    def _at_once(self, head: Type, key: Key) -> Sequence[Type] | None:
        if not isinstance(head, CLASSES):
            return [head] if type(head) is key else []
        if type(class_ := class_of(head)) is type(key) and class_ == key:
            return [head]
        known = self._known(class_).get(key)
        return known and [self.declaration(class_).at(head, each) for each in known]

    def _known(self, class_: Class) -> dict[Key, Sequence[Type]]:
        is_declared = self._declared and class_ in self._declared
        return (self._found if is_declared else self._found_undeclared).setdefault(class_, {})

    def _ancestors(self, head: Type, key: Key) -> Recursion[Sequence[Type]]:
        assert isinstance(head, CLASSES)
        declaration, is_declared = self.declaration(class_ := class_of(head)), class_ in self._declared
        found: list[Type] = []
        for supertype in declaration.supertypes:
            if not (found and key is Fun and self.table and not isinstance(supertype, Fun)):  # which is hidden
                more = self._at_once(supertype, key)
                found += (yield self._ancestors(supertype, key)) if more is None else more
        known = self._settled(head, key, list(dict.fromkeys(found)), is_declared) if found else ()
        self._known(class_)[key] = known
        return [declaration.at(head, each) for each in known]

    def _settled(self, head: Type, key: Key, found: Sequence[Type], is_declared: bool) -> Sequence[Type]:
        """Only in a table does one ancestor at two arguments count as both."""
        if len(found) > 1 and not (is_declared or self.table):
            raise IllFormed(f"`{head}` inherits both `{found[0]}` and `{found[1]}`, so it must be passed to `inherit`")
        if len(found) > MAX_INSTANCES:
            raise Unknown("instances of one ancestor", MAX_INSTANCES, f"the ancestors of `{head}` keep doubling")
        keeps_all = self.table and not (is_declared and key is Fun)
        return found if keeps_all or len(found) < 2 else [merged(found)]

    def copy(self) -> "Hierarchy":
        copy = Hierarchy(self.table)
        copy._declared, copy._heirs, copy._found = dict(self._declared), dict(self._heirs), dict(self._found)
        return copy

    def extended(self, class_type: Applied | Base, supertypes: Sequence[Type]) -> "Hierarchy":
        """Nothing is checked. The parameters get names that no variable of a question has."""
        class_ = class_of(class_type)
        declaration = self._declared.get(class_)
        if declaration is None:
            fresh = [Var(f"{each}{FRESH_MARK}c{index}") for index, each in enumerate(class_type.parts())]
            own = class_ if isinstance(class_, Base) else class_(*fresh)
            declaration = Declaration(own, _bare(class_).supertypes)
        written = Declaration(class_type, supertypes)
        added = [unfold(written.at(declaration.own, supertype)) for supertype in supertypes]
        extended = self.copy()
        extended._declared[class_] = Declaration(declaration.own, _members_first([*declaration.supertypes, *added]))
        if self.table:
            extended.lineage(class_)
        extended._note_heir(class_)
        extended._forget(class_)
        return extended

    def _note_heir(self, class_: Class) -> None:
        pending = [class_]
        for heir in pending:
            for parent in map(class_of, self.declaration(heir).parents):
                if parent not in self._heirs:  # a `Base` may come with supertypes of its own
                    pending.append(parent)
                self._heirs[parent] = self._heirs.get(parent, {}) | {heir: None}

    def descendants(self, *classes: Class) -> list[Class]:
        """The classes, and all that inherit from them, each after its parents."""
        return _in_order(classes, lambda each: self._heirs.get(each, ()))

    def choose(self, class_: Class, members: Type) -> None:
        """While a declaration is checked: which of several records or signatures the class has."""
        if (present := self.ancestor(self.declaration(class_).own, key_of(members))) != members:
            kept = self._known(class_)
            if self.table and isinstance(members, Record) and isinstance(present, Record):
                # These become the class's own. The rest stay their owners', so that an override can hide them.
                members = merged([_differing(members, present), *kept.get(Record, ())])
            self._forget(class_)
            self._found[class_] = {**kept, key_of(members): [members]}

    def _forget(self, class_: Class) -> None:
        self._forget_undeclared()
        for descendant in self.descendants(class_):
            self._found.pop(descendant, None)


def _bare(class_: Class) -> Declaration:
    if isinstance(class_, Base):
        return Declaration(class_, class_.supertypes)
    return Declaration(class_(*map(_parameter, range(len(class_.variances)))), ())


@cache
def _parameter(index: int) -> Var:
    return Var(f"T{index}{FRESH_MARK}c")


def _members_first(supertypes: Sequence[Type]) -> tuple[Type, ...]:
    """Its own members and signature hide what a class inherits."""
    return tuple(sorted(supertypes, key=lambda each: isinstance(each, CLASSES)) if supertypes[1:] else supertypes)


def supertype_head(class_type: Type, supertype: Type) -> Type:
    if not isinstance(supertype, Type):
        raise TypeError(f"expected a type, not {supertype!r}")
    if not isinstance(head := unfold(supertype), (Applied, Base, Record, Fun, t.Top)):
        raise IllFormed(f"`{class_type}` can inherit from classes, a record and a function, not from `{supertype}`")
    return head


def _wraps(ancestor: Type, own: Type) -> bool:
    """An abbreviation may do so out of sight."""
    fixed = set(ancestor.free).difference(own.free)
    return any(
        not fixed.issuperset(argument.free) and not (isinstance(use, Applied) and argument in own.parts())
        for use in nodes(*ancestor.parts())
        if isinstance(use, Applied | Named | t.Application)
        for argument in use.parts()
    )


def merged(candidates: Sequence[Type]) -> Type:
    """The first; but records hide each other label by label."""
    records = [each for each in candidates if isinstance(each, Record)]
    if len(records) < 2:
        return candidates[0]
    fields: dict[str, Type] = {}
    updatable: set[str] = set()
    for record in records:
        updatable |= record.updatable - fields.keys()
        fields |= {label: member for label, member in record.fields.items() if label not in fields}
    return Record(fields, updatable)


def _differing(record: Record, other: Record) -> Record:
    flipped = record.updatable ^ other.updatable
    fields = {label: x for label, x in record.fields.items() if label in flipped or x != other.fields.get(label)}
    return Record(fields, record.updatable & fields.keys())


def _in_order(starts: Iterable[_Node], following: Callable[[_Node], Iterable[_Node]]) -> list[_Node]:
    """All that `starts` lead to, each before those that it leads to."""
    seen, finished = set(), []

    def visit(some: Iterable[_Node]) -> Recursion[None]:
        for node in reversed(list(some)):
            if node not in seen:
                seen.add(node)
                yield visit(following(node))
                finished.append(node)

    run(visit(starts))
    return finished[::-1]
