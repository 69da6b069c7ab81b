from engine.balance.restow.search import Layout
from engine.balance.waiting import Waiting


def waiting_with(*layouts):
    """Each is the units handled, and the moves expected on the road."""
    waiting = Waiting()
    waiting.add(Layout(handled + road, handled, None) for handled, road in layouts)
    return waiting


def taken(waiting):
    """Each one's trip turns out as expected."""
    handled = []
    while layout := waiting.take():
        waiting.learn(layout, layout.cost - layout.handled)
        handled.append(layout.handled)
    return handled


def test_layouts_are_tried_from_the_best_and_only_while_they_may_beat_it():
    # The best costs 10 + 20, and is doubted by 15% of 20 and by 1 more: up to 34.
    assert taken(waiting_with((15, 20), (13, 20), (10, 20))) == [10, 13]


def test_where_the_road_proves_dearer_than_expected_more_work_at_the_depot_comes_first():
    waiting = waiting_with((10, 15), (11, 15), (24, 5))
    waiting.learn(waiting.take(), beyond=45)  # the road now counts (15 + 45) / (15 + 15) = 2 times
    assert waiting.take().handled == 24


def test_a_layout_that_made_no_whole_trip_keeps_no_other_from_being_tried():
    waiting = waiting_with((10, 20), (40, 20))
    waiting.take()
    assert taken(waiting) == [40]
