"""What units that stand on each other do to those below: who may touch whom, the load passed down, stack heights."""

from engine.solving.compiling import inner
from engine.solving.records import Array, Record, record_type

# A handling unit's fields of the same names. A limit that it does not have is infinite.
TRAITS = record_type(real="weight max_top max_stack heavy_ratio", whole="fragile floor_only")
CONTACT = record_type(whole="upper lower active", real="area")
# `on_obstacles` and `resting` are areas of its base: on obstacles, and on anything. `levels` is how many more units
# may be stacked on it, and is negative where a stack is too high.
BEARER = record_type(real="weight max_stack on_obstacles resting carried levels")


@inner
def may_touch(lower: Record, upper: Record, base: float, upper_base: float) -> bool:
    """`HandlingUnit.may_touch` for two records of `TRAITS`."""
    if upper.floor_only or (lower.fragile and not upper.fragile):
        return False
    return not upper.weight * base > lower.heavy_ratio * lower.weight * upper_base  # infinity times 0 limits nothing


@inner
def pass_load_down(contacts: Array, bearers: Array) -> None:
    """Sets each bearer's `carried` and `levels`, from the active contacts, which are listed top down.

    A unit shares its load by area among all that it rests on.
    """
    for bearer in bearers:
        bearer.resting, bearer.carried, bearer.levels = bearer.on_obstacles, 0, bearer.max_stack - 1
    for index in range(len(contacts) - 1, -1, -1):
        contact = contacts[index]
        if contact.active:
            upper = bearers[contact.upper]
            upper.resting += contact.area
            upper.levels = min(upper.levels, bearers[contact.lower].levels - 1)
    for contact in contacts:
        if contact.active:
            upper = bearers[contact.upper]
            bearers[contact.lower].carried += (upper.weight + upper.carried) * contact.area / upper.resting
