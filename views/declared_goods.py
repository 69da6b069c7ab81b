"""The goods of a load that the dock and the driver must know of: dangerous ones, and those kept at a temperature."""

from collections import Counter
from collections.abc import Callable

from engine.model.orders import Line
from views.cells import Rows
from views.load_view import LoadView, goods_name

NOT_ADR = (
    "This is not a full ADR check, and not a transport document. Loadline asks for a vehicle marked adr, and keeps "
    "apart only class 6 from food and the groups that you list. Have segregation, quantity limits, packaging, labels "
    "and the driver's papers checked."
)


def dangerous_rows(view: LoadView) -> Rows:
    def facts(line: Line) -> dict[str, str]:
        number, kind = line.product.un_number, line.product.adr_class
        if not (number or kind or "adr" in line.product.needs):
            return {}
        return {
            "UN number": f"UN {number}" if number.isdigit() else number or "not given",
            "Class": kind or "not given",
        }

    return _rows(view, facts)


def temperature_rows(view: LoadView) -> Rows:
    def facts(line: Line) -> dict[str, str]:
        kept = line.product.temperature or " and ".join(sorted(line.product.needs & {"chilled", "frozen"}))
        return {"Keep at": kept} if kept else {}

    return _rows(view, facts)


def _rows(view: LoadView, facts: Callable[[Line], dict[str, str]]) -> Rows:
    """One for each product that has such facts, with its stops. The weight is blank where it is not known."""
    pieces, stops = Counter[tuple[tuple[str, str], ...]](), {site: n for n, site in enumerate(view.load.stops, 1)}
    grams, calls = pieces.copy(), dict[tuple[tuple[str, str], ...], set[tuple[int, bool]]]()
    for name, count in view.load.quantities().items():
        line = view.day.lines[name]
        if said := facts(line):
            key = (*said.items(), ("Goods", goods_name(line)))
            pieces[key] += count
            grams[key] += count * line.product.weight or line.product.weight_in_layers(count)
            calls.setdefault(key, set()).add((stops.get(line.site or "", 1), line.collect))
    return [
        dict(key)
        | {
            "For stop": ", ".join(f"{stop}{' (collect)' * collect}" for stop, collect in sorted(calls[key])),
            "Pieces": pieces[key],
            f"Weight ({view.measures.weight_unit})": round(view.measures.weight(grams[key]), 1) or None,
        }
        for key in sorted(pieces)
    ]
