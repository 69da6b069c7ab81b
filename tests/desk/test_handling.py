from desk.planners.handling import HandlingSettings, needs_boxes
from tests.days import BODY, box_line


def test_a_penalty_level_sets_whichever_of_alpha_and_beta_is_not_given():
    handling = HandlingSettings(penalty="high", alpha=0.5).handling()
    assert (handling.alpha, handling.beta) == (0.5, 0.025)


def test_a_box_needs_a_weight_and_a_size_above_zero():
    unweighed = {name: cell for name, cell in box_line("a").items() if name != "weight_kg"}
    faults = needs_boxes({"orders": [unweighed, box_line("b", size=(1, 0.001, 1))], "fleet": [BODY]})
    assert [fault.column for fault in faults] == ["weight_kg", "width_mm"]
