import pytest

from engine.assign.routes.parameters import Parameters
from tests.days import box_line, make_day
from tests.engine.assign.routes.test_solve import DEPOT, body, planned, site


@pytest.mark.parametrize("count", [8, None])
def test_annealing_gives_each_village_one_truck_on_any_number_of_threads(count):
    """Eight villages of four sites, and trucks that carry four orders. No other search gets a turn."""
    villages = [(10 * x, 10 * y) for x, y in ((3, 4), (4, 3), (-3, 4), (-4, 3), (3, -4), (4, -3), (-3, -4), (-4, -3))]
    sites = [site(f"S{number}", *village) for number, village in enumerate(4 * villages)]
    orders = [box_line(each["site"], site=each["site"]) | {"weight_kg": 100} for each in sites]
    day = make_day(orders, [body(10, cost=0, payload_kg=400, count=count)], sites=[DEPOT, *sites])
    params = Parameters(largest_part=(16, 16), first_sweeps=20)
    first, one, two = (planned(day, *run, params=params) for run in ((0, 1), (21, 1), (21, 2)))
    assert one.plan == two.plan
    assert first.objective > one.objective == pytest.approx(8 * 100)
