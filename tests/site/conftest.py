import os
import shutil
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import pytest
from playwright.sync_api import sync_playwright

BUILD = Path(__file__).parents[2] / "_build"


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_GET(self):
        if self.path == "/favicon.ico":  # asked for by the browser, not by the page
            self.send_response(204)
            self.end_headers()
        else:
            super().do_GET()


@pytest.fixture(scope="session")
def site():
    """The address of the built book, served under a sub-path on this machine."""
    assert (BUILD / "html/index.html").exists(), "Build the book first: make book."
    handler = partial(QuietHandler, directory=BUILD)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/html/"
        server.shutdown()


@pytest.fixture(scope="session")
def browser():
    names = ["chromium", "chromium-browser", "google-chrome"]
    path = os.environ.get("CHROMIUM") or next(
        filter(None, map(shutil.which, names)), ""
    )
    assert path, "Install Chromium, or set CHROMIUM to the path of its program."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def visit(browser, site):
    """Open a page. Any console error, or request to another host, fails the test."""
    context, faults = browser.new_context(), []
    local = (site, BUILD.as_uri())

    def keep_local(route):
        if route.request.url.startswith(local):
            route.continue_()
        else:
            faults.append(f"outside request: {route.request.url}")
            route.abort()

    def open_page(name, *, width=1280, from_folder=False):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 900})
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda m: m.type == "error" and faults.append(m.text))
        page.goto(f"{BUILD.as_uri()}/html/{name}" if from_folder else site + name)
        page.wait_for_url(lambda url: not url.endswith("/index.html"))  # a redirect
        page.evaluate("window.MathJax?.startup?.promise")
        page.evaluate("document.fonts.ready")
        return page

    context.route("**/*", keep_local)
    yield open_page
    context.close()
    assert faults == []
