from datetime import date

import pytest

from desk.admin.access import DeskError, User
from desk.desk import Desk
from desk.orders.imports import import_sample, import_tables, list_imports
from desk.orders.master_data import doubts, edit_rows, forget_map, kept_tables, remember_maps, remembered_maps
from desk.orders.master_draft import TableDraft
from desk.planners import ALL_NAMES
from desk.runs.planning import Scope, stored_tables, within
from desk.runs.setup import set_up
from sheets.formats import open_file
from sheets.intake import examine
from sheets.reading import check_tables
from sheets.records import InputError

PLANNER = User("planner", "planner")


@pytest.fixture
def desk(tmp_path):
    opened = Desk(tmp_path)
    yield opened
    opened.close()


def test_rows_are_added_changed_and_removed(desk):
    edit_rows(desk, PLANNER, "products", [], [{"product": "A", "stock": 1}, {"product": "B"}])
    edit_rows(desk, PLANNER, "products", kept_tables(desk)["products"], [{"product": "A", "stock": "5"}])
    assert kept_tables(desk)["products"] == [{"product": "A", "stock": 5}]
    with pytest.raises(DeskError, match="changed by someone else"):
        edit_rows(desk, PLANNER, "products", [{"product": "A", "stock": 1}], [{"product": "A", "stock": 2}])


def test_typed_rows_get_the_warnings_and_faults_of_an_upload():
    kept = {"products": [{"product": "old", "length_mm": 1}], "sites": [{"site": "North"}]}
    (doubt,) = doubts(kept, "products", [{"product": "A", "length_mm": 1.2}, {"product": "B", "length_mm": 1200}])
    assert (doubt.file, doubt.column) == ("A", "length_mm")
    assert "count as two" in str(*doubts(kept, "sites", [{"site": "NORTH"}]))
    with pytest.raises(InputError, match=r"^A, column weight_kg"):
        doubts(kept, "products", [{"product": "A", "weight_kg": -1}])


def test_a_draft_outlasts_finding_and_other_peoples_changes():
    a, b, c = stored = [{"product": code, "stock": 1} for code in "ABC"]
    draft = TableDraft("products")
    shown = draft.shown(stored, "", 2)
    draft = draft.after(stored, shown, [shown[0] | {"price": 5}, {"product": "D"}])
    shown = draft.shown(stored, "c", 2)
    assert [row["product"] for row in shown] == ["C", "D"]
    draft = draft.after(stored, shown, [shown[0] | {"stock": 2}, shown[1]])

    stored = [a | {"stock": 7}, b, c | {"stock": 9}]
    assert draft.to_save(stored) == (stored, [a | {"stock": 7, "price": 5}, c | {"stock": 2}, {"product": "D"}])
    assert draft.clashes(stored) == ["C: stock has changed to 9 since your edit."]


def test_what_open_orders_use_stays(desk):
    import_tables(desk, PLANNER, "day", check_tables({"orders": [{"product": "A", "quantity": 1}]}), date(2031, 3, 4))
    with pytest.raises(DeskError, match="Still in use"):
        edit_rows(desk, PLANNER, "products", [{"product": "A"}], [])


def test_there_is_one_depot(desk):
    edit_rows(desk, PLANNER, "sites", [], [{"site": "A", "depot": "yes"}])
    with pytest.raises(InputError, match="A is the depot already"):
        edit_rows(desk, PLANNER, "sites", [], [{"site": "B", "depot": "yes"}])


def test_a_mapping_is_remembered_until_it_is_forgotten(desk):
    for content in (b"quantity\n1", b"Qty;Length (cm)\n1;2,5", b"Qty;Length (cm)\n2;3,5"):
        remember_maps(desk, PLANNER, examine(open_file("day.csv", content)))
    ((signature, remembered),) = remembered_maps(desk).items()
    assert remembered.column("length cm").decimal == ","
    forget_map(desk, PLANNER, signature)
    assert remembered_maps(desk) == {}


def test_all_samples_live_in_one_store(desk):
    for name in ALL_NAMES:
        import_sample(desk, PLANNER, name)
    assert import_sample(desk, PLANNER, ALL_NAMES[0]).repeat
    imports, stored = list_imports(desk)[::-1], stored_tables(desk)
    for name, own in zip(ALL_NAMES, imports, strict=True):
        scope = Scope([other.id for other in imports if other != own], vehicles=dict.fromkeys(own.vehicles))
        assert len(set_up(name, within(stored, scope), {}).day.lines) == own.lines > 0


def test_a_sample_is_laid_around_the_offices_own_depot(desk):
    own = {"site": "Yard", "depot": True, "lat": 40.0, "lon": -3.0}
    import_tables(desk, PLANNER, "sites", check_tables({"sites": [own]}), date(2030, 3, 4))
    import_sample(desk, PLANNER, "day")
    sites = stored_tables(desk)["sites"]
    assert [row["site"] for row in sites if row.get("depot")] == ["Yard"]
    assert len(sites) == 12
    assert all(abs(row["lat"] - 40) < 0.5 and abs(row["lon"] + 3) < 0.5 for row in sites)


def test_distances_are_read_as_they_stand_after_two_of_them_change_alike_or_change_places(desk):
    def store(there, back):
        rows = [{"from": "A", "to": "B", "km": 5, "minutes": there}, {"from": "B", "to": "A", "km": 5, "minutes": back}]
        edit_rows(desk, PLANNER, "distances", kept_tables(desk)["distances"], rows)
        return [row["minutes"] for row in kept_tables(desk)["distances"]]

    edit_rows(desk, PLANNER, "sites", [], [{"site": "A"}, {"site": "B"}])
    for minutes in ([10, 10], [12, 12], [12, 15], [15, 12]):
        assert store(*minutes) == minutes
