"""One server and one browser for all the tests of the page. Both stay on loopback."""

import os
import shutil
import signal
import subprocess
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright
from support import COMMAND


@dataclass
class Server:
    process: subprocess.Popen
    address: str
    temporary: Path


@contextmanager
def _serving(temporary):
    process = subprocess.Popen(
        [*COMMAND, "app", "--no-browser"],
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | {"TMPDIR": str(temporary), "MAINTLIB_DEBUG": "1"},
    )
    try:
        yield Server(process, process.stdout.readline().strip(), temporary)
    finally:
        process.send_signal(signal.SIGTERM)
        process.wait(30)


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    with _serving(tmp_path_factory.mktemp("app")) as started:
        yield started


@pytest.fixture
def own_server(tmp_path):
    with _serving(tmp_path) as started:
        yield started


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("Chromium is not installed, so the page was not tried in a browser")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )


@pytest.fixture
def page(browser, server):
    """An empty page in a laptop's small window. It must ask nothing of the network, and log no error."""
    page, troubles = browser.new_page(viewport={"width": 1024, "height": 600}), []
    origin = server.address.split("/?")[0]
    page.set_default_timeout(90_000)
    expect.set_options(timeout=90_000)
    page.on("request", lambda request: request.url.startswith((origin, "data:")) or troubles.append(request.url))
    page.on("pageerror", troubles.append)
    page.on("dialog", troubles.append)
    page.request.post(server.address.replace("/?", "/do/clear?"))
    page.goto(server.address)
    yield page
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth") and not troubles
    page.close()
