"""A fresh build, served under a sub-path by a host that knows nothing of WebAssembly, and chromium to visit it."""

import shutil
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect, sync_playwright

from editors.playground.build import build

SUB_PATH = "some course/playground"
PATIENCE = 60_000  # milliseconds

expect.set_options(timeout=PATIENCE)


class PlainHost(SimpleHTTPRequestHandler):
    def guess_type(self, path):
        return super().guess_type(path) if path.endswith((".html", ".css", ".js", ".svg", ".txt")) else "text/plain"

    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    root = tmp_path_factory.mktemp("host")
    build(root / SUB_PATH)
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(PlainHost, directory=root)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{SUB_PATH.replace(' ', '%20')}/"
        server.shutdown()


@pytest.fixture(scope="session")
def visitor(site):
    """Gives a page with storage of its own. Neither it nor its workers may ask for anything outside the site."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.exit("These tests need `chromium` on PATH. On Debian: apt-get install chromium", returncode=1)

    @contextmanager
    def visit():
        requests, errors = [], []
        with browser.new_context(viewport={"width": 1280, "height": 800}) as context:
            context.set_default_timeout(PATIENCE)
            context.on("request", lambda request: requests.append(request.url))
            context.on("weberror", lambda error: errors.append(error.error))
            yield context.new_page()
        assert requests
        assert [url for url in requests if not url.startswith((site, "blob:", "data:"))] == []
        assert errors == []

    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=chromium) as browser:
        yield visit
