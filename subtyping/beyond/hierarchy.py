"""A host's classes, and what each inherits. ../inheritance.py checks a declaration."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias, TypeVar

from subtyping.errors import IllFormed
from subtyping.syntax import types as t
from subtyping.syntax.names import FRESH_MARK
from subtyping.syntax.substitution import substitute, unfold
from subtyping.syntax.types import Applied, Base, Constructor, Fun, Named, Record, Type, Var, nodes
from subtyping.trampoline import Recursion, run

Class: TypeAlias = Constructor | Base
Key: TypeAlias = Class | type[Type]
"""What chooses an ancestor: a class, or `Record` for the members, or `Fun` for a class that can be called."""

_MAY_BE_BEYOND = frozenset({Named, t.Operator, t.Application, t.Forall, t.Exists, Applied, Base})
_Node = TypeVar("_Node")


def key_of(head: Type) -> Key:
    return class_of(head) if isinstance(head, Applied | Base) else type(head)


def class_of(head: Applied | Base) -> Class:
    return head.constructor if isinstance(head, Applied) else head


class Declaration(NamedTuple):
    """A class at its parameters, and its unfolded supertypes."""

    own: Applied | Base
    supertypes: Sequence[Type]

    @property
    def parents(self) -> list[Applied | Base]:
        return [each for each in self.supertypes if isinstance(each, Applied | Base)]

    def at(self, head: Type, type_: Type) -> Type:
        """The type with the arguments of `head` for the parameters."""
        pairs = zip(self.own.parts(), head.parts(), strict=True)
        return substitute(type_, {each.name: argument for each, argument in pairs if isinstance(each, Var)})


class Hierarchy:
    """A declaration makes a new one, so one that is refused or interrupted leaves nothing behind."""

    def __init__(self) -> None:
        self._declared: dict[Class, Declaration] = {}
        self._heirs: dict[Class, dict[Class, None]] = {}
        self._found: dict[Class, dict[Key, Type | None]] = {}  # ancestors, at the class's parameters
        self._found_undeclared: dict[Class, dict[Key, Type | None]] = {}
        self._grows: dict[tuple[Class, Key | None], bool] = {}

    def is_beyond(self, node: Type) -> bool:
        """Whether the paper's algorithm has no rule for this node."""
        if type(node) not in _MAY_BE_BEYOND:
            return False
        if isinstance(node, Named):
            return bool(node.definition.growing)
        if isinstance(node, t.Bounded):
            return isinstance(node.bound, t.Operator)
        return self.inherits(node) if isinstance(node, Applied | Base) else True

    def inherits(self, head: Type) -> bool:
        if not self._declared or not isinstance(head, Applied | Base):
            return False
        if class_of(head) in self._declared:
            return True
        return isinstance(head, Base) and any(base in self._declared for base in head.ancestors())

    @property
    def classes(self) -> Collection[Class]:
        """Those that were declared."""
        return self._declared

    def is_inherited(self, class_: Class) -> bool:
        return class_ in self._heirs

    def declaration(self, class_: Class) -> Declaration:
        if class_ in self._declared:
            return self._declared[class_]
        if isinstance(class_, Base):
            return Declaration(class_, class_.supertypes)
        return Declaration(class_(*[Var(f"T{index}") for index in range(len(class_.variances))]), ())

    def ancestors(self, head: Type) -> Iterator[Type]:
        """The type itself, each class before those that it inherits from, and then its members and its signature."""
        if not isinstance(head, Applied | Base):
            yield head
            return
        found: dict[Class, Type] = {class_of(head): head}
        for class_ in _in_order([class_of(head)], lambda each: map(class_of, self.declaration(each).parents)):
            yield found[class_]
            declaration = self.declaration(class_)
            for parent in declaration.parents:
                found.setdefault(class_of(parent), declaration.at(found[class_], parent))
        yield from filter(None, (self.ancestor(head, key) for key in (Record, Fun)))

    def may_grow(self, head: Type, key: Key | None = None) -> bool:
        """Whether an ancestor, or any if no key is given, passes on more than the class's arguments themselves."""
        if not (isinstance(head, Applied) and self.inherits(head)):
            return False
        if (head.constructor, key) not in self._grows:
            own = self.declaration(head.constructor).own
            above = self.ancestors(own) if key is None else filter(None, [self.ancestor(own, key)])
            self._grows[head.constructor, key] = any(_wraps(each, own) for each in above)
        return self._grows[head.constructor, key]

    def ancestor(self, head: Type, key: Key) -> Type | None:
        return run(self._ancestor(head, key))

    def _ancestor(self, head: Type, key: Key) -> Recursion[Type | None]:
        if key_of(head) == key:
            return head
        if not isinstance(head, Applied | Base):
            return None
        class_ = class_of(head)
        declaration, is_declared = self.declaration(class_), class_ in self._declared
        known = (self._found if is_declared else self._found_undeclared).setdefault(class_, {})
        if key not in known:
            candidates = []
            for supertype in declaration.supertypes:
                if candidate := (yield self._ancestor(supertype, key)):
                    candidates.append(candidate)
            if not is_declared and len(set(candidates)) > 1:
                one, other, *_ = dict.fromkeys(candidates)
                raise IllFormed(f"`{head}` inherits both `{one}` and `{other}`, so it must be passed to `inherit`")
            known[key] = merged(candidates) if candidates else None
        found = known[key]
        return found and declaration.at(head, found)

    def copy(self) -> "Hierarchy":
        copy = Hierarchy()
        copy._declared, copy._heirs, copy._found = dict(self._declared), dict(self._heirs), dict(self._found)
        return copy

    def extended(self, class_type: Applied | Base, supertypes: Sequence[Type]) -> "Hierarchy":
        """Nothing is checked. The parameters get names that no variable of a question has."""
        class_ = class_of(class_type)
        declaration = self._declared.get(class_)
        if declaration is None:
            fresh = [Var(f"{each}{FRESH_MARK}c{index}") for index, each in enumerate(class_type.parts())]
            own = class_ if isinstance(class_, Base) else class_(*fresh)
            declaration = Declaration(own, self.declaration(class_).supertypes)
        written = Declaration(class_type, supertypes)
        added = [unfold(written.at(declaration.own, supertype)) for supertype in supertypes]
        # Its own members and signature come first, as they hide what it inherits.
        together = sorted([*declaration.supertypes, *added], key=lambda each: isinstance(each, Applied | Base))

        extended = self.copy()
        extended._declared[class_] = Declaration(declaration.own, together)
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
        if self.ancestor(self.declaration(class_).own, key_of(members)) != members:
            kept = self._found[class_]
            self._forget(class_)
            self._found[class_] = {**kept, key_of(members): members}

    def _forget(self, class_: Class) -> None:
        self._found_undeclared, self._grows = {}, {}
        for descendant in self.descendants(class_):
            self._found.pop(descendant, None)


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
