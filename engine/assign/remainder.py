"""Plan part of a day: take what is fixed out of it, and put the answer back together with it."""

from collections import Counter
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, replace

from engine.assign.supply import Supply
from engine.model.orders import Day
from engine.model.plan import Load, Plan, vehicles_used
from engine.solving.budget import Budget, Outcome, Reporter

Solver = Callable[[Day, Budget, Reporter, Plan | None], Outcome]


def without_loads(day: Day, loads: Sequence[Load], only: Container[str] | None = None) -> Day:
    """What is still to plan, of all lines or `only` some, and the vehicles, stock and credit that these loads leave."""
    pieces, vehicles = Counter[str](), vehicles_used(loads)
    for load in loads:
        pieces.update(load.quantities())
    supply, lines = Supply(day, pieces), {}
    for name, line in day.lines.items():
        if (only is None or name in only) and line.quantity > pieces[name]:
            product = line.product
            if product.stock is not None:
                product = replace(product, stock=int(max(supply.stock(line), 0)))
            lines[name] = replace(line, quantity=line.quantity - pieces[name], product=product)
    credit = {customer: int(supply.credit(customer)) for customer in day.credit}
    return replace(without_vehicles(day, vehicles), lines=lines, credit=credit)


def without_vehicles(day: Day, vehicles: Counter[str]) -> Day:
    fleet = {
        name: vehicle if vehicle.count is None else replace(vehicle, count=max(vehicle.count - vehicles[name], 0))
        for name, vehicle in day.fleet.items()
    }
    return replace(day, fleet=fleet)


def only_load(day: Day, load: Load) -> Day:
    """The day of one truck: its goods and its vehicle."""
    pieces = load.quantities()
    return replace(
        day,
        lines={name: replace(line, quantity=pieces[name]) for name, line in day.lines.items() if pieces[name]},
        fleet={load.vehicle: replace(day.fleet[load.vehicle], count=1)},
    )


@dataclass(frozen=True)
class Relay:
    """A reporter for the search of a part, which tells the real reporter of the whole."""

    report: Reporter
    whole: Callable[[Outcome], Outcome | None]

    def improved(self, outcome: Outcome) -> None:
        if (told := self.whole(outcome)) is not None:
            self.report.improved(told)

    def cancelled(self) -> bool:
        return self.report.cancelled()
