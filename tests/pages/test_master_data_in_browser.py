from contextlib import closing

from playwright.sync_api import expect

from desk.desk import Desk
from desk.orders.master_data import edit_rows, kept_tables
from tests.browser import Served
from tests.office import ANN
from tests.pages.steps import at_rest, go, press, tick


def type_in_first_row(page, text):
    """In its last column."""
    grid = at_rest(page.get_by_test_id("stDataFrame").locator(".dvn-scroller"))
    grid.dblclick(position={"x": grid.bounding_box()["width"] - 30, "y": 52}, delay=50)
    page.locator("#portal input").fill(text)
    page.keyboard.press("Enter")


def test_unsaved_edits_survive_other_tables_and_pages_and_the_units_a_refresh(page, tmp_path):
    with closing(Desk(tmp_path / "data")) as desk:
        edit_rows(desk, ANN, "products", [], [{"product": code, "weight_kg": 1} for code in ("apple", "pear")])
    with Served(tmp_path / "data") as server:
        page.goto(f"{server.url}/master_data")
        type_in_first_row(page, "7")
        expect(page.get_by_text("1 row of products")).to_be_visible()
        page.get_by_role("textbox", name="Find").fill("pear")
        page.keyboard.press("Enter")
        expect(page.get_by_text("1 of 2 shown")).to_be_visible()
        type_in_first_row(page, "50000")
        expect(page.get_by_text("unusually much")).to_be_visible()
        tick(page, "Sites")
        expect(page.get_by_text("0 rows.")).to_be_visible()
        go(page, "Fleet")
        expect(page.get_by_role("heading", name="Fleet")).to_be_visible()
        go(page, "Master data")
        expect(page.get_by_text("2 rows of products")).to_be_visible()
        expect(page.get_by_role("button", name="Save")).to_be_disabled()
        tick(page, "I have checked: my figures are right")
        press(page, "Save")
        expect(page.get_by_text("Saved products")).to_be_visible()
        tick(page, "US")
        page.wait_for_function("document.cookie.includes('loadline-units=us')")
        page.reload()
        expect(page.get_by_role("radio", name="US", exact=True)).to_be_checked()
    with closing(Desk(tmp_path / "data")) as desk:
        assert [row["weight_kg"] for row in kept_tables(desk)["products"]] == [7, 50000]
