"""The weight on top of each stay, on each leg."""

from math import inf

from engine.balance.anneal.access import lasts_under, meet, rests_on, shared_area
from engine.balance.stays import Trip
from engine.solving.compiling import helper
from engine.solving.records import Record


@helper
def list_contacts(t: Trip) -> int:
    """Who rests on whom, from the top down."""
    rows, count = t.rows, 0
    for row in range(rows):
        at = row
        while at and t.stays[t.marks[at - 1]].z < t.stays[row].z:
            t.marks[at] = t.marks[at - 1]
            at -= 1
        t.marks[at] = row
    for at in range(rows):
        upper = t.stays[t.marks[at]]
        for row in t.marks[at + 1 : rows if upper.z else 0]:
            if rests_on(upper, t.stays[row]) and meet(upper, t.stays[row]) and count < len(t.contacts):
                contact = t.contacts[count]
                contact.upper, contact.lower, contact.area = t.marks[at], row, shared_area(upper, t.stays[row])
                count += 1
    t.work += rows * rows // 2
    return count


@helper
def touch_on(t: Trip, contact: Record, leg: int) -> bool:
    a, b = t.stays[contact.upper], t.stays[contact.lower]
    return bool(max(a.first, b.first) <= leg <= min(a.last, b.last))


@helper
def pass_weight_down(t: Trip, contacts: int, leg: int) -> None:
    """Leaves in `spare` each stay's own limit, less what it carries."""
    for row in range(t.rows):
        t.resting[row] = t.keys[row] = 0
    for contact in t.contacts[:contacts]:
        t.resting[contact.upper] += contact.area * touch_on(t, contact, leg)
    for contact in t.contacts[:contacts]:
        if touch_on(t, contact, leg):
            weight = t.goods[t.stays[contact.upper].unit].weight + t.keys[contact.upper]
            t.keys[contact.lower] += weight * contact.area / t.resting[contact.upper]
    for row in range(t.rows):
        t.spare[row * t.leg_count + leg] = t.goods[t.stays[row].unit].max_top - t.keys[row] + 1e-4


@helper
def crushes(t: Trip) -> bool:
    """Also leaves in `spare` what each stay can still take, as far as those under it allow."""
    if not t.fragile:
        return False
    contacts, crushed = list_contacts(t), False
    for leg in range(t.leg_count):
        pass_weight_down(t, contacts, leg)
        for at in range(contacts - 1, -1, -1):
            c = t.contacts[at]
            if touch_on(t, c, leg):
                crushed |= t.spare[c.lower * t.leg_count + leg] < 0
                through = t.spare[c.lower * t.leg_count + leg] * t.resting[c.upper] / c.area
                t.spare[c.upper * t.leg_count + leg] = min(t.spare[c.upper * t.leg_count + leg], through)
    return crushed or contacts == len(t.contacts)  # with too many to list, there is no telling


@helper
def spare_under(t: Trip, row: int, stay: Record) -> float:
    spare = inf
    for leg in range(stay.first, stay.last + 1):
        spare = min(spare, t.spare[row * t.leg_count + leg])
    return spare


@helper
def bear(t: Trip, new: int) -> None:
    """Keeps `spare` roughly right as a stay is added. `crushes` judges the finished step."""
    stay = t.stays[new]
    goods = t.goods[stay.unit]
    for leg in range(stay.first, stay.last + 1):
        t.spare[new * t.leg_count + leg] = goods.max_top
    for row in range(new):
        if rests_on(stay, t.stays[row]) and lasts_under(t.stays[row], stay):
            share = shared_area(stay, t.stays[row]) / shared_area(stay, stay)
            for leg in range(stay.first, stay.last + 1):
                t.spare[row * t.leg_count + leg] -= goods.weight * share
                t.spare[new * t.leg_count + leg] = min(
                    t.spare[new * t.leg_count + leg], t.spare[row * t.leg_count + leg] / share
                )
