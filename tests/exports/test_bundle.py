"""The downloads, read back as their readers would."""

import json
import subprocess
import sys
from dataclasses import replace
from datetime import date, datetime
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pytest
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from engine.model.plan import Plan
from engine.model.plan_format import plan_to_json
from exports.bundle import Stamp, day_files, day_zip, truck_files
from exports.names import file_names, sheet_names
from sheets.day import build_day
from sheets.reading import read_input
from tests.days import BODY, RIGID, TODAY, box, box_line, truck
from tests.truck_days import Planned, balance_day, boxes_day, dispatch_day, mixed_day, pallets_day, routes_day

STAMP = Stamp(TODAY, 3, datetime(2026, 3, 2, 6, 45))
ALL = ("json", "xlsx", "pdf")


def papers(day, formats=ALL, stamp=STAMP):
    return day_files(day.checked, plan_to_json(day.plan), stamp, formats)


def pages(data):
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(data)).pages]


def sheets(data):
    book = CalamineWorkbook.from_filelike(BytesIO(data))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


@pytest.fixture(scope="module")
def made():
    return papers(boxes_day())


def test_the_zip_holds_the_day_and_each_trucks_files(made):
    trucks = {f"trucks/rigid-1{ending}" for ending in (".json", ".xlsx", "-dock.pdf", "-driver.pdf")}
    assert set(ZipFile(BytesIO(day_zip(made))).namelist()) == {"plan.json", "plan.xlsx", "backlog.xlsx", *trucks}
    assert made.remarks == []


def test_a_trucks_json_is_its_part_of_the_plan(made):
    [load] = json.loads(made.files["plan.json"])["loads"]
    assert load.items() <= json.loads(made.files["trucks/rigid-1.json"]).items()


def test_the_driver_reads_stops_windows_axles_and_moves_in_three_scripts(made):
    text = " ".join(pages(made.files["trucks/rigid-1-driver.pdf"]))
    move = "Put box 41, 38 kg, on the floor at the left wall, 1.2 m from the doors."
    for words in (
        "Αθήνα",
        "Москва",
        "Straße 5, Łódź",
        "08:00–12:00",
        "Front axle",
        "≤ 7,100",
        "Do not drive on yet",
        move,
    ):
        assert words in text
    assert "987" not in text and "DO NOT" not in text


def test_the_dock_is_told_to_number_the_box_that_will_be_moved(made):
    text = " ".join(pages(made.files["trucks/rigid-1-dock.pdf"]))
    assert "No. 41" in text and "No. 42" not in text
    assert "Block the gaps" in text and "Loaded by" in text


def test_every_page_is_stamped_and_no_tier_is_lost():
    printed = pages(papers(pallets_day(tiers=170), ["pdf"]).files["trucks/body-1-dock.pdf"])
    assert len(printed) > 2
    for number, page in enumerate(printed, 1):
        assert all(s in page for s in ("body-1", "Tue 03 Mar 2026", "Version ", "not released", f"Page {number} of"))
    assert all(f"{n + 1}. TEA{n}: 1 layer of 6" in " ".join(printed) for n in range(170))


def test_letter_paper_and_us_units():
    files = papers(boxes_day(), stamp=Stamp(TODAY, paper="Letter", units="us")).files
    driver = files["trucks/rigid-1-driver.pdf"]
    assert tuple(PdfReader(BytesIO(driver)).pages[0].mediabox[2:]) == (612, 792)
    assert "83.8 lb, on the floor at the left wall, 3 ft 11 in from the doors" in " ".join(pages(driver))
    assert ["Cargo (lb)", 105.8] in sheets(files["trucks/rigid-1.xlsx"])["Truck"]


def test_a_plan_that_breaks_a_rule_says_so_on_both_sheets():
    files = papers(boxes_day(y=2000), ["pdf"]).files
    assert all("DO NOT LOAD OR DRIVE" in pages(files[f"trucks/rigid-1-{kind}.pdf"])[0] for kind in ("dock", "driver"))


def test_characters_that_cannot_be_printed_are_reported():
    made = papers(boxes_day(product="茶 שלום q\u0301"), ["pdf"])
    assert made.remarks == ["rigid-1: its PDFs can't print 茶 (U+8336), and show \ufffd instead."]
    assert "could not be printed" in pages(made.files["trucks/rigid-1-dock.pdf"])[0]
    assert "remarks.txt" in ZipFile(BytesIO(day_zip(made))).namelist()


@pytest.mark.parametrize("text", ["=HYPERLINK(1)", "+1", "-1", "@SUM(1)", "{=1}", "http://example.com", "<r>&</r>"])
def test_users_text_is_never_a_formula_or_a_link(text):
    files = papers(boxes_day(name=text, product=text), ["xlsx"]).files
    for data in (data for name, data in files.items() if name.endswith(".xlsx")):
        archive = ZipFile(BytesIO(data))
        xml = b"".join(archive.read(name) for name in archive.namelist() if "worksheets/sheet" in name)
        assert b"<f" not in xml and b"hyperlink" not in xml
        assert text in {str(cell).strip() for rows in sheets(data).values() for row in rows for cell in row}


def test_the_workbook_has_a_summary_a_sheet_a_truck_and_what_is_left(made):
    book = sheets(made.files["plan.xlsx"])
    assert list(book) == ["Summary", "rigid-1", "Left behind"]
    assert [4, 2, 2] in [row[:3] for row in book["Summary"]]
    assert book["Left behind"][1] == ["=1+1", "SO1", "Kettle", "Αθήνα", 3, 2, "No room", "Add a truck."]


def test_trucks_ids_make_safe_and_distinct_names():
    ids = ["../../etc/x", "a/b", "a\\b", "A_B", "CON", "nul.txt", "..", "Ωμέγα", "x" * 300, "x" * 301]
    assert list(file_names(ids).values()) == [
        *("etc_x", "a_b", "a_b_2", "A_B_3", "CON_", "nul_txt", "truck", "Ωμέγα", "x" * 48, "x" * 46 + "_2")
    ]
    assert list(sheet_names(["summary", "History", "[a]:*?"], ["Summary"]).values()) == ["summary_2", "History_2", "a"]


def test_the_manifest_goes_by_deck_and_the_driver_sees_no_prices():
    files = papers(dispatch_day()).files
    dock, driver = (" ".join(pages(files[f"trucks/t-1-{kind}.pdf"])) for kind in ("dock", "driver"))
    assert "Deck 2: 4.5 of 5 spaces" in dock and "Deck 1: load in this order" in dock
    assert "Stop 2 · B" in driver and "Not assessed: axle loads" in driver and "987" not in driver


def test_routes_gain_times_and_geojson():
    files = papers(routes_day()).files
    assert json.loads(files["routes.geojson"])["type"] == "FeatureCollection"
    assert "06:30" in pages(files["trucks/body-1-driver.pdf"])[0]
    assert "06:30" in sheets(files["trucks/body-1.xlsx"])["Stops"][2]


@pytest.mark.parametrize("make", [boxes_day, pallets_day, dispatch_day, routes_day])
def test_the_backlog_reads_back_as_the_same_lines_a_day_later(make, tmp_path):
    checked = make().checked
    (tmp_path / "orders.xlsx").write_bytes(papers(make(), ["xlsx"]).files["backlog.xlsx"])
    (tmp_path / "pallets.csv").write_text("pallet,length_mm,width_mm\neuro,1200,800\n")
    tomorrow = build_day(read_input(tmp_path, None).tables, date(2026, 3, 3))
    assert len(tomorrow.lines) == len(checked.plan.left_behind)
    for left in checked.plan.left_behind:
        old, new = checked.day.lines[left.line], tomorrow.lines[left.line]
        assert (new.quantity, new.order, new.due) == (left.quantity, old.order, old.due and old.due - 1)
        assert replace(new.product, pallet=old.product.pallet) == old.product
        assert tomorrow.sites.get(new.site) == checked.day.sites.get(old.site)


def test_a_balanced_load_tells_the_dock_what_to_change():
    text = " ".join(pages(papers(balance_day(), ["pdf"]).files["trucks/body-1-dock.pdf"]))
    assert "Remove 1 box for another truck" in text
    assert "Put box U2, 10 kg, on the floor at the right wall, 1 m from the doors." in text


def test_a_leg_on_which_nothing_has_weight_is_not_assessed():
    day = boxes_day()
    tables = day.tables | {"fleet": [RIGID | {"cg_max_mm": 5000}]}
    tables["orders"][1]["weight_kg"] = 0
    text = " ".join(pages(papers(day._replace(tables=tables), ["pdf"]).files["trucks/rigid-1-driver.pdf"]))
    assert "1.5 m ≤ 5 m" in text and "4,040 –" in text


def test_one_trucks_files_and_a_plan_without_trucks():
    checked = boxes_day().checked
    assert list(truck_files(checked, plan_to_json(checked.plan), STAMP, "rigid-1", ["json"]).files) == ["rigid-1.json"]
    assert list(papers(Planned({"fleet": [BODY]}, Plan("boxes"))).files) == ["plan.json", "plan.xlsx"]


def test_json_alone_imports_no_heavy_library():
    script = "import sys, exports.bundle; print(*sys.modules)"
    root = Path(__file__).parents[2]
    imported = subprocess.run([sys.executable, "-c", script], cwd=root, capture_output=True, text=True, check=True)
    assert not {"fpdf", "fontTools", "xlsxwriter", "altair", "pandas", "pydeck", "numba"} & set(imported.stdout.split())


def test_a_routed_truck_of_pallets_and_loose_boxes_prints_each_as_what_it_is():
    checked = mixed_day()
    files = day_files(checked, plan_to_json(checked.plan), STAMP, ALL).files
    dock, driver = (" ".join(pages(files[f"trucks/body-1-{kind}.pdf"])) for kind in ("dock", "driver"))
    assert all(words in dock for words in ("Build the pallets", "Pallet P1: 12 × TEA", "2 × URN"))
    assert "Leave the depot" in driver and "P1" in driver
    book = sheets(files["trucks/body-1.xlsx"])
    assert (
        ["Pallets", 1] in book["Truck"] and ["Boxes", 2] in book["Truck"] and ["Distance (km)", 61.9] in book["Truck"]
    )
    head, tea, urn = sheets(files["backlog.xlsx"])["orders"]
    assert (tea[head.index("per_layer")], urn[head.index("per_layer")]) == (6, "")


def test_rules_that_were_not_assessed_are_named_on_both_sheets():
    files = papers(boxes_day(), ["pdf"]).files
    for kind in ("dock", "driver"):
        assert "time windows" in pages(files[f"trucks/rigid-1-{kind}.pdf"])[0].partition("Not assessed:")[2]


def test_the_dock_sheet_lists_every_finished_pallet_with_its_goods_and_what_it_stands_on():
    size = (1200, 800, 900)
    line = box_line("a", 3, size, kg=300, product="SOUP", order="PO7", ready_made=True, max_top_kg=400)
    corners = {"1": (0, 0, 0), "2": (0, 800, 0), "3": (0, 0, 900)}
    load = truck(*(box(name, "a", *corner, size=size) for name, corner in corners.items()))
    day = Planned({"orders": [line], "fleet": [BODY]}, Plan("boxes", (load,)))
    text = " ".join(pages(papers(day, ["pdf"]).files["trucks/body-1-dock.pdf"]))
    assert "1 SOUP, PO7 against it at the left wall short side 300 kg" in text
    assert "2 SOUP, PO7 against it 40 cm from the right wall short side 300 kg" in text
    assert "3 SOUP, PO7 against it at the left wall on 1 short side 300 kg" in text
