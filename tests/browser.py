"""Fixtures for every test: `served`, the app on a free loopback port, and `page`, a Chromium tab."""

import os
import shutil
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from time import monotonic, sleep
from urllib.request import ProxyHandler, build_opener

import pytest

ROOT = Path(__file__).parents[1]
PATIENCE_SECONDS = 120  # only a failing test waits this long
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "msedge")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
# Playwright's own way to stop requests also turns the cache off, and each page then loads Streamlit afresh.
LOOPBACK_ONLY = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


def free_port():
    """Left in TIME_WAIT: a server may ask for it, but the system hands it to nobody else while that server starts."""
    with socket.create_server(("127.0.0.1", 0)) as listener, socket.create_connection(listener.getsockname()):
        listener.accept()[0].close()
        return listener.getsockname()[1]


def until(condition, what="the condition"):
    """The condition's first true value."""
    deadline = monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert monotonic() < deadline, f"Gave up waiting for {what}."
        sleep(0.02)
    return value


class Served:
    """`loadline serve` on a data folder. To serve prepared data, close its `Desk` first."""

    def __init__(self, folder, port=None, command=(sys.executable, "-m", "loadline"), cwd=ROOT):
        self.folder, self.port, self.command, self.cwd = folder, port or free_port(), command, cwd
        self.url = f"http://127.0.0.1:{self.port}"
        self._output = folder.with_name(f"{folder.name}-output.txt")

    def __enter__(self):
        options = ["--port", str(self.port), "--data", str(self.folder), "--no-warm"]
        with self._output.open("ab") as output:
            self.process = subprocess.Popen(
                [*self.command, "serve", *options], cwd=self.cwd, stdout=output, stderr=output
            )
        try:
            until(self._answers, "the server")
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(10)
        self.process.kill()
        self.process.wait()

    def restart(self):
        self.__exit__()
        self.__enter__()

    def output(self):
        return self._output.read_text("utf-8", "replace")

    def _answers(self):
        assert self.process.poll() is None, self.output()
        with suppress(OSError), build_opener(ProxyHandler({})).open(f"{self.url}/_stcore/health", timeout=5):
            return True
        return False


@pytest.fixture(autouse=True)
def _own_main_module(monkeypatch):
    """`AppTest` leaves its script as `__main__`, and a later test's `multiprocessing` children would run it."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


@pytest.fixture(autouse=True, scope="session")
def _own_data_folder(tmp_path_factory):
    """No test may touch the data of whoever runs it."""
    os.environ["LOADLINE_DATA"] = str(tmp_path_factory.mktemp("default-data"))


@pytest.fixture
def served(tmp_path):
    with Served(tmp_path / "data") as server:
        yield server


@pytest.fixture(scope="module")
def browser():
    program = os.environ.get("LOADLINE_CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "Chromium is not on the PATH. Install it, or set LOADLINE_CHROMIUM to a Chromium, Chrome or Edge program."
        )
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE_SECONDS * 1000)
    with sync_playwright() as playwright:
        options = [*QUIET, *LOOPBACK_ONLY, "--enable-unsafe-swiftshader"]
        yield playwright.chromium.launch(executable_path=program, args=options)


@pytest.fixture
def page(browser):
    """A request to any other host is not sent, and fails the test."""
    asked = []
    with browser.new_context(viewport={"width": 1440, "height": 1000}) as context:
        context.set_default_timeout(PATIENCE_SECONDS * 1000)
        context.on("request", lambda request: asked.append(request.url))
        yield context.new_page()
    assert not [url for url in asked if url.startswith("http") and not url.startswith("http://127.0.0.1:")]
