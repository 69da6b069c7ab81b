"""Why goods stay, and what would let them go. Every reason is derived here, from the plan as it stands."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

from engine.assign.fit import Fit, Why
from engine.assign.spare_room import SpareRoom
from engine.assign.supply import Consignment, Supply, consignments
from engine.model.measures import FINE
from engine.model.orders import Day, Line
from engine.model.plan import LeftBehind, Load, Plan
from engine.model.policy import Policy
from engine.model.replay import replay
from engine.model.statics import is_legal

NOT_UPLOADED = Why("held", "It is ordered, but not in the uploaded load. Give it a place there, or plan it as boxes.")


def explained(day: Day, plan: Plan, policy: Policy) -> Plan:
    """The plan with its left-behind goods counted and explained anew. What was taken off by hand keeps its note."""
    return replace(plan, left_behind=left_behind(day, plan.loads, policy, [p for p in plan.left_behind if p.by_hand]))


def left_behind(
    day: Day, loads: Sequence[Load], policy: Policy, by_hand: Sequence[LeftBehind] = ()
) -> tuple[LeftBehind, ...]:
    loaded = Counter[str]()
    for load in loads:
        loaded.update({name: pieces for name, pieces in load.quantities().items() if name in day.lines})
    left = {name: pieces for name, line in day.lines.items() if (pieces := line.quantity - loaded.get(name, 0)) > 0}
    found = []
    for part in by_hand:
        if pieces := min(part.quantity, left.get(part.line, 0)):
            found.append(replace(part, quantity=pieces))
            left[part.line] -= pieces
    if any(left.values()):
        reasons = Reasons(day, loads, policy, loaded)
        found += [part for name, pieces in left.items() if pieces for part in reasons.of(day.lines[name], pieces)]
    if not by_hand:
        return tuple(found)
    turn = {name: number for number, name in enumerate(day.lines)}
    return tuple(sorted(found, key=lambda part: turn[part.line]))


class Reasons:
    """Each reason says what stops one more piece. Causes that another truck would not remove are named first."""

    def __init__(self, day: Day, loads: Sequence[Load], policy: Policy, loaded: Counter[str]) -> None:
        self.day, self.loads, self.policy = day, loads, policy
        self.fit, self.supply = Fit(day, policy), Supply(day, loaded)
        self.room = SpareRoom(day, loads, policy, self.fit)
        self.whole_order = {
            line.id: lines
            for lines in (consignments(day) if any(line.ship_whole for line in day.lines.values()) else ())
            if lines[0].ship_whole and not any(loaded[line.id] for line in lines)
            for line in lines
        }
        self._whys: dict[object, Why] = {}
        self._short_of_stock = cache(_short_of_stock)
        self._stopper = cache(lambda name: self._stopping(self.whole_order[name]))
        self._upload_is_legal = cache(self._weighs_legal_as_uploaded)
        aboard = {unit.id for load in loads for unit in load.units}
        self._removed: dict[str, list[str]] = {}
        for unit in day.placements if policy.uploaded else ():
            if unit.id not in aboard:
                self._removed.setdefault(unit.contents[0].line, []).append(unit.id)

    def of(self, line: Line, pieces: int) -> Iterator[LeftBehind]:
        if not self.policy.uploaded:
            yield LeftBehind(line.id, pieces, *self._why(line))
            return
        if removed := self._removed.get(line.id, [])[:pieces]:
            why = self._certain(line) or self._removed_for(line)
            yield LeftBehind(line.id, len(removed), why.reason, f"Take off {', '.join(removed)}. {why.note}")
        if pieces > len(removed):
            yield LeftBehind(line.id, pieces - len(removed), *NOT_UPLOADED)

    def _why(self, line: Line) -> Why:
        """Worked out once for lines that are alike, of which a large day has very many."""
        own = line.id in self.whole_order or line.id in self.policy.choices.forced or not line.product.name
        late = line.due if self.policy.dated else line.due is not None and line.due <= 0
        kind = self.policy.kind_of(line)
        product = id(line.product)  # lines share their products, whose many fields are slow to hash
        key = line.id if own else (product, kind, line.site, late, line.must_ship, line.collect, line.ready)
        if (why := self._whys.get(key)) is None:
            why = self._whys[key] = self._certain(line) or self._crowded_out(line)
        return why

    def _certain(self, line: Line) -> Why | None:
        choices, customer = self.policy.choices, self.day.customer_of(line)
        if customer in choices.held and not line.must_ship and line.id not in choices.forced:
            return Why("held", f"{customer} is on hold. Lift the hold, or force the line.")
        if why := self.fit.never(line) or (None if self.supply.covers(line) else self._unsupplied(line)):
            return why
        if line.id in self.whole_order and (stopper := self._stopper(self.whole_order[line.id][0].id)):
            cause, why = stopper
            note = f"{_ships_whole(line)}, and line {cause.id} can't go in full. {why.note}"
            return Why(why.reason if cause is line else "held", note)
        return None

    def _stopping(self, lines: Consignment) -> tuple[Line, Why] | None:
        """The line of an order that ships whole which keeps it at the depot, however many trucks there are."""
        for line in lines:
            if why := self.fit.never(line):
                return line, why
        short = self.supply.first_short(lines)
        return (short, self._unsupplied(short, lines)) if short else None

    def _unsupplied(self, line: Line, order: Consignment = ()) -> Why:
        stock, customer = self.supply.stock(line), self.day.customer_of(line)
        if stock < (sum(other.quantity for other in order if other.stock_name == line.stock_name) or 1):
            return self._short_of_stock(line.stock_name, stock, line.product.stock)
        price = sum(other.quantity * other.product.price for other in order) or line.product.price
        credit = self.supply.credit(customer) / FINE
        costs = f"{'the order' if order else 'a piece'} costs {price / FINE:,.2f}"
        lack = f"is {-credit:,.2f} over its credit" if credit < 0 else f"has {credit:,.2f} of credit left, and {costs}"
        return Why("credit", f"{customer} {lack}. It needs a payment or a higher limit.")

    def _crowded_out(self, line: Line) -> Why:
        why = self.room.why_not(line)
        if line.id not in self.whole_order:
            return why or Why("held", "A truck is free, or has room for it. Put it on, or plan again.")
        why = why or Why("held", "No way was found to load all of it. Add a truck, or let it ship in parts.")
        return Why(why.reason, f"{_ships_whole(line)}. {why.note}")

    def _removed_for(self, line: Line) -> Why:
        whole = f"{_ships_whole(line)}. " if line.id in self.whole_order else ""
        if self.loads and self.room.too_heavy_for(self.loads[0], line):
            return Why("weight", f"{whole}With it, the load is over the payload. Send it on another truck.")
        if self._upload_is_legal():
            return Why("space", f"{whole}No place was found for it that keeps to the rules of stacking and unloading.")
        return Why("axles", f"{whole}No layout was found that keeps every leg within the weight limits with it aboard.")

    def _weighs_legal_as_uploaded(self) -> bool:
        if not self.loads:
            return False
        day, vehicle = self.day, self.day.fleet[self.loads[0].vehicle]
        stops = day.in_stop_order({day.site_of(unit) for unit in day.placements})
        legs = replay(day, Load("", vehicle.name, day.placements, stops))
        return all(is_legal(vehicle, leg.mass) for leg in legs[: 1 if self.policy.handling.depot_only else None])


def _short_of_stock(name: str, left: float, on_hand: int | None) -> Why:
    if left > 0:
        lack = f"Only {left:,} of {name} are left in stock."
    elif on_hand:
        lack = f"The whole stock of {name}, {on_hand:,}, goes with this plan."
    else:
        lack = f"{name} is out of stock."
    return Why("stock", f"{lack} The line can go when more comes in.")


def _ships_whole(line: Line) -> str:
    return f"{f'Order {line.order}' if line.order else f'Line {line.id}'} ships whole or not at all"
