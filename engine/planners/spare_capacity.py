"""How many more of a product would fit on a plan's trucks, beside all that they carry."""

from dataclasses import replace
from math import inf

from engine.assign.fixed_stops import solve as fixed_stops
from engine.assign.fixed_stops.problem import Problem, Service
from engine.assign.remainder import only_load
from engine.model.orders import Day, Line
from engine.model.plan import Load, Plan
from engine.model.plan_document import Spare
from engine.model.policy import Policy
from engine.model.policy.choices import Choices
from engine.solving.budget import Budget, Reporter, Silent
from engine.unitise.goods import unitise

EXTRA = ""  # the name of the added line, which no order line can have
EFFORT = Budget(None, iterations=12)
MOST_PIECES = 20_000  # that are offered to one truck


def spare_capacity(day: Day, plan: Plan, policy: Policy, product: str, report: Reporter) -> list[Spare]:
    """Each figure is that of a real load, with the product for the truck's first stop. A longer search may beat it."""
    like = next((line for line in day.lines.values() if line.product.name == product and not line.collect), None)
    if like is None:
        return []
    loads = (load for load in plan.loads if not load.collected and not report.cancelled())
    return [Spare(truck=load.truck, product=product, pieces=_more(day, load, policy, like)) for load in loads]


def _more(day: Day, load: Load, policy: Policy, like: Line) -> int:
    vehicle, product, own = day.fleet[load.vehicle].slid_to(load.tandem), like.product, only_load(day, load)
    line = Line(EXTRA, 0, product, load.stops[0] if load.stops else None)
    riding = day.riding([*own.lines.values(), line])
    if not (riding.admitted_by(vehicle) and riding.goes_with(riding)):
        return 0
    if load.on_decks:
        return _on_decks(day, load, line)
    most = vehicle.volume // product.volume if product.volume else MOST_PIECES
    line = replace(line, quantity=min(most, MOST_PIECES))
    lines = {name: replace(each, must_ship=True, due=None) for name, each in own.lines.items()}
    sites = {name: replace(day.sites[name], stop=turn) for turn, name in enumerate(load.stops, 1)}
    own = replace(
        own, lines=lines | {EXTRA: line}, sites=day.sites | sites, fleet={load.vehicle: replace(vehicle, count=1)}
    )
    built = frozenset([EXTRA] if policy.kind_of(like) == "pallet" else [])
    alone = replace(policy, palletised=built, choices=Choices())
    goods = own.goods_of(load) + unitise(replace(own, lines={EXTRA: line}), alone)
    found = fixed_stops.solve(Problem(own, goods, policy.handling, Service()), EFFORT, Silent(), Plan("day", (load,)))
    return found.plan.quantities()[EXTRA]


def _on_decks(day: Day, load: Load, line: Line) -> int:
    vehicle, product = day.fleet[load.vehicle], line.product
    pieces = sum(
        int(max(min(space // product.size, payload / product.weight if product.weight else inf), 0))
        for space, payload in day.room_on_decks(load)
    )
    if vehicle.capacity is None or not product.weight:
        return pieces
    return max(min(pieces, (vehicle.capacity - sum(map(day.weight_of, load.units))) // product.weight), 0)
