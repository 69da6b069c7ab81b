from tests.days import BODY, box_line
from tests.pages.drawn import open_page, plan_tables, press

DAY = {"orders": [box_line("a", 2, site="A"), box_line("b", 3, site="B")], "fleet": [BODY]}


def test_a_planner_compares_orders_of_stops_and_balances_a_truck_of_the_open_plan(desk):
    plan_tables(desk, "boxes", DAY)
    page = open_page("balance")
    assert "not assessed" in page.warning[0].value

    press(page, "Compare 1 other order")
    assert set(page.dataframe[-1].value["Order of stops"]) == {"A → B (this plan)", "B → A"}

    press(page, "Balance")
    assert "0 units removed, 0 moved at the depot and 0 on the road" in page.markdown[0].value
    assert set(page.dataframe[0].value["Balanced"]) == {"– Not assessed"}
