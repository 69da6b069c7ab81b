"""An invented day of a household goods wholesaler: one rigid truck, five made-up shops, and more than will fit."""

from random import Random

from sheets.records import Row, Tables

COLUMNS = ("product", "description", "length_mm", "width_mm", "height_mm", "weight_kg", "upright", "max_top_kg")
PRODUCTS = [
    ("WM-700", "Washing machine", 660, 650, 890, 72, "h", 160),
    ("FR-140", "Fridge", 640, 590, 1480, 48, "h", 45),
    ("OV-600", "Built-in oven", 680, 640, 670, 38, "h", 140),
    ("MW-250", "Microwave", 560, 440, 350, 14, "h", 80),
    ("TV-550", "Television", 1380, 190, 860, 19, "h", 25),
    ("VC-100", "Vacuum cleaner", 590, 380, 340, 8, "lwh", 60),
    ("CH-040", "Office chair, flat packed", 780, 620, 380, 17, "wh", 110),
    ("SH-180", "Shelf unit, flat packed", 1180, 420, 210, 26, "wh", 240),
    ("DU-200", "Duvets, carton of 4", 800, 600, 520, 9, "lwh", 40),
    ("GL-024", "Glassware, case of 24", 450, 350, 280, 7, "h", 0),
]
SHOPS = ["Mill Lane", "Harbour Road", "Old Market", "Station Square", "Orchard Park"]
TRUCK = {
    "vehicle": "box-12t", "count": 1, "cost": 250, "length_mm": 6200, "width_mm": 2450, "height_mm": 2300,
    "door_width_mm": 2380, "door_height_mm": 2180, "payload_kg": 5600, "front_axle_mm": -700, "rear_axle_mm": 3900,
    "front_empty_kg": 3600, "rear_empty_kg": 2800, "front_max_kg": 5100, "rear_max_kg": 8400, "min_steer_pct": 25,
}  # fmt: skip


def tables() -> Tables:
    draw = Random(5)
    orders: list[Row] = []
    for number, shop in enumerate(SHOPS, 1):
        for product in draw.sample(PRODUCTS, 7):
            quantity = draw.randint(2, 5) if product[5] > 30 else draw.randint(4, 10)
            line = {"line": str(len(orders) + 1), "order": f"SO-{4100 + number}", "site": shop}
            orders.append(line | {"product": product[0], "quantity": quantity})
    return {
        "orders": orders,
        "products": [dict(zip(COLUMNS, product, strict=True)) for product in PRODUCTS],
        "sites": [{"site": shop, "stop": stop} for stop, shop in enumerate(SHOPS, 1)],
        "fleet": [TRUCK],
    }
