"""`python -m benchmarks.largest_days`: how long the whole command takes on invented days at the limits on input."""

import json
import subprocess
import sys
from collections import Counter
from collections.abc import Callable
from itertools import cycle, islice, permutations, product
from math import ceil, hypot
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter, sleep

import psutil

from benchmarks.boxes.sets import AXLES, SIDES, carton_tables
from benchmarks.dispatch.sets import draw_tables
from benchmarks.routes.sets import large_day
from sample_data import pallets
from sample_data.make import write_tables
from sheets.records import Row, Tables

TIME_LIMIT = 10
DETOUR = 1.3  # of a road, against the straight line


def motorcycles(rows: int = 299_000) -> Tables:
    tables = draw_tables(skus=2000, routes=3100, trucks=250, customers=1500)
    return tables | {"orders": [row | {"quantity": 1 + row["quantity"] % 4} for row in tables["orders"][:rows]]}


def cartons(pieces: int = 99_999) -> Tables:
    tables = carton_tables()
    each, more = divmod(pieces, len(tables["orders"]))
    return tables | {"orders": [row | {"quantity": each + (n < more)} for n, row in enumerate(tables["orders"])]}


def layers(most: int = 199_999) -> Tables:
    """The pallet sample's orders, again and again, with as many trucks as they need."""
    tables, orders = pallets.tables(), list[Row]()
    per_layer = {row["product"]: row.get("per_layer") or 1 for row in tables["products"]}
    for number, row in enumerate(cycle(tables["orders"])):
        if (most := most - ceil(row["quantity"] / per_layer[row["product"]])) < 0:
            break
        orders.append(row | {"line": str(number), "order": f"{number // len(tables['orders'])}-{row['order']}"})
    return tables | {"orders": orders, "fleet": [row | {"count": None} for row in tables["fleet"]]}


def distances(sites: int = 1000) -> Tables:
    tables = large_day(sites, boxes=3 * sites)
    roads: list[Row] = [
        {"from": a["site"], "to": b["site"], "km": round(DETOUR * hypot(a["x_km"] - b["x_km"], a["y_km"] - b["y_km"]))}
        for a, b in permutations(tables["sites"], 2)
    ]
    return tables | {"distances": roads}


def one_truck(units: int = 19_999) -> Tables:
    """Small cartons for three stops, stacked from the front wall, with the heavy ones first."""
    size, stops = dict(zip(SIDES, (140, 110, 85), strict=True)), {"heavy": 3, "middling": 2, "light": 1}
    placements: list[Row] = [
        {"unit": f"U{number}", "line": list(stops)[x // 13], "x_mm": 140 * x, "y_mm": 110 * y, "z_mm": 85 * z} | size
        for number, (x, y, z) in enumerate(islice(product(range(39), range(21), range(25)), units))
    ]
    lines = Counter(row["line"] for row in placements)
    return {
        "orders": [{"line": name, "product": name, "site": name, "quantity": lines[name]} for name in stops],
        "products": [{"product": name, "weight_kg": 0.4 * stop} | size for name, stop in stops.items()],
        "sites": [{"site": name, "stop": stop} for name, stop in stops.items()],
        "fleet": [{"vehicle": "truck", **dict(zip(SIDES, (5870, 2330, 2200), strict=True))} | AXLES],
        "placements": placements,
    }


DAYS: list[tuple[str, Callable[[], Tables]]] = [
    ("dispatch", motorcycles),
    ("boxes", cartons),
    ("pallets", layers),
    ("day", layers),
    ("routes", distances),
    ("balance", one_truck),
]


def measure(planner: str, folder: Path) -> str:
    command = [sys.executable, "-m", "loadline", "plan", planner, str(folder), "--out", str(folder / "out")]
    command += ["--time-limit", str(TIME_LIMIT), "--formats", "json"]
    started, peak = perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        peak = max(peak, process.memory_info().rss)
        sleep(0.02)
    if process.returncode:
        return f"exit {process.returncode}"
    seconds, plan = perf_counter() - started, json.loads((folder / "out" / "plan.json").read_text("utf-8"))
    left = sum(row["quantity"] for row in plan["left_behind"])
    return f"{seconds:.1f} s, {peak / 1e6:.0f} MB, {len(plan['loads'])} trucks, {left} pieces left"


if __name__ == "__main__":
    for planner, make in DAYS:
        with TemporaryDirectory() as scratch:
            write_tables(make(), Path(scratch))
            print(f"{planner}, {make.__name__}: {measure(planner, Path(scratch))}", flush=True)
