from dataclasses import replace
from random import Random

import pytest

from engine.model.measures import KG, MM
from engine.model.orders import Day, Line, Product, Site, Stacking
from engine.model.plan import Place
from engine.model.policy import Policy
from engine.model.policy.handling import Handling
from engine.model.vehicle import Vehicle
from engine.place.block_loader import BlockLoader
from engine.place.loader import Stop, least_need
from engine.rules import check_load

METRE = 1000 * MM


def body(length, width, height, **more):
    return Vehicle("van", length=int(length * METRE), width=int(width * METRE), height=int(height * METRE), **more)


def piece(length, width, height, kg=10, **more):
    sides = {"length": round(length * METRE), "width": round(width * METRE), "height": round(height * METRE)}
    return Product(**sides, weight=kg * KG, **more)


CUBE = piece(1, 1, 1)


class Trip:
    """Each call is a list of (product, quantity). A negative quantity is collected."""

    def __init__(self, vehicle, *calls, stacking=None, **handling):
        sites = {f"S{number}": Site(f"S{number}", stop=number) for number in range(1, len(calls) + 1)}
        lines = {
            f"{site}-{n}": Line(f"{site}-{n}", abs(quantity), product, site, collect=quantity < 0)
            for site, call in zip(sites, calls, strict=True)
            for n, (product, quantity) in enumerate(call)
        }
        self.day = Day(lines, {"van": vehicle}, sites, stacking=stacking or Stacking())
        self.policy = Policy(Handling(**handling))
        self.loader = BlockLoader(self.day, self.policy.handling)
        self.stops = [Stop(site, {u: n for u, n in self.day.pieces().items() if u.site == site}) for site in sites]

    def load(self, effort=1, seed=0):
        """None if the loader finds none. Any that it finds is whole, and passes the checker."""
        trial = self.loader.attempt(0, self.stops, effort, seed)
        if not trial.fits:
            assert trial.need > 1
            return None
        load = self.loader.centred(trial.build(), slide=False)
        assert load.quantities() == {name: line.quantity for name, line in self.day.lines.items()}
        return self.checked(load)

    def checked(self, load):
        assert [finding.detail for finding in check_load(self.day, load, self.policy) if finding.status == "fail"] == []
        assert all(self.day.handling_unit(unit).collected == (unit in load.collected) for unit in load.all_units)
        return load


def test_a_full_truck_comes_home_full():
    trip = Trip(body(2, 1, 1, payload=20 * KG), [(CUBE, 2), (CUBE, -1)], [(CUBE, -1)])
    assert least_need(trip.loader, 0, trip.stops) == 1
    assert [unit.place.x for unit in trip.load().collected] == [0, METRE]


def test_the_fullest_leg_may_be_in_the_middle():
    trip = Trip(body(4, 1, 1), [(CUBE, 1), (CUBE, -3)], [(CUBE, 2)])
    assert least_need(trip.loader, 0, trip.stops) == 5 / 4


def test_a_load_may_have_collections_only():
    load = Trip(body(2, 1, 1), [(CUBE, -1)], [(CUBE, -1)]).load()
    assert (len(load.units), len(load.collected)) == (0, 2)


def test_a_collection_needs_a_lane_of_its_own_to_pass_a_delivery():
    calls = [(CUBE, -1)], [(CUBE, 1)]
    assert Trip(body(4, 1, 1), *calls).load() is None
    assert Trip(body(1, 2, 1), *calls).load()
    assert Trip(body(2, 1, 1, side_access=True), *calls).load()


def test_a_collection_takes_the_place_of_an_earlier_delivery():
    assert Trip(body(2, 2, 1), [(CUBE, 2), (CUBE, -2)], [(CUBE, 2)]).load()


def test_empties_take_the_middle_lane_to_keep_a_truck_even():
    full, empties = (piece(1.2, 0.8, 1.5, kg, max_top=0) for kg in (700, 300))
    truck = body(4.8, 2.4, 2, side_moment_max=600 * KG * METRE)
    load = Trip(truck, [(full, 2), (empties, -2)], [(full, 2), (empties, -1)], [(full, 4)]).load(0)
    assert {unit.place.y for unit in load.collected} == {800 * MM}


def test_pallets_that_outgrow_the_floor_need_their_share_of_it():
    trip = Trip(body(2, 1, 3), [(piece(1, 1, 1, max_top=0), 3)])
    assert trip.loader.attempt(0, trip.stops, 4).need == 1.5


def test_hundreds_of_cartons_pass_each_other_in_lanes():
    carton = piece(0.25, 0.25, 0.25, 1)
    assert Trip(body(3, 2, 1), [(carton, 150), (carton, -120)], [(carton, 150), (carton, -60)]).load(0)


def test_the_most_of_one_stop_fills_the_truck_both_ways():
    trip = Trip(body(2, 1, 1), [(CUBE, 3), (CUBE, -5)])
    part, trial = trip.loader.most_of(0, trip.stops[0], 0)
    load = trip.checked(trial.build())
    assert (list(part.values()), len(load.units), len(load.collected)) == ([2, 2], 2, 2)


@pytest.mark.parametrize(("support_pct", "fits"), [(75, True), (76, False)])
def test_a_piece_overhangs_as_far_as_the_support_allows(support_pct, fits):
    trip = Trip(body(2, 1, 2), [(piece(2, 1, 1), 1)], [(piece(1.5, 1, 1), 1)], support_pct=support_pct)
    assert bool(trip.load()) == fits


@pytest.mark.parametrize("limit", [{"fragile": True}, {"max_top": 9 * KG}, {"max_stack": 1}])
def test_a_later_stop_must_bear_an_earlier_one(limit):
    assert Trip(body(1, 1, 2), [(CUBE, 1)], [(piece(1, 1, 1, **limit), 1)]).load() is None
    assert Trip(body(1, 1, 2), [(piece(1, 1, 1, **limit), 1)], [(CUBE, 1)]).load()


def test_a_piece_rests_on_a_wheel_arch():
    arch = Place(0, 0, 0, METRE, METRE, METRE // 2)
    assert Trip(body(1, 1, 1.5, obstacles=(arch,)), [(CUBE, 1)]).load().units[0].place.z == METRE // 2
    assert Trip(body(1.5, 1, 1.5, obstacles=(arch,)), [(piece(1, 1, 1, floor_only=True), 1)]).load() is None


def test_a_sketch_is_kept_as_far_as_it_still_holds():
    trip = Trip(body(3, 3, 1), [(CUBE, 1)], [(CUBE, 1)])
    (last,), place = trip.stops[1].goods, Place(0, METRE // 2, 0, METRE, METRE, METRE)
    assert trip.checked(trip.loader.attempt(0, trip.stops, 0, sketch=[(last, place)]).build()).units[0].place == place


def test_five_pieces_that_fill_the_floor_only_as_a_pinwheel_are_separated():
    long, wide = piece(3, 2, 1, turn=False), piece(2, 3, 1, turn=False)
    trip = Trip(body(5, 5, 1), [(long, 1), (wide, 1)], [(CUBE, 1)], [(wide, 1), (long, 1)])
    (middle,) = (unit.place for unit in trip.load().units if unit.place.length == METRE)
    assert (middle.x, middle.y) == (2 * METRE, 2 * METRE)


def random_trip(draw):
    limits = [{}, {}, {"fragile": True}, {"max_top": 60 * KG}, {"max_stack": 2}, {"floor_only": True}, {"turn": False}]
    limits += [{"upright": "lwh"}, {"ready_made": True}]

    def call():
        sizes = ([draw.randint(3, 12) / 10 for _ in range(3)] for _ in range(draw.randint(1, 3)))
        return [(piece(*size, draw.randint(5, 150), **draw.choice(limits)), draw.choice(counts)) for size in sizes]

    counts = draw.choice([(1, 2), (1, 2, -1)])
    arch, cooler = Place(2 * METRE, 0, 0, METRE, 300 * MM, 300 * MM), Place(0, 0, 1500 * MM, METRE, METRE, 500 * MM)
    van = body(3.5, 2, 2, side_access=draw.random() < 0.4, obstacles=draw.choice([(), (), (arch, cooler)]))
    if draw.random() < 0.5:
        van = replace(van, cg_min=METRE, cg_max=2 * METRE, cg_tare=300 * KG, side_moment_max=150 * KG * METRE)
    handling = {"support_pct": draw.choice([60, 75, 100]), "way_out": True, "clearance": draw.choice([0, 40 * MM])}
    handling |= draw.choice([{}, {"reach_height": 1800 * MM, "reach_length": 500 * MM}])
    stacking = Stacking(heavy_ratio=draw.choice([None, 3]), room_to_lift=50 * MM)
    return Trip(van, *(call() for _ in range(draw.randint(2, 6))), stacking=stacking, **handling)


def test_whatever_is_loaded_passes_the_checker():
    loads = [random_trip(Random(seed)).load() for seed in range(80)]
    assert sum(load is not None for load in loads) > 40
    assert sum(bool(load and load.collected and load.units) for load in loads) > 10


def test_the_same_question_gets_the_same_answer():
    trip = random_trip(Random(1))
    assert trip.load(2, 5) == trip.load(2, 5) is not None
