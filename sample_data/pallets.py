"""An invented half week of a drinks and groceries distributor: made-up shops around Leipzig, and a mixed fleet."""

from random import Random

from sheets.records import Row, Tables

DAYS = 3
PRODUCT_COLUMNS = ("product", "description", "per_layer", "layer_height_mm", "layer_weight_kg", "max_top_kg", "pallet")
PRODUCTS = [
    ("WAT-15", "Still water, 6 × 1.5 l", 21, 340, 196, 800, "euro"),
    ("COL-33", "Cola, 24 cans", 9, 120, 77, 900, "euro"),
    ("JUI-10", "Apple juice, 12 × 1 l", 10, 210, 128, 620, "euro"),
    ("PAS-50", "Pasta, 20 × 500 g", 8, 240, 84, 480, "euro"),
    ("TOM-40", "Tinned tomatoes, 24 tins", 12, 230, 134, 900, "euro"),
    ("CER-37", "Cereal, 10 boxes", 8, 310, 36, 190, "euro"),
    ("CRI-15", "Crisps, 20 bags", 4, 380, 15, 45, "euro"),
    ("TIS-08", "Kitchen roll, 12 packs", 4, 460, 22, 90, "euro"),
    ("BEE-50", "Beer, crate of 20", 10, 300, 185, 930, "block"),
]
DISPLAY: Row = {
    "product": "DIS-01", "description": "Shop display, ready-made", "layer_height_mm": 1450, "layer_weight_kg": 210,
    "pallet": "euro", "ready_made": True,
}  # fmt: skip
# Each shop's place, the days that it orders for, and about how many products it takes each time.
SITES = [
    ("Alder Market", 51.40, 12.22, (0, 2), 6),
    ("Birch Wholesale", 51.48, 11.98, (0, 1, 2), 8),
    ("Cedar Stores", 51.35, 11.99, (0, 1), 5),
    ("Elm Cash & Carry", 51.20, 11.97, (0, 1), 8),
    ("Fern Foods", 51.05, 12.14, (1, 2), 5),
    ("Hazel Drinks", 51.12, 12.50, (0, 2), 4),
]
FLEET_COLUMNS = (
    "vehicle", "count", "cost", "length_mm", "width_mm", "height_mm", "payload_kg", "gross_max_kg", "access",
    "front_empty_kg", "rear_empty_kg", "front_max_kg", "rear_max_kg", "min_steer_pct", "min_drive_pct",
    "track_mm", "max_transfer_pct",
)  # fmt: skip
FLEET = [
    (
        ("semi-40t", 4, 600, 13620, 2480, 2700, 26000, 40000, "side", 5500, 3700, 7500, 11500, 25, 25, 2040, 10),
        {"kingpin_mm": 1600, "trailer_axle_mm": 9300, "wheelbase_mm": 3700, "fifth_wheel_mm": 550}
        | {"trailer_empty_kg": 4800, "trailer_max_kg": 24000},
    ),
    (
        ("rigid-26t", 3, 450, 8200, 2480, 2600, 15000, 26000, "rear", 5000, 6000, 8000, 19000, 20, 25, 1830, 10),
        {"front_axle_mm": -750, "rear_axle_mm": 4900},
    ),
    (
        ("rigid-18t", 2, 380, 7700, 2480, 2500, 9500, 18000, "rear", 4700, 3800, 7500, 11500, 20, 25, 1830, 10),
        {"front_axle_mm": -750, "rear_axle_mm": 4850},
    ),
]


def tables() -> Tables:
    return {
        "orders": _orders(Random(4)),
        "products": [*(dict(zip(PRODUCT_COLUMNS, row, strict=True)) for row in PRODUCTS), DISPLAY],
        "pallets": [
            _base("euro", 800, 144, 25, max_height_mm=2000, max_weight_kg=1100),
            _base("block", 1000, 162, 30, max_height_mm=2000, max_weight_kg=1250),
        ],
        "sites": [{"site": name, "stop": n, "lat": lat, "lon": lon} for n, (name, lat, lon, *_) in enumerate(SITES, 1)],
        "fleet": [dict(zip(FLEET_COLUMNS, row, strict=True)) | axles for row, axles in FLEET],
    }


def _base(name: str, width: int, height: int, weight: int, **limits: int) -> Row:
    return {"pallet": name, "length_mm": 1200, "width_mm": width, "height_mm": height, "weight_kg": weight, **limits}


def _orders(random: Random) -> list[Row]:
    rows: list[Row] = []
    visits = [(day, site, size) for day in range(DAYS) for site, _, _, days, size in SITES if day in days]
    for number, (day, site, size) in enumerate(visits, 4101):
        wanted = [
            (name, per_layer * random.randint(3, 18) + random.choice((0, 0, 0, per_layer // 2)))
            for name, _, per_layer, *_ in sorted(random.sample(PRODUCTS, size))
        ]
        wanted += [(DISPLAY["product"], 2)] * (number % 4 == 0)
        for product, quantity in wanted:
            order = {"line": str(len(rows) + 1), "order": f"SO-{number}", "site": site}
            rows.append(order | {"product": product, "quantity": quantity, "due": day})
    return rows
