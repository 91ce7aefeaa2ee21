"""A host's classes: what each inherits from, and the checks that keep subtyping among them free of choices."""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from subtyping.errors import IllFormed
from subtyping.rules import INVARIANT, Rule
from subtyping.syntax.names import FRESH_MARK
from subtyping.syntax.substitution import substitute, unfold
from subtyping.syntax.types import (
    TOP,
    Application,
    Applied,
    Base,
    Bounded,
    Constructor,
    Exists,
    Forall,
    Fun,
    Named,
    Operator,
    Record,
    Type,
    Var,
)
from subtyping.trampoline import Recursion, run
from subtyping.variances import occurrences

Class: TypeAlias = Constructor | Base
Key: TypeAlias = Class | type[Type]
"""What chooses an ancestor: a class, or `Record` for the members, or `Fun` for a class that can be called."""

_MAY_BE_BEYOND = frozenset({Named, Operator, Application, Forall, Exists, Applied, Base})


def key_of(head: Type) -> Key:
    return head.constructor if isinstance(head, Applied) else head if isinstance(head, Base) else type(head)


class Hierarchy:
    """It is never changed, so a declaration that is refused or interrupted leaves nothing behind."""

    def __init__(self, declared: dict[Class, tuple[Type, Sequence[Type]]] | None = None) -> None:
        self._declared = declared or {}  # each class at its parameters, and its supertypes
        self._ancestors: dict[Class, dict[Key, Type]] = {}

    def is_beyond(self, node: Type) -> bool:
        """Whether the paper's algorithm has no rule for this node."""
        if type(node) not in _MAY_BE_BEYOND:
            return False
        if isinstance(node, Named):
            return bool(node.definition.growing)
        if isinstance(node, Bounded):
            return isinstance(node.bound, Operator)
        return self.inherits(node) if isinstance(node, Applied | Base) else True

    def inherits(self, head: Type) -> bool:
        if not self._declared or not isinstance(head, Applied | Base):
            return False
        return any(key_of(each) in self._declared for each in (head.ancestors() if isinstance(head, Base) else [head]))

    def ancestors(self, head: Type) -> Iterator[Type]:
        """The type itself, and then each class before those that it inherits from."""
        yield head
        if isinstance(head, Applied | Base):
            yield from filter(None, (self.ancestor(head, key) for key in run(self._table(head))))

    def ancestor(self, head: Type, key: Key) -> Type | None:
        if key_of(head) == key or not isinstance(head, Applied | Base):
            return head if key_of(head) == key else None
        found = run(self._table(head)).get(key)
        return found and substitute(found, self._arguments(head))

    def _arguments(self, head: Applied | Base) -> dict[str, Type]:
        parameters = self._declared[_class_of(head)][0].parts() if _class_of(head) in self._declared else ()
        return {p.name: argument for p, argument in zip(parameters, head.parts(), strict=False) if isinstance(p, Var)}

    def _supertypes(self, class_: Class) -> list[Type]:
        declared = self._declared[class_][1] if class_ in self._declared else ()
        return [*declared, *(class_.supertypes if isinstance(class_, Base) else ())]

    def _table(self, head: Applied | Base) -> Recursion[dict[Key, Type]]:
        """A class's ancestors, at its parameters. Where there are several for one key, `obligations` sees to it."""
        class_ = _class_of(head)
        if class_ not in self._ancestors:
            table: dict[Key, Type] = {}
            for key, found in (yield from self._inherited(class_)):
                earlier = table.pop(key, found)
                table[key] = _with_members(earlier, found) if key is Record else earlier
            self._ancestors[class_] = table
        return self._ancestors[class_]

    def _inherited(self, class_: Class) -> Recursion[list[tuple[Key, Type]]]:
        """The class's own members and signature come first."""
        supertypes = sorted(map(unfold, self._supertypes(class_)), key=lambda each: isinstance(each, Applied | Base))
        found = []
        for supertype in supertypes:
            found.append((key_of(supertype), supertype))
            if isinstance(supertype, Applied | Base):
                table, arguments = (yield self._table(supertype)), self._arguments(supertype)
                found += [(key, substitute(ancestor, arguments)) for key, ancestor in table.items()]
        return found

    # Declarations

    def extended(self, class_type: Type, supertypes: Sequence[Type], rule: Rule) -> "Hierarchy":
        """Raises `IllFormed` for what can be seen to be wrong without the decider."""
        if not isinstance(class_type, Applied | Base):
            raise IllFormed(f"only a `Base` or an applied `Constructor` can inherit, and `{class_type}` is neither")
        names = [parameter.name for parameter in class_type.parts() if isinstance(parameter, Var)]
        if len(set(names)) < len(class_type.parts()):
            raise IllFormed(f"a class is declared at distinct variables, and `{class_type}` is not")
        for supertype in supertypes:
            self._check_supertype(class_type, names, supertype, rule)
        # The parameters get names that no variable of a question has.
        class_ = _class_of(class_type)
        fresh = {name: Var(f"{name}{FRESH_MARK}c{index}") for index, name in enumerate(names)}
        own, earlier = self._declared.get(class_, (substitute(class_type, fresh), ()))
        renaming = dict(zip(names, own.parts(), strict=True))
        added = [substitute(supertype, renaming) for supertype in supertypes if unfold(supertype) != TOP]
        extended = Hierarchy({**self._declared, class_: (own, [*earlier, *added])})
        extended._ancestors = {c: table for c, table in self._ancestors.items() if c != class_ and class_ not in table}
        return extended

    def _check_supertype(self, class_type: Applied | Base, names: Sequence[str], supertype: Type, rule: Rule) -> None:
        head, class_ = unfold(supertype), _class_of(class_type)
        if not isinstance(head, Applied | Base | Record | Fun) and head != TOP:
            raise IllFormed(f"`{class_type}` can inherit from classes, a record and a function, not from `{supertype}`")
        if self.ancestor(head, class_):
            raise IllFormed(f"`{class_type}` would inherit from itself, through `{supertype}`")
        for name, declared in zip(names, class_.variances if isinstance(class_, Constructor) else (), strict=True):
            if declared is not INVARIANT and (wrong := occurrences(name, supertype, rule) - {declared}):
                raise IllFormed(
                    f"`{name}` is declared {declared.name.lower()} in `{class_type}`,"
                    f" but is {min(wrong).name.lower()} in its supertype `{supertype}`"
                )

    def obligations(self) -> Iterator[tuple[Type, Type, bool, str]]:
        """For the classes that `extended` changed: two types that must be subtypes, or equal, and a complaint."""
        changed = [(class_, own) for class_, (own, _) in self._declared.items() if class_ not in self._ancestors]
        for class_, own in changed:
            assert isinstance(own, Applied | Base)
            table = run(self._table(own))
            for key, found in run(self._inherited(class_)):
                if key is Record or key is Fun:
                    yield table[key], found, False, f"the members of `{own}` must be a subtype of those it inherits"
                else:
                    yield table[key], found, True, f"`{own}` would inherit both `{table[key]}` and `{found}`"


def _class_of(head: Applied | Base) -> Class:
    return head.constructor if isinstance(head, Applied) else head


def _with_members(own: Type, inherited: Type) -> Type:
    """A class's own members hide those that it inherits, label by label."""
    assert isinstance(own, Record) and isinstance(inherited, Record)
    added = {label: member for label, member in inherited.fields.items() if label not in own.fields}
    return Record({**own.fields, **added}, own.updatable | (inherited.updatable & added.keys()))
