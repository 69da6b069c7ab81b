from tests.pages.drawn import open_page, plan_tables, press, redraw
from tests.pallet_days import BLOCK, SMALL, layers

DAY = {"orders": [layers("a", 5, 2000, due=0), layers("b", 4, 2000, due=1)], "fleet": [SMALL], "pallets": [BLOCK]}


def test_a_planner_reads_the_week_and_sees_what_holding_back_saves(desk):
    plan_tables(desk, "pallets", DAY)
    page = open_page("plan")
    for section in ("Days", "Pallets", "The last truck"):
        state = {"plan-tab": "The week", "pallets-section": section}
        redraw(page, state)
    savings = press(page, "Compare the choices", state).dataframe[-1].value.set_index("Choice")
    assert savings.loc["Hold back", ["Trucks saved", "Pieces held back", "Of those, late"]].tolist() == [1, 1, 0]
