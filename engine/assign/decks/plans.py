"""A solution to and from a plan."""

from engine.assign.decks.instance import Instance
from engine.assign.decks.solution import Solution, Truck
from engine.model.names import natural
from engine.model.plan import Load, Part, Plan, Unit, truck_names


def to_plan(solution: Solution) -> Plan:
    instance = solution.instance
    leaving = [
        (route, truck)
        for route in sorted(instance.routes, key=natural)
        for truck in solution.on_route[instance.routes[route]]
    ]
    truck_types = [solution.type_of(truck) for _, truck in leaving]
    picks = [*instance.choices.trucks_out, *(pick for pick, _ in instance.choices.pins)]
    taken = frozenset(pick.truck for pick in picks if pick.truck)
    names = iter(truck_names([truck_type.vehicle for truck_type in truck_types if not truck_type.name], taken))
    loads = (
        _load(instance, truck_type.name or next(names), route, truck)
        for truck_type, (route, truck) in zip(truck_types, leaving, strict=True)
    )
    return Plan("dispatch", tuple(loads))


def from_plan(instance: Instance, plan: Plan) -> Solution:
    """Takes the plan as it is: `is_allowed` says whether it keeps to this instance."""
    solution, index_of = Solution(instance), {demand.line: index for index, demand in enumerate(instance.demands)}
    types = instance.truck_types
    for load in plan.loads:
        route = instance.routes[load.route or ""]
        fitting = [at for at, each in enumerate(types) if each.vehicle == load.vehicle and each.serves(route)]
        truck_type = min(fitting, key=lambda at: (solution.idle[at] <= 0, types[at].name not in (None, load.truck)))
        truck = solution.send(route, truck_type)
        for unit in load.units:
            for part in unit.contents:
                solution.put(truck, (unit.deck or 1) - 1, index_of[part.line], part.quantity)
    return solution


def is_allowed(solution: Solution) -> bool:
    """Whether it keeps to the planner's choices and to every minimum fill."""
    demands, trucks = solution.instance.demands, list(solution.leaving)
    return (
        min([solution.may_leave, *solution.idle]) >= 0
        and all(pieces <= demand.most for demand, pieces in zip(demands, solution.pieces, strict=True))
        and all(solution.may_ride(truck, index) for truck in trucks for _, index, _ in truck.cargo())
        and all(min(solution.spare(truck), truck.free_weight, *truck.free_deck_weight) >= 0 for truck in trucks)
    )


def _load(instance: Instance, name: str, route: str, truck: Truck) -> Load:
    """Each deck is loaded with its last stop first."""
    stops = instance.day.in_stop_order({instance.demands[index].dealer for _, index, _ in truck.cargo()})
    turn = {stop: number for number, stop in enumerate(stops)}
    cargo = sorted(truck.cargo(), key=lambda part: (part[0], -turn[instance.demands[part[1]].dealer], part[1]))
    units = tuple(
        Unit(str(number), (Part(instance.demands[index].line, pieces),), deck=deck + 1)
        for number, (deck, index, pieces) in enumerate(cargo, 1)
    )
    return Load(name, instance.truck_types[truck.truck_type].vehicle, units, stops, route=route)
