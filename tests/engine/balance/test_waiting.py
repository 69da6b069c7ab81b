from engine.balance.restow.search import Layout
from engine.balance.waiting import Waiting


def waiting_with(*layouts):
    """Each is the units handled, and the moves expected on the road."""
    waiting = Waiting()
    waiting.add(Layout(handled + road, handled, None) for handled, road in layouts)
    return waiting


def taken(waiting):
    return [layout.handled for layout in iter(waiting.take, None)]


def test_layouts_are_tried_from_the_best_and_only_while_they_may_beat_it():
    # The best costs 10 + 20, and is doubted by 15% of 20 and by 1 more: up to 34.
    assert taken(waiting_with((15, 20), (13, 20), (10, 20))) == [10, 13]


def test_where_the_road_proves_dearer_than_expected_more_work_at_the_depot_comes_first():
    waiting = waiting_with((10, 15), (11, 15), (24, 5))
    waiting.learn(waiting.take(), real_cost=55)  # the road now counts (15 + 45) / (15 + 15) = 2 times
    assert taken(waiting) == [24]
