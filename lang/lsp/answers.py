"""What the analysis says, in the protocol's shapes."""

from collections.abc import Iterator, Sequence

from lsprotocol import types as lsp

from lang.analysis import Symbol
from lang.lsp.documents import Checked
from lang.lsp.workspace import Snapshot

_KINDS = {
    "variable": (lsp.CompletionItemKind.Variable, lsp.SymbolKind.Variable),
    "function": (lsp.CompletionItemKind.Function, lsp.SymbolKind.Function),
    "type": (lsp.CompletionItemKind.Struct, lsp.SymbolKind.Struct),
    "class": (lsp.CompletionItemKind.Class, lsp.SymbolKind.Class),
    "interface": (lsp.CompletionItemKind.Interface, lsp.SymbolKind.Interface),
    "field": (lsp.CompletionItemKind.Field, lsp.SymbolKind.Field),
    "method": (lsp.CompletionItemKind.Method, lsp.SymbolKind.Method),
    "keyword": (lsp.CompletionItemKind.Keyword, lsp.SymbolKind.Key),
}
_OF_NAMES = ("variable", "function", "type", "class", "interface", "keyword")


def hover(checked: Checked, position: lsp.Position, *, as_markdown: bool) -> lsp.Hover | None:
    if not (found := checked.analysis.hover(checked.positions.offset(position))):
        return None
    contents = lsp.MarkupContent(lsp.MarkupKind.PlainText, found.text)
    if as_markdown:
        contents = lsp.MarkupContent(lsp.MarkupKind.Markdown, f"```toylang\n{found.text}\n```")
    return lsp.Hover(contents, checked.positions.range(found.span))


def hints(checked: Checked, within: lsp.Range) -> list[lsp.InlayHint]:
    start, end = checked.positions.offset(within.start), checked.positions.offset(within.end)
    return [
        lsp.InlayHint(checked.positions.position(hint.offset), hint.text, lsp.InlayHintKind.Type)
        for hint in checked.analysis.hints()
        if start <= hint.offset <= end
    ]


def definition(checked: Checked, position: lsp.Position) -> lsp.Location | None:
    if not (place := checked.analysis.definition(checked.positions.offset(position))):
        return None
    uri, positions = checked.file(place.source.name)
    return lsp.Location(uri, positions.range(place.span))


def references(checked: Checked, files: Snapshot, params: lsp.ReferenceParams) -> list[lsp.Location]:
    offset = checked.positions.offset(params.position)
    places = checked.analysis.references(offset, files, with_declaration=params.context.include_declaration)
    return [lsp.Location(file.uri, each) for file, ranges in files.ranges(places) for each in ranges]


def links(checked: Checked) -> list[lsp.DocumentLink]:
    return [
        lsp.DocumentLink(checked.positions.range(file.span), checked.file(file.source.name)[0])
        for file in checked.analysis.imported_files()
    ]


def completions(checked: Checked, position: lsp.Position, *, only_labels: bool) -> list[lsp.CompletionItem]:
    return [
        lsp.CompletionItem(each.label, kind=_KINDS[each.kind][0], detail=each.detail or None)
        for each in checked.analysis.completions(checked.positions.offset(position))
        if not (only_labels and each.kind in _OF_NAMES)
    ]


def outline(checked: Checked) -> list[lsp.DocumentSymbol]:
    def shaped(symbol: Symbol, members: Sequence[lsp.DocumentSymbol] = ()) -> lsp.DocumentSymbol:
        whole, name = checked.positions.range(symbol.span), checked.positions.range(symbol.name_span)
        return lsp.DocumentSymbol(symbol.name, _KINDS[symbol.kind][1], whole, name, children=members)

    return [shaped(symbol, [shaped(member) for member in symbol.children]) for symbol in checked.analysis.outline()]


def flat_outline(checked: Checked) -> list[lsp.SymbolInformation]:
    """For an editor that cannot show members under their class."""

    def flattened(symbol: lsp.DocumentSymbol) -> Iterator[lsp.SymbolInformation]:
        for each in symbol, *(symbol.children or ()):
            place, container = lsp.Location(checked.uri, each.range), None if each is symbol else symbol.name
            yield lsp.SymbolInformation(location=place, name=each.name, kind=each.kind, container_name=container)

    return [each for symbol in outline(checked) for each in flattened(symbol)]
