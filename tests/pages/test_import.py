from desk.imports import list_imports
from desk.master_data import kept_tables
from desk.planning import stored_tables
from tests.pages.drawn import open_page, press

HEADERS = "SKU\tQty\tLength\tWidth\tHeight\tUnit weight (kg)\n"


def paste(page, text):
    page.text_area[0].set_value(text)
    press(page, "Read the cells")


def test_two_mornings_of_pasting(desk):
    page = open_page("import")
    paste(page, HEADERS + "A\t2\t120\t80\t95\t400\nB\ttwo\t60\t40\t35\t18")
    assert page.radio[0].value == "cm"
    press(page, "Use these answers")
    assert "1 fault" in page.error[0].value
    assert list_imports(desk) == []
    page.checkbox[0].check().run()
    assert [metric.value for metric in page.metric] == ["1", "2", "800.0 kg", "1.82 m³"]
    press(page, "Import")

    paste(page, HEADERS + "A\t5\t\t\t\t\nC\t1\t50\t50\t50\t9")
    press(page, "Import")
    assert [(row["product"], row["quantity"]) for row in stored_tables(desk)["orders"]] == [
        ("A", 2),
        ("A", 5),
        ("C", 1),
    ]
    assert [row["length_mm"] for row in kept_tables(desk)["products"]] == [1200, 500]

    press(page, "Undo it")
    assert len(stored_tables(desk)["orders"]) == 1
    assert "1 kept" in open_page("master_data").caption[0].value
