"""Tables of names that files share, so that an import need not copy what it hands on."""

from collections import ChainMap
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

_Trie = dict[Any, Any]  # three levels keyed by parts of a name's hash, and then one keyed by the name


class Names(Mapping[str, Any]):
    """Never changes. Later parts hide earlier ones, and joining two takes only as long as they differ."""

    def __init__(self, *parts: "Names | Iterable[tuple[str, Any]]") -> None:
        self._parts = [part if isinstance(part, Names) else list(part) for part in parts]
        self._trie: _Trie = {}
        for part in self._parts:
            trie: _Trie = part._trie if isinstance(part, Names) else {}
            for binding in () if isinstance(part, Names) else part:
                h = hash(binding[0])
                trie.setdefault(h & 15, {}).setdefault(h & 240, {}).setdefault(h & 3840, {})[binding[0]] = binding
            self._trie = _joined(self._trie, trie, 3)

    def binding(self, name: str) -> tuple[str, Any] | None:
        """The very string that the binder had, and its meaning."""
        h = hash(name)
        leaf: dict[str, tuple[str, Any]] = self._trie.get(h & 15, {}).get(h & 240, {}).get(h & 3840, {})
        return leaf.get(name)

    def __getitem__(self, name: str) -> Any:
        if binding := self.binding(name):
            return binding[1]
        raise KeyError(name)

    def __iter__(self) -> Iterator[str]:
        """In the order in which they were first bound."""
        names, seen, pending = dict[str, Any](), set(), self._parts[::-1]
        while pending:
            if isinstance(part := pending.pop(), list):
                names.update(part)
            elif id(part) not in seen:
                seen.add(id(part))
                pending += reversed(part._parts)
        return iter(names)

    def __len__(self) -> int:
        return sum(sum(map(len, node.values())) for branch in self._trie.values() for node in branch.values())


def _joined(old: _Trie, new: _Trie, levels: int) -> _Trie:
    """Gives `new` itself if it hides all of `old`, so that a later join can pass over it."""
    both = old | new
    for key in old if levels else ():
        if both[key] is not old[key]:
            both[key] = _joined(old[key], new[key], levels - 1)
    return new if both == new else both


class Table(ChainMap[str, Any]):
    """The terms or the types in a file's scope: those bound since its last import, that import's, and the rest."""

    def __init__(self, imported: Names, earlier: Names) -> None:
        self.imported, self.earlier = imported, earlier
        self.maps = [{}, imported, earlier]  # type: ignore[list-item]  # only the first is written to

    def __len__(self) -> int:
        """Quick, at the price that a name may count again where it is hidden."""
        return sum(map(len, self.maps))


def frozen(table: Mapping[str, Any]) -> Names:
    if isinstance(table, Table):
        return Names(table.earlier, table.imported, table.maps[0].items())
    return Names(table.items())
