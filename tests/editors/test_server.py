"""`toylang lsp`, as an editor meets it."""

import asyncio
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
        where = {"position": lsp.Position(*place)} if place else more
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
async def plain_client(lsp_client: pytest_lsp.LanguageClient):
    general = lsp.GeneralClientCapabilities(position_encodings=["utf-8"])
    await lsp_client.initialize_session(lsp.InitializeParams(lsp.ClientCapabilities(general=general)))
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


def test_without_the_extra_it_says_what_to_install():
    script = "import sys; sys.modules['pygls'] = None; from lang.cli.main import main; main()"
    done = subprocess.run([sys.executable, "-c", script, "lsp"], env=ENVIRONMENT, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert "toylang-fsub[lsp]" in done.stderr


@pytest.mark.parametrize(("methods", "status"), [([], 1), (["exit"], 1), (["shutdown", "exit"], 0)])
def test_the_exit_status_is_the_protocols(methods, status):
    bodies = {"shutdown": '{"jsonrpc":"2.0","id":1,"method":"shutdown"}', "exit": '{"jsonrpc":"2.0","method":"exit"}'}
    done = toylang("lsp", input="".join(f"Content-Length: {len(bodies[m])}\r\n\r\n{bodies[m]}" for m in methods))
    assert (done.returncode, done.stderr) == (status, "")
