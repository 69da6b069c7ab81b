"""Which lines may share a pallet. Goods on one pallet ship or stay together, so what would harm a plan stays apart."""

from collections.abc import Collection, Hashable

from engine.model.orders import Day, Line
from engine.model.policy import Policy

AMPLE = 0.6  # a fleet is short if the goods may need more than this share of its floor or its payload


def sharing_key(day: Day, policy: Policy, line: Line, groups: Collection[str], short: bool) -> Hashable:
    """Equal for lines that may share, given that the same vehicles may take them. `groups` are those of the day."""
    shuns = day.riding_of(line).shuns.intersection(groups)
    due = None if line.due is None else max(line.due, 0)
    return (
        line.site,
        (line.product.groups, shuns) if shuns else None,
        line.ready if policy.routed else None,
        due if policy.dated else None,
        line.urgency if short else None,
        (line.order or line.id) if short and line.ship_whole else None,
        line.product.floor_only and day.stacking.double_stack,
    )


def may_be_short(day: Day, policy: Policy, floor: int, weight: int) -> bool:
    """Whether some goods may have to stay behind, if they take this much floor and weigh this much."""
    if policy.choices.most_trucks is not None:
        return True
    asked = {day.riding_of(line) for line in day.lines.values()}
    for riding in asked:
        fleet = [vehicle for vehicle in day.fleet.values() if riding.admitted_by(vehicle)]
        if any(vehicle.count is None for vehicle in fleet):
            continue
        room = sum((vehicle.count or 0) * vehicle.length * vehicle.width for vehicle in fleet)
        payload = sum((vehicle.count or 0) * (vehicle.capacity or 2 * weight) for vehicle in fleet)
        if floor > AMPLE * room or weight > AMPLE * payload:
            return True
    return False
