"""Decks, routes, least fill, stock and credit."""

from collections import Counter
from collections.abc import Iterator

from engine.orders import Day
from engine.plan import Load, Plan
from engine.rules.finding import Breach, Finding, judge, not_assessed
from engine.statics import percent
from engine.units import FINE


def check_load(day: Day, load: Load) -> list[Finding]:
    vehicle, used = day.fleet[load.vehicle], space_used(day, load)
    decks = dict(enumerate(vehicle.decks, 1))
    overfull = (
        Breach(f"Deck {deck} holds {space / FINE:g}, and has room for {decks.get(deck, 0) / FINE:g}.")
        for deck, space in used.items()
        if space > decks.get(deck, 0)
    )
    least = percent(vehicle.min_fill_pct) * sum(vehicle.decks)
    too_empty = Breach(f"The truck holds {used.total() / FINE:g}, and may leave with {float(least) / FINE:g} or more.")
    return [
        *judge("Deck space", overfull),
        *judge("Route", _off_route(day, load)),
        *judge("Least fill", [too_empty] if used.total() < least else [], comfort=True),
        *not_assessed("Weight limits", "Dispatch plans by deck space, not by weight."),
    ]


def check_plan(day: Day, plan: Plan) -> list[Finding]:
    taken, owed, stock = Counter[str](), Counter[str](), {}
    for name, pieces in plan.quantities().items():
        line = day.lines[name]
        product = line.product.name or f"line {name}"
        taken[product] += pieces
        stock[product] = line.product.stock
        if line.site and (customer := day.sites[line.site].customer):
            owed[customer] += pieces * line.product.price
    short = (
        Breach(f"{pieces} of {product} are loaded, and {on_hand} are in stock.")
        for product, pieces in taken.items()
        if (on_hand := stock[product]) is not None and pieces > on_hand
    )
    over = (
        Breach(f"{customer} gets goods for {amount / FINE:,.2f}, and has {day.credit[customer] / FINE:,.2f} of credit.")
        for customer, amount in owed.items()
        if amount > day.credit.get(customer, amount)
    )
    return judge("Stock", short) + judge("Credit", over)


def space_used(day: Day, load: Load) -> Counter[int]:
    used: Counter[int] = Counter()
    for unit in load.units:
        used[unit.deck or 0] += sum(day.lines[part.line].product.size * part.quantity for part in unit.contents)
    return used


def _off_route(day: Day, load: Load) -> Iterator[Breach]:
    for name in load.quantities():
        site = day.lines[name].site
        if site is None or day.sites[site].route != load.route:
            yield Breach(f"Line {name} is not for route {load.route}.")
