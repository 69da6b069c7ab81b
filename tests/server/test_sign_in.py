"""Sign-in through a mock provider, in Chromium."""

from threading import Thread
from time import time

import httpx
import pytest
from playwright.sync_api import expect

from tests.browser import Served, free_port
from tests.pages.steps import at_rest
from tests.server.provider import CLIENT_ID, CLIENT_SECRET, Provider


@pytest.fixture(scope="module")
def provider():
    with Provider() as started:
        Thread(target=started.serve_forever, daemon=True).start()
        yield started
        started.shutdown()


@pytest.fixture(scope="module")
def server(tmp_path_factory, provider):
    folder, port = tmp_path_factory.mktemp("sign-in"), free_port()
    (folder / "loadline.toml").write_text(f"""
        [server]
        public_url = "http://127.0.0.1:{port}"
        [sign_in]
        metadata_url = "{provider.url}/.well-known/openid-configuration"
        client_id = "{CLIENT_ID}"
        client_secret = "{CLIENT_SECRET}"
        viewers = ["*@firm.invalid"]
        admins = ["ann@firm.invalid"]
    """)
    with Served(folder, port) as started:
        yield started


def sign_in(page, provider, **claims):
    provider.claims = claims
    with page.expect_response(lambda response: "/oauth2callback" in response.url):
        at_rest(page.get_by_role("button", name="Sign in")).click()


def test_a_deep_link_on_a_cold_server_asks_for_sign_in_and_an_admin_then_gets_in(server, provider, page):
    """The first in this file, so that the server has drawn no page yet."""
    page.goto(f"{server.url}/admin")
    expect(page.get_by_role("button", name="Sign in")).to_be_visible()
    expect(page.get_by_text("Backups")).to_have_count(0)
    expect(page.get_by_role("link", name="History")).to_have_count(0)
    sign_in(page, provider, email="Ann@firm.invalid")
    at_rest(page.get_by_role("link", name="Admin")).click()
    at_rest(page.get_by_role("tab", name="Settings")).click()
    expect(page.get_by_text("To change these")).to_be_visible()
    assert CLIENT_SECRET not in page.content()
    at_rest(page.get_by_role("button", name="Sign out")).click()
    expect(page.get_by_role("button", name="Sign in")).to_be_visible()
    log = (server.folder / "logs" / "loadline.log").read_text() + server.output()
    assert "'ann@firm.invalid' opened the app" in log
    assert not [secret for secret in [CLIENT_SECRET, *provider.handed_out] if secret in log]


def test_a_viewer_reaches_neither_admin_nor_import(server, provider, page):
    page.goto(server.url)
    sign_in(page, provider, email="vic@firm.invalid")
    expect(page.get_by_role("link", name="History")).to_be_visible()
    for hidden in ("Admin", "Import"):
        expect(page.get_by_role("link", name=hidden)).to_have_count(0)
    page.goto(f"{server.url}/admin")
    expect(page.get_by_text("Page not found")).to_be_visible()
    expect(page.get_by_text("Backups")).to_have_count(0)


def test_an_old_sign_in_an_unverified_address_and_a_stranger_are_turned_away(server, provider, page):
    page.goto(server.url)
    sign_in(page, provider, email="ann@firm.invalid", iat=int(time()) - 13 * 3600)
    expect(page.get_by_text("Your sign-in has run out")).to_be_visible()
    sign_in(page, provider, email="ann@firm.invalid", email_verified=False)
    expect(page.get_by_text("has not verified")).to_be_visible()
    at_rest(page.get_by_role("button", name="Sign out")).click()
    sign_in(page, provider, email="sam@other.invalid")
    expect(page.get_by_text("has no role here")).to_be_visible()
    expect(page.get_by_role("link", name="History")).to_have_count(0)


def test_with_sign_in_even_the_health_check_and_the_description_need_a_token(server):
    assert {httpx.get(f"{server.url}/api/v1/{path}").status_code for path in ("health", "openapi.json", "runs")} == {
        401
    }
