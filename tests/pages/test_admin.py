from streamlit.testing.v1 import AppTest

from desk import backups, tokens
from desk.desk import current_desk
from desk.imports import list_imports
from tests.browser import PATIENCE_SECONDS, ROOT
from tests.office import ADMIN, ANN, import_small_day
from tests.pages.drawn import open_page, press


def admin_page(user):
    page = AppTest.from_file(str(ROOT / "pages" / "admin.py"), default_timeout=PATIENCE_SECONDS)
    page.session_state["user"] = user
    return page.run()


def test_the_page_itself_refuses_a_planner(desk):
    page = admin_page(ANN)
    assert "needs the admin role" in page.exception[0].message
    assert not page.tabs


def test_a_token_is_shown_once_and_can_be_revoked(desk):
    page = admin_page(ADMIN)
    page.text_input[0].set_value("erp")
    press(page, "Make a token")
    (secret,) = (code.value for code in page.code if code.value.startswith(tokens.PREFIX))
    assert tokens.holder(desk.folder, secret).role == "planner"
    assert secret not in [code.value for code in page.run().code]
    press(page, "Revoke")
    assert tokens.holder(desk.folder, secret) is None


def test_an_admin_backs_up_and_restores(desk):
    page = admin_page(ADMIN)
    press(page, "Back up now")
    import_small_day(desk)
    page.checkbox[0].check().run()
    press(page, "Restore")
    assert list_imports(current_desk()) == []


def test_after_a_restore_an_open_tab_forgets_the_old_data(desk):
    tab = open_page("today")
    tab.session_state["about_the_old_data"] = 1
    backups.restore(desk, ADMIN, backups.back_up(desk, ADMIN))
    assert not tab.run().exception
    assert "about_the_old_data" not in tab.session_state


def test_the_app_shows_a_refusal_as_plain_text(tmp_path, monkeypatch):
    monkeypatch.setenv("LOADLINE_DATA", str(tmp_path))
    tab = open_page("today")
    current_desk().close()
    (tmp_path / "loadline.toml").write_text('"![x](y)" = 1')
    assert r"\!\[x\]\(y\)" in tab.run().error[0].value
    assert not tab.exception
