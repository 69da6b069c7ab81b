"""Why each piece stays at the depot, and what would let it go."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from engine.boxes.goods import Goods
from engine.orders import Day
from engine.packing.cargo import Hold
from engine.plan import LeftBehind, Load, Reason
from engine.statics import lengthwise
from engine.units import KG, MM


class Room(NamedTuple):
    """What a loaded truck has to spare."""

    hold: Hold
    weight: int
    floor_length: int


def explain(day: Day, holds: Mapping[str, Hold], loads: Sequence[Load], left: Goods) -> tuple[LeftBehind, ...]:
    rooms = [_room(holds[load.vehicle], load) for load in loads] if left else []
    return tuple(LeftBehind(line, left[line], *_why(line, holds, rooms)) for line in day.lines if left[line])


def _room(hold: Hold, load: Load) -> Room:
    places = [unit.place for unit in load.units]
    used = max(place.x + place.length for place in places) - min(place.x for place in places)
    return Room(hold, sum(map(hold.day.weight_of, load.units)), hold.size[0] - used)


def _why(line: str, holds: Mapping[str, Hold], rooms: list[Room]) -> tuple[Reason, str]:
    if not holds:
        return "space", "The fleet has no vehicle. Add one."
    product = next(iter(holds.values())).day.lines[line].product
    if not (roomy := [hold for hold in holds.values() if hold.turns(line)]):
        sides = " × ".join(f"{side / MM:g}" for side in (product.length, product.width, product.height))
        return (
            "size",
            f"At {sides} mm it fits no vehicle's body and door. Allow other ways up, or add a larger vehicle.",
        )
    if not (strong := [hold for hold in roomy if _within_payload(hold, product.weight)]):
        return "weight", f"At {product.weight / KG:g} kg, one piece is over every payload. Add a heavier vehicle."
    if not (able := [hold for hold in strong if _legal_alone(hold, line)]):
        return "axles", "No place in any vehicle keeps one piece within the axle limits. Add a heavier vehicle."
    if not (trucks := [room for room in rooms if room.hold in able]):
        names = ", ".join(hold.vehicle.name for hold in able)
        return "space", f"No vehicle that could take it is available ({names}). Raise its count."
    if not (trucks := [room for room in trucks if _within_payload(room.hold, room.weight + product.weight)]):
        return "weight", "The trucks are at their payload. Add a truck, or send it another day."
    if any(_only_axles_refuse(room, line) for room in trucks):
        return (
            "axles",
            "There is room, but no place was found that keeps every leg within the axle limits. Add a truck.",
        )
    return "space", "No room was found for it. Add a truck, allow more time, or ease the rules of support or unloading."


def _within_payload(hold: Hold, weight: int) -> bool:
    return hold.vehicle.capacity is None or weight <= hold.vehicle.capacity


def _legal_alone(hold: Hold, line: str) -> bool:
    weight = hold.day.lines[line].product.weight
    if not weight:
        return True
    legal, half = lengthwise(hold.vehicle, weight), min(turn[0] for turn in hold.turns(line)) / 2
    return max(float(legal.low), half) <= min(float(legal.high), hold.vehicle.length - half)


def _only_axles_refuse(room: Room, line: str) -> bool:
    hold = room.hold
    has_floor = room.floor_length >= min(turn[0] for turn in hold.turns(line))
    return len(hold.ldd) > 0 and (has_floor or room.weight + hold.day.lines[line].product.weight > hold.capacity)
