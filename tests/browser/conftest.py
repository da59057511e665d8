import os
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.driver import WAIT_MILLISECONDS, Server, Tab, find_chromium, launch

expect.set_options(timeout=WAIT_MILLISECONDS / 2)


@pytest.fixture(scope="session")
def browser():
    if find_chromium() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("there is no Chromium on PATH")
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One server for all tests that need no other. Each makes its own projects in `server.workspace`."""
    with Server(tmp_path_factory.mktemp("workspace")) as running:
        yield running


@pytest.fixture
def start_server(tmp_path):
    """Starts a server of the test's own. Called again, it serves the same workspace, as after a restart."""
    with ExitStack() as stack:
        yield lambda *flags, **options: stack.enter_context(Server(tmp_path / "workspace", *flags, **options))


@pytest.fixture
def new_tab(browser):
    """Opens tabs on a server. The test fails if one of them shows a failure or turns to another host."""
    tabs = []

    def open_tab(server, **context):
        tabs.append(Tab(browser, server, **context))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.context.close()
    for tab in tabs:
        assert not tab.faults, tab.server.output[-4000:]


@pytest.fixture
def tab(new_tab, server):
    return new_tab(server)
