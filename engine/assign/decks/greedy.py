"""Greedy construction. It gives the first plan, and finishes every later one.

It adds to a `Solution`, and takes nothing off. The trucks that leave are topped up with the most urgent pieces. Then
each idle truck, the largest first, takes the route where it carries most forced pieces and then most service.
"""

import heapq
from collections import deque
from collections.abc import Collection, Iterable
from functools import partial
from math import fsum, log

from engine.assign.decks.instance import Instance, TruckType
from engine.assign.decks.solution import Solution, Truck

Score = tuple[int, float]  # forced pieces and the logarithm of service, both negated: the least is the best


def complete(solution: Solution) -> None:
    """Afterwards no leaving truck could take another piece, and no idle truck is filled by what still waits."""
    top_up(solution)
    sent = -1
    while sent != solution.trucks:  # goods that one truck takes can change how the rest fall on another's decks
        sent = solution.trucks
        for truck_type in range(len(solution.idle)):
            send_trucks(solution, truck_type)


def top_up(solution: Solution) -> None:
    demands = solution.instance.demands
    widest = [max((free for truck in trucks for free in truck.free), default=0) for trucks in solution.on_route]
    for index, demand in enumerate(demands):
        if demand.size <= widest[demand.route] and solution.could_go(index) > 0:
            trucks = solution.on_route[demand.route]
            visits = [any(demands[other].dealer == demand.dealer for _, other, _ in truck.cargo()) for truck in trucks]
            for _, truck in sorted(zip(visits, trucks, strict=True), key=lambda pair: not pair[0]):
                solution.fill(truck, index)
            widest[demand.route] = max(free for truck in trucks for free in truck.free)


def send_trucks(solution: Solution, truck_type: int) -> None:
    """Each idle truck of the type takes the route where it earns most, while one can fill it."""
    if min(solution.idle[truck_type], solution.may_leave) <= 0:
        return
    routes = filter(solution.instance.truck_types[truck_type].serves, range(len(solution.on_route)))
    waiting = {route: deque(solution.instance.on_route[route]) for route in routes}
    queue = sorted((score, route) for route in waiting if (score := _try(solution, route, truck_type, waiting[route])))
    while queue and min(solution.idle[truck_type], solution.may_leave) > 0:
        # A route earns less as goods leave, so only the head of the queue needs a fresh look.
        _, route = heapq.heappop(queue)
        demands = waiting[route]
        while demands and solution.could_go(demands[0]) <= 0:  # or each truck would go over them again
            demands.popleft()
        truck = _load(solution, route, truck_type, demands)
        score = _score(solution, truck)
        if score is None or (queue and score > queue[0][0]):
            solution.recall(route, truck)
        if score is not None:
            heapq.heappush(queue, (score, route))


def _try(solution: Solution, route: int, truck_type: int, demands: Collection[int]) -> Score | None:
    truck = _load(solution, route, truck_type, demands)
    score = _score(solution, truck)
    solution.recall(route, truck)
    return score


def _load(solution: Solution, route: int, truck_type: int, demands: Collection[int]) -> Truck:
    """By service for the space. If that runs into the weight limit, the best of a few orders that count weight too."""
    instance = solution.instance
    truck = _load_in_order(solution, route, truck_type, demands)
    if not instance.weight_binds or all(
        instance.demands[i].weight <= min(truck.free_weight, *truck.free_deck_weight) or not solution.could_go(i)
        for i in demands
    ):
        return truck
    solution.recall(route, truck)
    waiting, trials = [index for index in demands if solution.could_go(index) > 0], []
    for order in _orders(instance, instance.truck_types[truck_type], waiting):
        truck = _load_in_order(solution, route, truck_type, order)
        trials.append((_score(solution, truck) or (1, 0), order))
        solution.recall(route, truck)
    return _load_in_order(solution, route, truck_type, min(trials, key=lambda trial: trial[0])[1])


def _orders(instance: Instance, truck_type: TruckType, demands: list[int]) -> list[list[int]]:
    """The last starts with the pieces that weigh least for their space: they best reach the minimum fill."""

    def priority(index: int, share: float) -> tuple[bool, float]:
        demand = instance.demands[index]
        bulk = (1 - share) * demand.size * truck_type.capacity + share * demand.weight * truck_type.room
        return not demand.forced, log(1 + bulk) - demand.late * log(instance.problem.urgency)

    by_bulk = [sorted(demands, key=partial(priority, share=share)) for share in instance.parameters.weight_shares]
    return [
        demands,
        *by_bulk,
        sorted(demands, key=lambda index: instance.demands[index].weight / instance.demands[index].size),
    ]


def _load_in_order(solution: Solution, route: int, truck_type: int, order: Iterable[int]) -> Truck:
    truck, demands, pieces = solution.send(route, truck_type), solution.instance.demands, solution.pieces
    widest = max(truck.free, default=0)
    for index in order:
        demand = demands[index]
        if demand.size <= widest and pieces[index] < demand.most and solution.stock[demand.product]:
            solution.fill(truck, index)
            if (widest := max(truck.free)) < solution.instance.least_size:
                break
    return truck


def _score(solution: Solution, truck: Truck) -> Score | None:
    """None for a truck under its minimum fill."""
    if solution.spare(truck) < 0:
        return None
    urgency = solution.instance.problem.urgency
    cargo = [(solution.instance.demands[index], pieces) for _, index, pieces in truck.cargo()]
    latest = max(demand.late for demand, _ in cargo)
    service = log(fsum(pieces * urgency ** (demand.late - latest) for demand, pieces in cargo)) + latest * log(urgency)
    return -sum(pieces for demand, pieces in cargo if demand.forced), -service
