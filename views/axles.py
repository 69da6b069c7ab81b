"""Axle loads and the other weight limits, leg by leg."""

from fractions import Fraction

from engine.model.statics import axle_names
from engine.rules.axles import Reading, readings
from engine.rules.finding import Status
from views.cells import Rows
from views.load_view import LoadView
from views.measures import Measures

SIGNS: dict[Status, str] = {"pass": "✓", "fail": "✗", "not assessed": "–", "waived": "~"}


def tandem_words(view: LoadView) -> str:
    """What the driver must do. Empty unless the plan has chosen a position."""
    holes, position = view.day.fleet[view.load.vehicle].holes, view.load.tandem
    if position is None or position not in holes:
        return ""
    span = view.measures.length_text(position - (view.vehicle.kingpin or 0))
    return (
        f"Pin the tandem in hole {holes.index(position) + 1} of {len(holes)}, counted from the front, for the whole "
        f"trip: {span} from the kingpin to the middle of its axles."
    )


def leg_readings(view: LoadView) -> list[list[Reading]]:
    """The same limits for each leg. Goods without a weight prove nothing, so their leg passes none of them."""
    found = [readings(view.vehicle, leg.mass) for leg in view.legs]
    for number, leg in enumerate(view.legs):
        if not leg.mass.weight:
            known = {reading.name: reading.value for reading in found[number]}
            found[number] = [reading._replace(value=known.get(reading.name), limit=None) for reading in found[0]]
    return found


def known_limits(view: LoadView, legs: int) -> tuple[list[tuple[Reading, ...]], list[str]]:
    """Each limit that is worth a column, with its readings on the first so many legs, and the names of the unassessed.

    An axle's load is worth knowing at a weighbridge even where its limit is not.
    """
    by_limit = list(zip(*leg_readings(view)[:legs], strict=True))
    unknown = [limit[0].name for limit in by_limit if all(reading.status == "not assessed" for reading in limit)]
    always = {"Payload", *axle_names(view.vehicle).values()}
    return [limit for limit in by_limit if limit[0].name in always or limit[0].name not in unknown], unknown


def axle_rows(view: LoadView) -> Rows:
    """One row for each leg and limit, with figures as numbers."""
    measures, rows = view.measures, []
    for leg, found in enumerate(leg_readings(view)):
        for reading in found:
            weighed = reading.measure == "weight"
            convert = measures.weight if weighed else measures.size
            rows.append(
                {
                    "Leg": view.leg_name(leg),
                    "Limit": ", ".join(filter(None, (reading.name, reading.where))),
                    "Actual": None if reading.value is None else round(convert(float(reading.value)), 1),
                    "Must be": "" if reading.limit is None else f"at {reading.kind}",
                    "Allowed": None if reading.limit is None else round(convert(float(reading.limit)), 1),
                    "Unit": measures.weight_unit if weighed else measures.size_unit,
                    "Used (%)": share_used(reading),
                    "Status": reading.status,
                }
            )
    return rows


def axle_grid(view: LoadView) -> Rows:
    """One row for each leg, and each known limit's figure and verdict in words."""
    limits, _ = known_limits(view, len(view.legs))
    return [
        {"Leg": view.leg_name(leg)} | {reading.name: in_words(reading, view.measures) for reading in found}
        for leg, found in enumerate(zip(*limits, strict=True))
    ]


def share_used(reading: Reading) -> float | None:
    """In percent, for a limit that caps a weight."""
    if reading.value is None or not reading.limit or (reading.kind, reading.measure) != ("most", "weight"):
        return None
    return round(100 * float(reading.value / reading.limit), 1)


def in_words(reading: Reading, measures: Measures) -> str:
    value, limit = reading_texts(reading, measures)
    if reading.status == "not assessed" and value:
        return value  # after its sign, the figure would read as negative
    if reading.status == "fail":
        limit = limit.replace("≤", ">").replace("≥", "<")
    return f"{SIGNS[reading.status]} {value} {limit}".strip()


def reading_texts(reading: Reading, measures: Measures) -> tuple[str, str]:
    """The figure and its limit; either is empty where the vehicle's data lacks it. Weights come without their unit."""

    def show(amount: Fraction | int) -> str:
        text = measures.weight_text if reading.measure == "weight" else measures.length_text
        return text(float(amount)).removesuffix(f" {measures.weight_unit}")

    sign = "≤" if reading.kind == "most" else "≥"
    value = "" if reading.value is None else show(reading.value)
    return value, "" if reading.limit is None else f"{sign} {show(reading.limit)}"
