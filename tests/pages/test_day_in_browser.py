"""A planner's whole day, in Chromium. A truck takes eight pallets."""

import json
from datetime import date, timedelta
from zipfile import ZipFile

from playwright.sync_api import expect

from sample_data.make import write_tables
from tests.days import EURO, RIGID

PALLET = {"layer_height_mm": 1500, "layer_weight_kg": 500, "max_top_kg": 0}
MORNING = {
    "orders": [{"order": "SO1", "line": "10", "product": "Tiles", "quantity": 20}],
    "products": [{"product": "Tiles"} | PALLET],
    "pallets": [EURO | {"width_mm": 1150, "length_mm": 1400}],
    "fleet": [RIGID | {"count": 3}],
}
LATE = {"orders": [{"order": "SO2", "line": "10", "product": "Tiles", "quantity": 2}]}


def settle(page):
    page.wait_for_selector("[data-testid=stApp][data-test-script-state=notRunning]")


def press(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).filter(visible=True).first.click()


def go(page, name):
    page.get_by_test_id("stSidebarNav").get_by_text(name, exact=True).click()


def figure(page, name):
    return (
        page.get_by_test_id("stMetric").filter(has=page.get_by_text(name, exact=True)).get_by_test_id("stMetricValue")
    )


def choose(page, box, option):
    page.get_by_role("combobox", name=box).click()
    page.get_by_role("option", name=option).first.click()
    page.keyboard.press("Escape")


def upload(page, tables, folder):
    write_tables(tables, folder)
    go(page, "Import")
    page.locator("input[type=file]").first.set_input_files(sorted(folder.iterdir()))
    press(page, "Import")
    expect(page.get_by_role("button", name="Plan these orders")).to_be_visible()


def download(page):
    with page.expect_download() as arriving:
        press(page, "Download all papers")
    return ZipFile(arriving.value.path())


def test_import_plan_lock_plan_again_edit_release_and_find_the_leftovers(served, page, tmp_path):
    page.goto(served.url)
    expect(page.get_by_role("button", name="Try a sample day")).to_be_visible()
    upload(page, MORNING, tmp_path / "morning")
    press(page, "Plan these orders")
    press(page, "Plan")
    expect(figure(page, "Pallets")).to_have_text("20")
    first = json.loads(download(page).read("plan.json"))
    assert [len(load["units"]) for load in first["loads"]].count(8) >= 1
    locked = sorted(first["loads"], key=lambda load: -len(load["units"]))[:2]
    (free,) = (load["truck"] for load in first["loads"] if load not in locked)

    for revision, load in enumerate(locked, 2):
        choose(page, "Locked trucks", load["truck"])
        expect(page.get_by_text(f"Revision {revision}.")).to_be_visible()
        settle(page)

    upload(page, LATE, tmp_path / "late")
    go(page, "Today")
    expect(page.get_by_text("Orders have changed")).to_be_visible()
    go(page, "Plan")
    press(page, "Plan again")
    press(page, "Plan around the changes")
    expect(page.get_by_text(f"Print the papers again for: {free}.")).to_be_visible()

    page.goto(f"{served.url}/truck?run=2&truck={free}")
    press(page, "Axles", "tab")
    expect(page.get_by_test_id("stVegaLiteChart").get_by_text("Front axle").first).to_be_attached()
    press(page, "Edit", "tab")
    page.get_by_text("A line", exact=True).click()
    expect(page.get_by_role("combobox", name="Line")).to_be_visible()
    settle(page)
    choose(page, "Line", "SO2/10")
    settle(page)
    press(page, "Take off")
    expect(page.get_by_text(f"Revision 2: Took line SO2/10 off {free}.")).to_be_visible()

    go(page, "Plan")
    press(page, "Release")
    press(page, "Release this plan")
    expect(page.get_by_text("Released by")).to_be_visible()

    served.restart()
    page.reload()
    expect(page.get_by_text("Released by")).to_be_visible()
    papers = download(page)
    final = json.loads(papers.read("plan.json"))
    assert all(load in final["loads"] for load in locked)
    assert [(left["line"], left["quantity"], left["reason"]) for left in final["left_behind"]] == [
        ("SO2/10", 2, "held")
    ]
    assert {f"trucks/{free}{end}" for end in (".json", ".xlsx", "-dock.pdf", "-driver.pdf")} <= set(papers.namelist())

    page.goto(f"{served.url}/?day={date.today() + timedelta(days=1)}")
    expect(figure(page, "Open lines")).to_have_text("1")
    press(page, "Plan open orders")
    expect(page.get_by_text("1 open line, 2 pieces.")).to_be_visible()
