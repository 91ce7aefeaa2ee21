"""The checks on a class's declaration, which keep subtyping among classes free of choices."""

from collections.abc import Iterable, Iterator, Sequence

from subtyping.beyond.hierarchy import Class, Declaration, Hierarchy, class_of, key_of, merged, supertype_head
from subtyping.errors import IllFormed
from subtyping.questions import Questions
from subtyping.rules import INVARIANT, Rule
from subtyping.syntax.types import Applied, Base, Constructor, Fun, Record, Type, Var
from subtyping.variances import occurrences


def with_class(
    hierarchy: Hierarchy, class_type: Type, supertypes: Sequence[Type], rule: Rule
) -> tuple[Hierarchy, Class]:
    """Raises `IllFormed` for what can be seen to be wrong without a decider."""
    if not isinstance(class_type, Applied | Base):
        raise IllFormed(f"only a `Base` or an applied `Constructor` can inherit, and `{class_type}` is neither")
    names = [parameter.name for parameter in class_type.parts() if isinstance(parameter, Var)]
    if len(set(names)) < len(class_type.parts()):
        raise IllFormed(f"a class is declared at distinct variables, and `{class_type}` is not")
    class_ = class_of(class_type)
    for supertype in supertypes:
        head = supertype_head(class_type, supertype)
        if _leads_to(hierarchy, head, class_):
            raise IllFormed(f"`{class_type}` would inherit from itself, through `{supertype}`")
        for name, declared in zip(names, class_.variances if isinstance(class_, Constructor) else (), strict=True):
            if declared is not INVARIANT and (wrong := occurrences(name, supertype, rule) - {declared}):
                raise IllFormed(
                    f"`{name}` is declared {declared.name.lower()} in `{class_type}`,"
                    f" but is {min(wrong).name.lower()} in its supertype `{supertype}`"
                )
    return hierarchy.extended(class_type, supertypes), class_


def _leads_to(hierarchy: Hierarchy, head: Type, class_: Class) -> bool:
    if hierarchy.is_inherited(class_):
        return hierarchy.ancestor(head, class_) is not None
    return class_ in (head.ancestors() if isinstance(head, Base) else [key_of(head)])


def require_consistent(decider: Questions, classes: Iterable[Class]) -> None:
    """Raises `IllFormed` if one of the classes, or a descendant, inherits things that disagree."""
    hierarchy = decider.context.hierarchy
    for class_ in hierarchy.descendants(*classes):
        declaration = hierarchy.declaration(class_)
        if len(declaration.supertypes) > 1 and class_ in hierarchy.classes:
            for one, other in _shared_ancestors(hierarchy, declaration):
                if not decider.is_equal(one, other):
                    raise IllFormed(f"`{declaration.own}` would inherit both `{one}` and `{other}`")
            for key in Record, Fun:
                _settle_members(decider, hierarchy, declaration, key)


def _shared_ancestors(hierarchy: Hierarchy, declaration: Declaration) -> Iterator[tuple[Type, Type]]:
    """Where the ways up from two parents first meet. If they agree there, they agree further up."""
    parents = declaration.parents
    for index, parent in enumerate(parents[1:], 1):
        pending: list[Type] = [parent]
        seen = {class_of(parent)}
        for head in pending:
            assert isinstance(head, Applied | Base)
            known = (hierarchy.ancestor(earlier, class_of(head)) for earlier in parents[:index])
            if shared := next(filter(None, known), None):
                yield shared, head
                continue
            above = hierarchy.declaration(class_of(head))
            for each in above.parents:
                if class_of(each) not in seen:
                    seen.add(class_of(each))
                    pending.append(above.at(head, each))


def _settle_members(decider: Questions, hierarchy: Hierarchy, declaration: Declaration, key: type[Type]) -> None:
    """A member is the class's own, or else the least of those that it inherits. It must be below all the others."""
    rivals: dict[str | None, list[tuple[Type, bool]]] = {}
    sources = [(hierarchy.ancestor(each, key), key_of(each) is key) for each in declaration.supertypes]
    if sum(source is not None for source, _ in sources) < 2:
        return
    for source, is_own in sources:
        for label, member in _members(source):
            rivals.setdefault(label, []).append((member, is_own))
    chosen = {}
    for label, members in rivals.items():
        (least, least_is_own), *others = members
        for member, is_own in others:
            if is_own == least_is_own and not decider.is_subtype(least, member):
                least = member if decider.is_subtype(member, least) else least
        chosen[label] = least
    if chosen:
        hierarchy.choose(class_of(declaration.own), merged(list(chosen.values())))
    for label, members in rivals.items():
        for member, _ in members:
            if not decider.is_subtype(chosen[label], member):
                why = decider.counterexample(chosen[label], member)
                raise IllFormed(f"the members of `{declaration.own}` must be a subtype of those it inherits, but {why}")


def _members(source: Type | None) -> Iterator[tuple[str | None, Type]]:
    """A record for each label; a signature has none."""
    if isinstance(source, Record):
        for label, member in source.fields.items():
            yield label, Record({label: member}, source.updatable & {label})
    elif source:
        yield None, source
