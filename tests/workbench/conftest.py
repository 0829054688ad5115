import shutil
import threading
from contextlib import ExitStack

import pytest
from playwright.sync_api import Error, sync_playwright

from marker_compact.workbench.serving import Serving
from workbench.users import Desk, Tab


@pytest.fixture(scope="session")
def chromium():
    """The system's, or else the one that `playwright install chromium` fetched."""
    with sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        except Error as error:
            if shutil.which("chromium"):
                raise
            pytest.skip(f"Chromium is not installed: {error.message.splitlines()[0]}")
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def one_tab(chromium):
    """Opening a page takes longer than most tests do."""
    with chromium.new_context(viewport={"width": 1366, "height": 720}, locale="en-GB") as context:
        yield Tab(context.new_page())


@pytest.fixture
def tab(one_tab):
    one_tab.errors.clear()
    yield one_tab
    one_tab.page.unroute_all()
    assert one_tab.errors == []


@pytest.fixture
def serve():
    """Serves a desk's bench from this process. The next test does not wait for it to close."""
    stack = ExitStack()
    yield lambda desk: stack.enter_context(Serving(desk.bench))
    threading.Thread(target=stack.close).start()


@pytest.fixture
def show(tab, serve, tmp_path):
    """Opens a drawing on the page, and gives the desk behind that."""

    def opened(source=None, name="top.svg"):
        desk = Desk(tmp_path, source, name)
        tab.visit(serve(desk).address)
        return desk

    return opened
