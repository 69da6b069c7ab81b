"""An invented load of a builders' merchant. It is legal at the depot, and overloads the front axle after each drop."""

from collections import Counter
from itertools import product

from sheets.records import Row, Tables

SIDES = ("length_mm", "width_mm", "height_mm")
PRODUCT_COLUMNS = ("product", "description", *SIDES, "weight_kg", "max_top_kg")
PRODUCTS = [
    ("TILE-60", "Floor tiles, crate", 800, 600, 600, 230, 600),
    ("ADH-25", "Tile adhesive, case", 800, 600, 400, 120, 400),
    ("PNT-10", "Wall paint, case", 600, 600, 500, 85, 200),
    ("BAS-70", "Washbasins, carton", 800, 800, 600, 45, 100),
    ("INS-12", "Insulation, pack", 1200, 800, 600, 22, 50),
]
SITES = ["Alder Yard", "Birch Homes", "Cedar School"]  # in the order of the stops
# Wall by wall from the front: its site, and its layers from the floor up.
WALLS = [
    ("Cedar School", ("TILE-60", "TILE-60")),
    ("Cedar School", ("TILE-60", "ADH-25")),
    ("Cedar School", ("PNT-10", "PNT-10", "PNT-10")),
    ("Cedar School", ("ADH-25", "BAS-70")),
    ("Birch Homes", ("TILE-60", "ADH-25")),
    ("Birch Homes", ("BAS-70", "BAS-70")),
    ("Alder Yard", ("INS-12", "INS-12", "INS-12")),
    ("Alder Yard", ("TILE-60", "TILE-60")),
]
VEHICLE = {
    "vehicle": "rigid-18t", "count": 1, "length_mm": 7200, "width_mm": 2450, "height_mm": 2400, "gross_max_kg": 18000,
    "front_axle_mm": -900, "rear_axle_mm": 4500, "front_empty_kg": 4300, "rear_empty_kg": 3200, "front_max_kg": 7100,
    "rear_max_kg": 11500, "min_steer_pct": 20, "min_drive_pct": 25, "track_mm": 1850, "max_transfer_pct": 10,
}  # fmt: skip
USED_WIDTH = 2400


def tables() -> Tables:
    products: dict[object, Row] = {row[0]: dict(zip(PRODUCT_COLUMNS, row, strict=True)) for row in PRODUCTS}
    placements: list[Row] = []
    pieces, x = Counter[tuple[str, str]](), 0
    for site, layers in WALLS:
        z = 0
        for name in layers:
            sides = {side: products[name][side] for side in SIDES}
            for y in range(0, USED_WIDTH, sides["width_mm"]):
                pieces[site, name] += 1
                place = {"x_mm": x, "y_mm": 25 + y, "z_mm": z}
                placements.append({"unit": str(len(placements) + 1), "line": _line(site, name)} | place | sides)
            z += sides["height_mm"]
        x += products[layers[0]]["length_mm"]
    orders: list[Row] = [
        {"line": _line(site, name), "order": f"BM-{701 + SITES.index(site)}", "product": name, "site": site}
        | {"quantity": pieces[site, name]}
        for site, name in product(SITES, map(str, products))
        if pieces[site, name]
    ]
    sites: list[Row] = [{"site": site, "stop": stop} for stop, site in enumerate(SITES, 1)]
    return {
        "orders": orders,
        "products": list(products.values()),
        "sites": sites,
        "fleet": [VEHICLE],
        "placements": placements,
    }


def _line(site: str, name: str) -> str:
    return f"{701 + SITES.index(site)}-{name}"
