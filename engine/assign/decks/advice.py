"""What would help most, and what fewer trucks would cost.

Each figure is that of a real solution, made by quick changes to the plan. A full search can only match or beat it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from heapq import nlargest
from itertools import accumulate
from math import fsum
from typing import Literal, NamedTuple

from engine.assign.decks.greedy import complete, top_up
from engine.assign.decks.instance import NO_LIMIT, Demand, Instance
from engine.assign.decks.plans import from_plan
from engine.assign.decks.problem import Problem
from engine.assign.decks.solution import Solution, Truck
from engine.model.orders import Day
from engine.model.plan import Plan

Lever = Literal["truck", "credit", "stock", "min_fill"]
CANDIDATES = 5  # of the customers, products or routes with most service waiting


class Remedy(NamedTuple):
    lever: Lever
    name: str  # the vehicle, customer or product
    amount: int  # more trucks, credit or pieces; or the load that the emptiest truck would leave with
    service: float  # gained
    pieces: int  # gained; may be negative, as a large late piece can push out small early ones


def remedies(problem: Problem, plan: Plan) -> list[Remedy]:
    """The best first."""
    base = _improved(problem, plan)
    before = {demand.line: pieces for demand, pieces in zip(base.instance.demands, base.pieces, strict=True)}
    found = []
    for lever, name, day in _changes(base.instance, plan):
        solution = _improved(replace(problem, day=day), plan)
        if lever == "truck":
            solution = _upgraded(solution, name)
        gains = [solution.pieces[at] - before[demand.line] for at, demand in enumerate(solution.instance.demands)]
        service, amount = solution.instance.service(gains), _amount(lever, name, base, solution)
        if service > 0 and amount > 0:
            found.append(Remedy(lever, name, amount, service, sum(gains)))
    return sorted(found, key=lambda remedy: -remedy.service)


def service_by_trucks(problem: Problem, plan: Plan) -> list[float]:
    """For no truck, one truck and so on up to the plan's: the better of shrinking the plan and of starting afresh."""
    solution = from_plan(Instance(problem), plan)
    shrunk = [solution.service]
    while solution.trucks:
        _, route, at = min(_losses(solution))
        solution.recall(route, solution.on_route[route][at])
        _exchange(solution, solution.instance.on_route[route])
        top_up(solution)
        shrunk.append(solution.service)
    complete(afresh := Solution(solution.instance))
    earnings = sorted((_earnings(afresh, truck) for truck in afresh.leaving), reverse=True)
    fresh = [0.0, *accumulate(service for _, service in earnings)]
    best = [max(service, fresh[min(trucks, len(fresh) - 1)]) for trucks, service in enumerate(reversed(shrunk))]
    return [*accumulate(best[:-1], max), shrunk[0]]


def _changes(instance: Instance, plan: Plan) -> Iterator[tuple[Lever, str, Day]]:
    day, reasons = instance.day, {left.reason for left in plan.left_behind}
    for name, vehicle in day.fleet.items():
        if vehicle.count is not None and vehicle.decks:
            yield "truck", name, replace(day, fleet=day.fleet | {name: replace(vehicle, count=vehicle.count + 1)})
        if vehicle.min_fill_pct and "min_fill" in reasons:
            yield "min_fill", name, replace(day, fleet=day.fleet | {name: replace(vehicle, min_fill_pct=0)})
    worth = {demand.line: worth for demand, worth in zip(instance.demands, instance.worths, strict=True)}
    customers, products = defaultdict[str, float](float), defaultdict[str, float](float)
    for left in plan.left_behind:
        line = day.lines[left.line]
        if left.reason == "credit":
            customers[day.sites[line.site or ""].customer or ""] += left.quantity * worth[left.line]
        if left.reason == "stock":
            products[line.stock_name] += left.quantity * worth[left.line]
    for name in nlargest(CANDIDATES, customers, key=customers.__getitem__):
        yield "credit", name, replace(day, credit=day.credit | {name: NO_LIMIT})
    for name in nlargest(CANDIDATES, products, key=products.__getitem__):
        lines = (line for line in day.lines.values() if line.stock_name == name)
        stocked = {line.id: replace(line, product=replace(line.product, stock=None)) for line in lines}
        yield "stock", name, replace(day, lines=day.lines | stocked)


def _amount(lever: Lever, name: str, base: Solution, solution: Solution) -> int:
    """How much of the freedom the solution took."""
    instance = solution.instance
    if lever == "credit":
        return NO_LIMIT - solution.credit[instance.customers[name]] - base.instance.credit[instance.customers[name]]
    if lever == "stock":
        return NO_LIMIT - solution.stock[instance.products[name]] - base.instance.stock[instance.products[name]]
    trucks = [truck for truck in solution.leaving if solution.type_of(truck).vehicle == name]
    if lever == "min_fill":
        return min(map(solution.space_used, trucks), default=0)
    return len(trucks) - (base.instance.day.fleet[name].count or 0)


def _improved(problem: Problem, plan: Plan) -> Solution:
    solution = from_plan(Instance(problem), plan)
    complete(solution)
    _exchange(solution, range(len(solution.pieces)))
    complete(solution)
    return solution


def _upgraded(solution: Solution, vehicle: str) -> Solution:
    """A truck that no route's leftovers can fill may still stand in for a smaller or weaker one, and free it."""
    instance, best = solution.instance, solution
    idle = [each for at, each in enumerate(instance.truck_types) if solution.idle[at] > 0 and each.vehicle == vehicle]
    waiting = [
        fsum(instance.worths[index] * max(solution.could_go(index), 0) for index in demands)
        for demands in instance.on_route
    ]
    for route in nlargest(CANDIDATES if idle else 0, range(len(waiting)), key=waiting.__getitem__):
        for truck_type, at in {truck.truck_type: at for at, truck in enumerate(solution.on_route[route])}.items():
            own = instance.truck_types[truck_type]
            if own.room < idle[0].room or own.capacity < idle[0].capacity:
                trial = solution.copy()
                trial.recall(route, trial.on_route[route][at])
                complete(trial)
                best = trial if trial.beats(best) else best
    return best


def _exchange(solution: Solution, demands: Iterable[int]) -> None:
    """Waiting pieces take the places of pieces that are worth less."""
    instance = solution.instance
    lightest = [
        min((instance.worths[index] for truck in trucks for _, index, _ in truck.cargo()), default=0)
        for trucks in solution.on_route
    ]
    for index in demands:
        demand = instance.demands[index]
        if demand.forced or instance.worths[index] > lightest[demand.route]:
            for truck in solution.on_route[demand.route]:
                for deck in range(len(truck.decks)):
                    while solution.could_go(index) > 0 and _swap_in(solution, truck, deck, index):
                        pass


def _swap_in(solution: Solution, truck: Truck, deck: int, index: int) -> bool:
    instance, demand = solution.instance, solution.instance.demands[index]
    if not solution.may_ride(truck, index):
        return False
    short, over, leaving = demand.size - truck.free[deck], demand.weight - truck.may_bear(deck), {}
    for other in sorted(truck.decks[deck], reverse=True):
        out = instance.demands[other]
        if other > index and not out.forced and (pieces := min(truck.decks[deck][other], _to_shed(out, short, over))):
            leaving[other], short, over = pieces, short - pieces * out.size, over - pieces * out.weight
    lost = fsum(instance.worths[other] * pieces for other, pieces in leaving.items())
    emptier = -short - truck.free[deck]
    no_gain = lost >= instance.worths[index] and not demand.forced
    if short > 0 or over > 0 or no_gain or emptier > max(solution.spare(truck), 0):
        return False
    for other, pieces in leaving.items():
        solution.put(truck, deck, other, -pieces)
    solution.put(truck, deck, index, 1)
    return True


def _to_shed(demand: Demand, space: int, weight: int) -> int:
    """How many of the demand's pieces free this much space and weight."""
    return max(-(-space // demand.size), -(-weight // demand.weight) if demand.weight else 0, 0)


def _losses(solution: Solution) -> Iterator[tuple[tuple[float, float], int, int]]:
    """For each truck, what its route would lose without it: its least urgent pieces, as many as no longer fit."""
    instance = solution.instance
    for route, trucks in enumerate(solution.on_route):
        aboard = [index for index in reversed(instance.on_route[route]) if solution.pieces[index]]
        free, free_weight = sum(sum(truck.free) for truck in trucks), sum(truck.free_weight for truck in trucks)
        for at, own in enumerate(map(solution.type_of, trucks)):
            excess, over, forced, service = own.room - free, own.capacity - free_weight, 0, 0.0
            for index in aboard:
                demand = instance.demands[index]
                pieces = min(solution.pieces[index], _to_shed(demand, excess, over))
                forced += pieces * demand.forced
                service += pieces * instance.worths[index]
                excess -= pieces * demand.size
                over -= pieces * demand.weight
            yield (forced, service), route, at


def _earnings(solution: Solution, truck: Truck) -> tuple[int, float]:
    instance, cargo = solution.instance, list(truck.cargo())
    forced = sum(pieces for _, index, pieces in cargo if instance.demands[index].forced)
    return forced, fsum(instance.worths[index] * pieces for _, index, pieces in cargo)
