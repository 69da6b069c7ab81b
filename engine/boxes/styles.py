"""The styles of search that suit a cargo, the likeliest first. Their figures were fitted on the public BR sets."""

from dataclasses import replace

from engine.packing.cargo import Cargo
from engine.packing.style import Style

FLOATING = Style(few_pieces=0.6, scarcity=0.6, near=0.025, loss_power=3)
STACKED = Style(fill=0.95, broad=-0.3, scarcity=0.15, near=0.12, cover_power=2, loss_power=5)
FRONT_FIRST = (1, 0.2, -0.5)
FEW_BOXES = 400  # as many as are worth placing one by one


def lead_style(cargo: Cargo) -> Style:
    """Fills from the front wall, and lets no stop block another."""
    return replace(STACKED, pull=FRONT_FIRST) if cargo.stacked else replace(FLOATING, pull=(1, 0.1, 0.1))


def quick_styles(cargo: Cargo) -> list[Style]:
    """For a first greedy load. A lower, longer one spreads its weight over the axles."""
    quick = replace(lead_style(cargo), blocks=1500, fill=None)
    return [quick, *(replace(quick, ceiling=share, lean=2) for share in (0.7, 0.45) if len(cargo.hold.ldd))]


def styles(cargo: Cargo, unloading: str) -> list[Style]:
    full, several = cargo.volume > 0.85 * cargo.space, len(cargo.stops) > 1
    lead = replace(lead_style(cargo), may_skip=full)
    if full and not several:
        lead = replace(lead, pull=(1, 1, 1), both_ends=True, from_roof=True)
    if len(cargo.hold.ldd):
        lead = replace(lead, axle_price=2, lean=2 * several)
    found = [lead, replace(lead, fill=1.0, few_pieces=0.2)]
    if several and unloading != "hard":
        mixed = replace(lead, stops="priced" if unloading == "soft" else "free")
        found = [*(replace(mixed, order_bias=bias) for bias in (10, 4)), lead]
    if len(cargo.hold.ldd) and cargo.weight > 0.3 * cargo.hold.capacity and not full:
        found += [replace(lead, ceiling=min(spread * cargo.volume / cargo.space, 0.9)) for spread in (1.3, 1.8)]
    if cargo.weight > cargo.hold.capacity:
        found.append(replace(lead, thrift=2))
    if cargo.stacked and cargo.hold.handling.support_pct < 100:
        found.append(replace(lead, overhang=False))
    if cargo.crushable and cargo.kinds["pieces"].sum() <= FEW_BOXES:
        found.append(replace(found[0], singly=True))
    return found
