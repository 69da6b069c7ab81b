import pytest

from desk.orders.imports import import_sample, import_tables
from desk.planners.table import PLANNERS
from desk.plans import plans
from desk.runs import planning, runs
from desk.runs.solving import Request
from engine.edits import Pick, TakeOff
from pages.parts import plan_rules, settings_form
from sheets.reading import check_tables
from storage import runs as stored_runs
from tests.days import BODY, EURO, RIGID, SEMI, TODAY, box_line
from tests.office import ANN, BOB
from tests.pages.drawn import DATED, labelled, open_page, plan_tables, press, store_plan
from tests.truck_days import boxes_day

CUBE = (1000, 1000, 1000)
SMALL = {"vehicle": "small", "cost": 100, "length_mm": 2400, "width_mm": 1000, "height_mm": 1000}
LARGE = SMALL | {"vehicle": "large", "cost": 150, "length_mm": 5000}
DAY = {"orders": [box_line("a", 3, CUBE, product="cube", order="SO1")], "fleet": [SMALL, LARGE]}


def headline(page):
    return page.markdown[0].value.replace("\\", "")


def test_the_form_says_what_it_will_do_and_runs_the_whole_day(desk):
    import_tables(desk, ANN, "orders", check_tables(DAY), TODAY)
    page = open_page("plan")
    assert headline(page) == "#### Load 3 loose pieces."
    assert labelled(page.selectbox, "Unloading").options == [
        "Nothing in the way",
        "In the way, at a price",
        "Pack first",
    ]
    labelled(page.number_input, "Time limit (s)").set_value(0)
    shown = {metric.label: metric.value for metric in press(page, "Plan").metric}
    assert (shown["Cost"], shown["Trucks"]) == ("150", "1")
    assert runs.get(desk, 1).planner == "day"


def test_a_narrow_window_has_the_trucks_main_figures_and_room_for_a_remedy(desk, monkeypatch):
    monkeypatch.setattr("pages.parts.plan_trucks.room", lambda name, usual: 550)
    run = str(store_plan(desk, boxes_day()))
    trucks = open_page("plan", run=run).dataframe[0].value
    assert list(trucks) == ["Truck", "Boxes", "Weight used (%)", "Space used (%)", "Checks"]
    [left] = open_page("plan", {"plan-tab": "Left behind"}, run=run).table[0].value.to_numpy()
    assert [cell.replace("\\", "") for cell in left] == ["=1+1, for Αθήνα", "2 of 3 × Kettle", "No room. Add a truck."]


def test_a_plan_that_was_stopped_says_so_without_a_warning(desk):
    page = open_page("plan", run=str(store_plan(desk, boxes_day(), "cancelled")))
    assert not any("search" in warning.value for warning in page.warning)
    assert any(caption.value.startswith("The search was stopped") for caption in page.caption)


def test_a_colleagues_run_says_who_can_stop_it(desk, monkeypatch):
    monkeypatch.setattr("app.signed_in_user", lambda desk: BOB)
    with desk.db.write() as cursor:
        run = stored_runs.add(cursor, Request("day", DAY, DATED).to_json(), "queued", ANN.name, None, None)
    page = open_page("plan", run=str(run))
    assert labelled(page.button, "Stop").disabled
    assert "Only ann, who started this run, or an admin can stop it." in [caption.value for caption in page.caption]


def test_the_form_says_what_limits_a_vehicle_that_has_no_payload(desk):
    import_tables(desk, ANN, "orders", check_tables(DAY | {"fleet": [SEMI]}), TODAY)
    assert list(open_page("plan").dataframe[0].value["Payload (kg)"]) == ["by gross limit"]


def test_the_form_asks_once_for_the_hours_of_a_depot_that_has_none(desk):
    sites = [{"site": "D", "depot": "yes", "x_km": 0, "y_km": 0}, {"site": "A", "x_km": 5, "y_km": 0}]
    day = {"orders": [box_line("a", site="A")], "fleet": [BODY], "sites": sites}
    import_tables(desk, ANN, "orders", check_tables(day), TODAY)
    page = open_page("plan")
    assert len(page.time_input) == 2
    labelled(page.number_input, "Time limit (s)").set_value(0)
    page = press(page, "Plan")
    assert plans.open_plan(desk, 1).checked.plan.loads[0].times.depart >= 6 * 60
    assert not press(page, "New plan").time_input


def test_the_form_says_once_what_many_lines_lack(desk):
    lines = [{"line": str(n), "quantity": 1, "length_mm": 9, "width_mm": 9, "height_mm": 9} for n in range(3)]
    import_tables(desk, ANN, "orders", check_tables({"orders": lines, "fleet": [BODY]}), TODAY)
    warning = open_page("plan").warning[0].value
    assert "The same goes for 2 other rows" in warning
    assert "weight\\_kg" not in warning


def test_a_sample_neither_joins_nor_routes_the_offices_own_orders(desk):
    import_sample(desk, ANN, "day")
    assert "from Depot to 11 sites" in headline(open_page("plan"))
    import_tables(desk, ANN, "orders", check_tables(DAY), TODAY)
    assert headline(open_page("plan")) == "#### Load 3 loose pieces."


def test_an_uploaded_load_leads_to_balance(desk):
    import_sample(desk, ANN, "balance")
    page = press(open_page("plan"), "Balance this load")
    assert page.title[0].value == "Balance"
    assert not labelled(page.button, "Balance").disabled


def test_every_setting_has_a_group_and_every_choice_has_words():
    grouped = {name for names in plan_rules.GROUPS.values() for name in names}
    assert set(PLANNERS["day"].settings.model_fields) - grouped == {"room_for"}
    for planner in PLANNERS.values():
        for name, field in planner.settings.model_json_schema()["properties"].items():
            assert set(field.get("anyOf", [field])[0].get("enum", ())) == set(settings_form.CHOICES.get(name, ())), name


def test_other_mixes_are_costed_and_the_room_left_is_counted(desk):
    plan_tables(desk, "day", DAY)
    tab = {"plan-tab": "Which vehicles?"}
    page = press(open_page("plan", tab), "Plan 1 other mix", tab)
    mixes = page.dataframe[0].value[["Vehicles", "Cost", "Against this plan"]].values.tolist()
    assert mixes == [["1 × large", 150, 0], ["2 × small", 200, 50]]
    room = press(page, "How many more would fit?", tab).dataframe[1].value
    assert room.values.tolist() == [["large-1", 2]]


def test_an_order_has_its_loading_metres(desk):
    plan_tables(desk, "day", DAY)
    [row] = open_page("plan", {"plan-tab": "Orders"}).dataframe[0].value.to_dict("records")
    assert (row["Order"], row["Loading metres"], row["Pallet places"]) == ("SO1", 1.25, pytest.approx(3.125, abs=0.01))
    [row] = open_page("plan", {"plan-tab": "Orders", "units": "us"}).dataframe[0].value.to_dict("records")
    assert row["Linear feet"] == 4.1


def test_undo_and_redo_name_the_change(desk):
    opened = plans.open_plan(desk, plan_tables(desk, "day", DAY))
    first = plans.edit(desk, ANN, opened, TakeOff("large-1", Pick(units=("1",))))
    second = plans.lock(desk, ANN, first, {"large-1"})
    for step in (plans.undo, plans.undo, plans.redo, plans.redo, plans.undo):
        second = step(desk, ANN, second)
    took, locked = first.revision.change, "Locked large-1"
    told = [f"Undid: {locked}", f"Undid: {took}", f"Redid: {took}", f"Redid: {locked}", f"Undid: {locked}"]
    assert [step.change for step in second.history[3:]] == told


@pytest.mark.parametrize("name", ["plan", "truck", "balance", "map"])
def test_a_link_to_a_run_that_is_gone_leads_on(desk, name):
    page = open_page(name, run="77")
    assert "There is no run 77" in page.warning[0].value
    assert "Look in History" in [link.proto.label for link in page.get("page_link")]


def test_rules_are_typed_in_the_chosen_units(desk):
    import_tables(desk, ANN, "orders", check_tables(DAY), TODAY)
    page = open_page("plan", {"units": "us"})
    labelled(page.number_input, "Room to lift (in)").set_value(4)
    labelled(page.number_input, "Time limit (s)").set_value(0)
    press(page, "Plan")
    changed = {name: value for name, value in runs.request_of(desk, 1).settings.items() if name != "plan_date"}
    assert changed == {"room_to_lift_mm": 101.6}


def test_a_late_order_is_built_for_the_last_truck_when_no_other_is_free(desk):
    tiles = {"product": "tiles", "layer_height_mm": 1500, "layer_weight_kg": 500, "max_top_kg": 0}
    day = {"orders": [tiles | {"line": "a", "quantity": 4}], "pallets": [EURO], "fleet": [RIGID | {"count": 1}]}
    opened = plans.open_plan(desk, plan_tables(desk, "day", day))
    import_tables(desk, ANN, "late", check_tables({"orders": [tiles | {"line": "b", "quantity": 2}]}), TODAY)
    again = plans.open_plan(desk, planning.plan_again(desk, ANN, opened))
    assert again.checked.plan.quantities() == {"a": 4, "b": 2}
