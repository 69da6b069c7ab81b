import pytest
from streamlit.testing.v1 import AppTest

from desk.access import User
from desk.desk import current_desk
from desk.imports import list_imports
from desk.master_data import kept_tables
from desk.planning import stored_tables
from tests.browser import PATIENCE_SECONDS, ROOT

HEADERS = "SKU\tQty\tLength\tWidth\tHeight\tUnit weight (kg)\n"


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.setenv("LOADLINE_DATA", str(tmp_path))
    yield current_desk()
    current_desk().close()


def opened(name):
    page = AppTest.from_file(str(ROOT / "pages" / f"{name}.py"), default_timeout=PATIENCE_SECONDS)
    page.session_state["user"] = User("planner", "planner")
    return page.run()


def press(page, label):
    next(button for button in page.button if button.label == label).click().run()
    assert not page.exception


def paste(page, text):
    page.text_area[0].set_value(text)
    press(page, "Read the cells")


def test_two_mornings_of_pasting(desk):
    page = opened("import")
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
    assert "1 kept" in opened("master_data").caption[0].value
