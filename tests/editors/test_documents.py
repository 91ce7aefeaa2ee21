"""What the server holds on to."""

import gc
import weakref

import pytest

from lang.lsp.documents import Documents


@pytest.mark.asyncio
async def test_closing_a_document_frees_it():
    documents = Documents(None)
    documents.edit("untitled:a", "x = 1;", 1)
    analysis = await documents.ask("untitled:a", lambda checked: weakref.ref(checked.analysis))
    gc.collect()
    assert analysis()
    documents.close("untitled:a")
    documents.edit("untitled:b", "", 1)
    assert await documents.ask("untitled:b", lambda checked: analysis() is None)
    documents.stop()


@pytest.mark.asyncio
async def test_a_file_that_is_no_longer_imported_is_forgotten(tmp_path):
    documents, main, library = Documents(None), (tmp_path / "main.tl").as_uri(), (tmp_path / "library.tl").as_uri()
    documents.edit(library, "1;", 1)
    for text, importers in [('import "library.tl";', [main]), ('import "library.tl"; 2;', [main]), ("2;", [])]:
        documents.edit(main, text, 1)
        assert await documents.ask(main, lambda checked: len(checked.files)) == len(importers)
        assert documents.changed(library) == importers
    documents.stop()
