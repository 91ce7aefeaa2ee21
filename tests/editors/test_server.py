"""`toylang lsp`, as an editor meets it."""

import asyncio
import json
import re
import subprocess
import sys

import pytest
import pytest_lsp
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from benchmarks.families import program
from tests.support.programs import ENVIRONMENT, TOYLANG, toylang

SERVER = pytest_lsp.ClientServerConfig([*TOYLANG, "lsp", "--stdio"], server_env=ENVIRONMENT)
SCRATCH = "untitled:Untitled-1"
in_a_session = pytest.mark.asyncio(loop_scope="module")


class Editor:
    def __init__(self, client):
        self.client, self.versions = client, {}

    def write(self, uri, text):
        version = self.versions[uri] = self.versions.get(uri, 0) + 1
        self.client.diagnostics.clear()
        if version == 1:
            item = lsp.TextDocumentItem(uri, "toylang", version, text)
            self.client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
        else:
            document = lsp.VersionedTextDocumentIdentifier(uri=uri, version=version)
            changes = [lsp.TextDocumentContentChangeWholeDocument(text)]
            self.client.text_document_did_change(lsp.DidChangeTextDocumentParams(document, changes))

    def close(self, uri):
        del self.versions[uri]
        self.client.diagnostics.clear()
        self.client.text_document_did_close(lsp.DidCloseTextDocumentParams(lsp.TextDocumentIdentifier(uri)))

    async def errors(self, uri):
        async with asyncio.timeout(120):
            while uri not in self.client.diagnostics:
                await asyncio.sleep(0.005)
        return list(self.client.diagnostics[uri])

    async def check(self, uri, text):
        self.write(uri, text)
        return await self.errors(uri)

    def ask(self, method, uri, *place, **more):
        where = {"position": lsp.Position(*place), **more} if place else more
        params = lsp.METHOD_TO_TYPES[f"textDocument/{method}"][2](
            text_document=lsp.TextDocumentIdentifier(uri), **where
        )
        return self.client.protocol.send_request_async(f"textDocument/{method}", params)


def span(line, start, end):
    return lsp.Range(lsp.Position(line, start), lsp.Position(line, end))


@pytest_lsp.fixture(config=SERVER, scope="module", loop_scope="module")
async def client(lsp_client: pytest_lsp.LanguageClient):
    lsp_client.feature(lsp.CLIENT_REGISTER_CAPABILITY)(lambda params: None)
    lsp_client.feature(lsp.WORKSPACE_INLAY_HINT_REFRESH)(lambda params: None)
    await lsp_client.initialize_session(lsp.InitializeParams(pytest_lsp.client_capabilities("visual-studio-code")))
    yield
    await lsp_client.shutdown_session()


@pytest_lsp.fixture(config=SERVER, loop_scope="module")
async def plain_client(lsp_client: pytest_lsp.LanguageClient, tmp_path):
    general = lsp.GeneralClientCapabilities(position_encodings=["utf-8"])
    capabilities = lsp.ClientCapabilities(general=general)
    await lsp_client.initialize_session(lsp.InitializeParams(capabilities, root_uri=tmp_path.as_uri()))
    yield
    await lsp_client.shutdown_session()


@pytest.fixture
def editor(client, tmp_path):
    editor = Editor(client)
    editor.uri = (tmp_path / "a b é.tl").as_uri()
    yield editor
    for uri in list(editor.versions):
        editor.close(uri)
    assert not client.messages


@in_a_session
async def test_errors_come_with_their_notes_and_go_when_mended(editor):
    [error] = await editor.check(editor.uri, "f = lambda r:{a:Nat}. r; r = {a=true};\nf r;")
    assert (error.range, error.severity) == (span(1, 2, 3), lsp.DiagnosticSeverity.Error)
    assert "because:" in error.message
    assert await editor.check(editor.uri, "f = lambda r:{a:Nat}. r;\nf {a=1};") == []


@in_a_session
async def test_nothing_is_run(editor):
    assert await editor.check(editor.uri, 'print "x"; error; fix (lambda n:Nat. n);') == []


@in_a_session
@pytest.mark.parametrize(
    ("before", "line", "column"),
    [('"😀"; ', 0, 6), ("1;\r\n", 1, 0), ("1;\r", 1, 0), ("1;\r\r\n", 2, 0), ("\ufeff", 0, 1), ("1;\u2028\x85", 0, 4)],
)
async def test_places_are_the_protocols(editor, before, line, column):
    [error] = await editor.check(editor.uri, f"{before}x = 1; x; y;")
    assert error.range == span(line, column + 10, column + 11)
    assert (await editor.ask("definition", editor.uri, line, column + 7)).range == span(line, column, column + 1)


@in_a_session
async def test_a_plain_editor_that_counts_bytes(plain_client):
    editor = Editor(plain_client)
    [error] = await editor.check(SCRATCH, '"😀é"; y; class A { field n: Nat; };')
    assert error.range == span(0, 10, 11)
    assert (await editor.ask("hover", SCRATCH, 0, 0)).contents.kind == lsp.MarkupKind.PlainText
    assert [(s.name, s.container_name) for s in await editor.ask("documentSymbol", SCRATCH)] == [
        ("A", None),
        ("n", "A"),
    ]
    editor.close(SCRATCH)
    assert await editor.errors(SCRATCH) == []


@in_a_session
async def test_questions_in_a_document_with_errors_and_no_path(editor):
    uri = "git:/some/where.tl?ref"
    editor.write(uri, "oops +;\nlet id [X] (x: X) = x;\nid true;\nclass A { method m: Nat = 1; };")
    assert "Bool" in (await editor.ask("hover", uri, 2, 4)).contents.value
    assert await editor.ask("definition", uri, 2, 0) == lsp.Location(uri, span(1, 4, 6))
    [hint] = await editor.ask("inlayHint", uri, range=span(2, 0, 8))
    assert (hint.position, hint.label) == (lsp.Position(2, 2), " [Bool]")
    assert not await editor.ask("inlayHint", uri, range=span(1, 0, 8))
    symbols = await editor.ask("documentSymbol", uri)
    assert [(s.name, [member.name for member in s.children]) for s in symbols] == [("id", []), ("A", ["m"])]
    assert await editor.ask("hover", "untitled:never-opened", 0, 0) is None


@in_a_session
@pytest.mark.parametrize(("typed", "labels"), [("r.", {"a", "b"}), ("o#", {"m"})])
async def test_completion_sees_the_latest_edit(editor, typed, labels):
    text = "r = {a=1, b=2}; class A { method m: Nat = 1; }; o = new A {};\n"
    editor.write(editor.uri, text)
    editor.write(editor.uri, text + typed)
    assert {item.label for item in await editor.ask("completion", editor.uri, 1, 2)} == labels


@in_a_session
async def test_an_import_follows_the_unsaved_text_and_then_the_disk(editor, tmp_path):
    library = (tmp_path / "library.tl").as_uri()
    (tmp_path / "library.tl").write_bytes("\ufeffn = 1;\r\n".encode())
    (tmp_path / "middle.tl").write_text('import "library.tl";')
    assert await editor.check(editor.uri, 'import "middle.tl";\nn as Nat;') == []
    assert await editor.ask("definition", editor.uri, 1, 0) == lsp.Location(library, span(0, 0, 1))
    editor.write(library, '"😀"; n = true;')
    assert [error.range.start.line for error in await editor.errors(editor.uri)] == [1]
    assert await editor.ask("definition", editor.uri, 1, 0) == lsp.Location(library, span(0, 6, 7))
    editor.close(library)
    assert await editor.errors(editor.uri) == []


@in_a_session
async def test_a_missing_import_is_tried_again_when_it_is_made(editor, tmp_path):
    assert [error.code for error in await editor.check(editor.uri, 'import "late.tl"; n;')] == ["unreadable"]
    (tmp_path / "late.tl").write_text("n = 1;")
    editor.client.diagnostics.clear()
    made = lsp.FileEvent((tmp_path / "late.tl").as_uri(), lsp.FileChangeType.Created)
    editor.client.workspace_did_change_watched_files(lsp.DidChangeWatchedFilesParams([made]))
    assert await editor.errors(editor.uri) == []


@in_a_session
async def test_an_imported_files_error_is_shown_on_the_import_that_leads_to_it(editor, tmp_path):
    (tmp_path / "good.tl").write_text("1;")
    (tmp_path / "middle.tl").write_text('import "bad.tl";')
    (tmp_path / "bad.tl").write_text('\n"😀"; oops;', encoding="utf-8")
    [error] = await editor.check(editor.uri, 'import "good.tl";\nimport "middle.tl";')
    assert error.range.start.line == 1 and "bad.tl" in error.message and "oops" in error.message
    assert error.related_information[0].location == lsp.Location((tmp_path / "bad.tl").as_uri(), span(1, 6, 10))


@in_a_session
@pytest.mark.parametrize(("path", "code"), [(".", "unreadable"), ("a b é.tl", "circular-import")])
async def test_imports_that_cannot_be_made(editor, path, code):
    assert [error.code for error in await editor.check(editor.uri, f'import "{path}";')] == [code]


@in_a_session
async def test_an_edit_overtakes_a_long_check_and_its_questions(editor):
    editor.write(editor.uri, program(50_000))
    overtaken = asyncio.ensure_future(editor.ask("hover", editor.uri, 0, 0))
    await asyncio.sleep(0)  # so that it is sent
    assert [error.code for error in await editor.check(editor.uri, "oops;")] == ["unknown-name"]
    with pytest.raises(JsonRpcException, match="Content Modified"):
        await overtaken


@in_a_session
async def test_only_a_client_that_declares_them_gets_links_in_errors(plain_client, tmp_path):
    (tmp_path / "bad.tl").write_text("oops;")
    [error] = await Editor(plain_client).check((tmp_path / "main.tl").as_uri(), 'import "bad.tl";')
    assert "bad.tl:1:1" in error.message and error.related_information is None


@in_a_session
async def test_a_misspelt_rule_is_a_warning(editor):
    [warning] = await editor.check(editor.uri, "// rule: tpo\n1;")
    assert (warning.range, warning.severity) == (span(0, 9, 12), lsp.DiagnosticSeverity.Warning)


@in_a_session
@pytest.mark.parametrize(
    ("typed", "labels"), [("lambda x:Nat.", []), ("lambda x.", []), ("1 <", []), ("y = {", []), ("{a=1}.", ["a"])]
)
async def test_a_sign_opens_only_a_list_of_labels(editor, typed, labels):
    editor.write(editor.uri, typed)
    context = lsp.CompletionContext(lsp.CompletionTriggerKind.TriggerCharacter, typed[-1])
    assert [item.label for item in await editor.ask("completion", editor.uri, 0, len(typed), context=context)] == labels


@in_a_session
async def test_a_path_leads_to_its_file(editor, tmp_path):
    (library := tmp_path / "library.tl").write_text("n = 1;")
    editor.write(editor.uri, 'import "library.tl";\nimport "none.tl";\nimport "./library.tl";')
    for line in 0, 2:
        assert await editor.ask("definition", editor.uri, line, 10) == lsp.Location(library.as_uri(), span(0, 0, 0))
    assert await editor.ask("definition", editor.uri, 1, 10) is None
    links = [(link.range, link.target) for link in await editor.ask("documentLink", editor.uri)]
    assert links == [(span(0, 7, 19), library.as_uri()), (span(2, 7, 21), library.as_uri())]


@in_a_session
async def test_the_disk_is_read_again_after_a_save_or_when_a_folder_goes(editor, tmp_path):
    (folder := tmp_path / "parts").mkdir()
    (folder / "library.tl").write_text("n = 1;")
    assert await editor.check(editor.uri, 'import "parts/library.tl"; succ n;') == []
    (folder / "library.tl").write_text("m = 1;")
    editor.client.diagnostics.clear()
    editor.client.text_document_did_save(lsp.DidSaveTextDocumentParams(lsp.TextDocumentIdentifier(editor.uri)))
    assert [error.code for error in await editor.errors(editor.uri)] == ["unknown-name"]
    folder.rename(tmp_path / "elsewhere")
    editor.client.diagnostics.clear()
    gone = lsp.FileEvent(folder.as_uri(), lsp.FileChangeType.Deleted)
    editor.client.workspace_did_change_watched_files(lsp.DidChangeWatchedFilesParams([gone]))
    assert [error.code for error in await editor.errors(editor.uri)] == ["unreadable"]


@in_a_session
async def test_a_quick_fix_is_for_this_file_as_it_is_now(editor, tmp_path):
    def fixes(where, *errors, only=None):
        return editor.ask("codeAction", editor.uri, range=where, context=lsp.CodeActionContext(errors, only))

    (tmp_path / "bad.tl").write_text("size = 1; sise;")
    imported, error = await editor.check(editor.uri, 'import "bad.tl";\r\n"😀"; sise;')
    assert not await fixes(span(0, 0, 16), imported)
    assert not await fixes(error.range, error, only=[lsp.CodeActionKind.Refactor])
    for [fix] in await fixes(span(1, 7, 7)), await fixes(span(1, 0, 0), error):
        [change] = fix.edit.document_changes
        assert (fix.kind, change.text_document.version) == (lsp.CodeActionKind.QuickFix, 1)
        assert list(change.edits) == [lsp.TextEdit(span(1, 6, 10), "size")]
    editor.write(editor.uri, 'import "bad.tl";\r\n"😀"; size;')
    assert not await fixes(error.range, error)


@in_a_session
async def test_references_and_rename_reach_open_files_and_their_neighbours(editor, tmp_path):
    library, unsaved, closed = (tmp_path / f"{name}.tl" for name in ("library", "unsaved", "closed"))
    library.write_bytes('\ufeff"😀"; fit = 1;\r\nfit;\r\n'.encode())
    unsaved.write_text("1;")
    closed.write_text('import "unsaved.tl";\r\nﬁt;', encoding="utf-16", newline="")
    editor.write(unsaved.as_uri(), 'import "library.tl"; fit;')
    editor.write(SCRATCH, f'import "{library}";\nfit;')
    expected = {
        (library.as_uri(), None): [span(0, 6, 9), span(1, 0, 3)],
        (unsaved.as_uri(), 1): [span(0, 21, 24)],
        (closed.as_uri(), None): [span(1, 0, 2)],
        (SCRATCH, 1): [span(1, 0, 3)],
    }
    assert await editor.ask("prepareRename", SCRATCH, 1, 3) == span(1, 0, 3)
    changes = (await editor.ask("rename", SCRATCH, 1, 0, new_name="size")).document_changes
    assert {(c.text_document.uri, c.text_document.version): [e.range for e in c.edits] for c in changes} == expected
    for is_included, count in (True, 5), (False, 4):
        found = await editor.ask("references", SCRATCH, 1, 0, context=lsp.ReferenceContext(is_included))
        assert (len(found), lsp.Location(library.as_uri(), span(0, 6, 9)) in found) == (count, is_included)
    with pytest.raises(JsonRpcException, match="cannot rename: `fit` names a term") as refusal:
        await editor.ask("rename", SCRATCH, 1, 0, new_name="Size")
    assert refusal.value.code == lsp.LSPErrorCodes.RequestFailed


@in_a_session
async def test_a_workspace_is_searched_up_to_a_bound(plain_client, tmp_path):
    editor, library = Editor(plain_client), (tmp_path / "library.tl").as_uri()
    for folder in "deep", ".hidden":
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "user.tl").write_text('import "../library.tl"; n;')
    (tmp_path / "deep/circle").symlink_to(tmp_path)
    (tmp_path / "binary.f").write_bytes(b"\0\xff")
    editor.write(library, "n = 1;\nlambda k:Nat. k;")
    changes = (await editor.ask("rename", library, 0, 0, new_name="m")).changes
    assert set(changes) == {library, (tmp_path / "deep/user.tl").as_uri()}
    for number in range(2000):
        (tmp_path / f"{number}.tl").touch()
    with pytest.raises(JsonRpcException, match="stopped at 2,000 programs"):
        await editor.ask("rename", library, 0, 0, new_name="m")
    assert await editor.ask("references", library, 0, 0, context=lsp.ReferenceContext(True))
    assert "may be missing" in plain_client.messages[0].message
    assert await editor.ask("rename", library, 1, 7, new_name="m")


@in_a_session
async def test_an_edit_to_any_document_overtakes_a_rename(editor, tmp_path):
    (tmp_path / "long.tl").write_text('import "a b é.tl"; unusual;\n' + program(50_000))
    await editor.check(editor.uri, "unusual = 1;")
    overtaken = asyncio.ensure_future(editor.ask("rename", editor.uri, 0, 0, new_name="other"))
    await asyncio.sleep(0)  # so that it is sent
    assert await editor.check(SCRATCH, "1;") == []
    with pytest.raises(JsonRpcException, match="Content Modified"):
        await overtaken


def test_without_the_extra_it_says_what_to_install():
    script = "import sys; sys.modules['pygls'] = None; from lang.cli.main import main; main()"
    done = subprocess.run([sys.executable, "-c", script, "lsp"], env=ENVIRONMENT, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert "toylang-fsub[lsp]" in done.stderr


def exchange(*methods):
    """The exit status, and the error code of each response. A method that ends in `!` is sent as a notification."""
    place = {"textDocument": {"uri": SCRATCH}, "position": {"line": 0, "character": 0}}
    params = {"initialize": {"capabilities": {}}, "textDocument/hover": place, "textDocument/didClose!": place}
    messages = [
        {"jsonrpc": "2.0", "method": method.rstrip("!"), "params": params.get(method)}
        | ({} if method.endswith("!") else {"id": number})
        for number, method in enumerate(methods)
    ]
    done = toylang("lsp", input="".join(f"Content-Length: {len(m)}\r\n\r\n{m}" for m in map(json.dumps, messages)))
    assert done.stderr == ""
    responses = [json.loads(body) for body in re.findall(r"\{.*?(?=Content-Length|\Z)", done.stdout)]
    return done.returncode, [response.get("error", {}).get("code") for response in responses]


@pytest.mark.parametrize(
    ("methods", "status", "codes"),
    [
        ([], 1, []),
        (["exit!"], 1, []),
        (["textDocument/hover", "textDocument/didClose!", "shutdown", "exit!"], 1, [-32002, -32002]),
        (
            ["textDocument/rename", "initialize", "textDocument/rename", "textDocument/didOpen!"],
            1,
            [-32002, None, -32602],
        ),
        (["initialize", "initialize", "exit!"], 1, [None, -32600]),
        (["initialize", "shutdown", "textDocument/hover", "textDocument/didClose!", "exit!"], 0, [None, None, -32600]),
    ],
)
def test_the_lifecycle_is_the_protocols(methods, status, codes):
    assert exchange(*methods) == (status, codes)
