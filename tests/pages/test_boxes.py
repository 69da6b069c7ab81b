from engine.solving.budget import Budget
from tests.days import box_line
from tests.pages.drawn import labelled, open_page, plan_tables

# Both boxes fit only with the later stop's on top.
DAY = {
    "orders": [box_line("1", 1, (1000, 1000, 500), site="A"), box_line("2", 1, (900, 900, 500), site="B")],
    "sites": [{"site": "A", "stop": 1}, {"site": "B", "stop": 2}],
    "fleet": [{"vehicle": "van", "count": 1, "length_mm": 1000, "width_mm": 1000, "height_mm": 1000}],
}


def test_a_planner_sees_the_box_in_the_way_and_is_offered_the_other_modes(desk):
    plan_tables(desk, "boxes", DAY, Budget(None, iterations=12), unloading="ignore")
    page = open_page("plan", {"plan-tab": "Handling"})
    assert not labelled(page.button, "Compare hard, soft and ignore").disabled
    assert page.dataframe[1].value[["For stop", "How"]].values.tolist() == [["2 · B", "above"]]
