"""An invented day of a motorcycle assembler: 10 routes, 230 dealers, 127 products and 17 trucks.

The firms, models and orders are made up. The routes fan out from a depot placed near Medellín, and follow no real road.
"""

from itertools import product
from math import cos, radians, sin
from random import Random

from sheets.records import Row, Tables

DEPOT = (6.25, -75.57)
# Each route's compass bearing, length in degrees and number of dealers.
ROUTES = {
    "Caribbean": (8, 4.0, 30), "Gulf": (335, 1.9, 18), "Northeast": (32, 4.6, 25), "Highlands": (62, 3.0, 24),
    "Plains": (98, 3.6, 17), "Capital": (132, 2.4, 32), "River": (168, 3.9, 22), "Coffee": (188, 2.0, 24),
    "Valley": (203, 3.4, 26), "West": (250, 1.2, 12),
}  # fmt: skip
# Each family's deck space and price for each cubic centimetre.
FAMILIES = {"Brisa": (1, 11), "Urbana": (1, 12), "Faena": (1.5, 13), "Sendero": (1.5, 17), "Cumbre": (2, 22)}
COLOURS = ("black", "red", "blue", "white", "grey")
CUSTOMERS = [f"{kind} {name}" for kind in ("Motos", "Ruedas") for name in
             ("Alba", "Ceiba", "Delta", "Faro", "Guadua", "Lucero", "Nevado", "Palma", "Roble")]  # fmt: skip


def tables() -> Tables:
    draw = Random(4)
    products, dealers = _products(draw), _dealers(draw)
    orders = _orders(draw, products, dealers)
    for row in products:
        ordered = sum(line["quantity"] for line in orders if line["product"] == row["product"])
        row["stock"] = round(ordered * draw.choice((0, 0.5, 0.8, 1, 1, 1.3, 1.5, 2, 2, 3)))
    depot = {"site": "Assembly plant", "depot": True, "lat": DEPOT[0], "lon": DEPOT[1]}
    return {
        "orders": orders,
        "products": products,
        "sites": [*dealers, depot],
        "customers": _customers(draw, orders, products, dealers),
        "fleet": [
            {"vehicle": "large", "count": 4, "deck_1": 35, "deck_2": 30, "min_fill_pct": 75},
            {"vehicle": "medium", "count": 7, "deck_1": 18, "deck_2": 17, "min_fill_pct": 75},
            {"vehicle": "small", "count": 6, "deck_1": 20, "min_fill_pct": 75},
        ],
    }


def _products(draw: Random) -> list[Row]:
    models = list(product(FAMILIES, (100, 110, 125, 150, 180, 200), COLOURS))
    return [
        {
            "product": f"{family[:3].upper()}{cc}-{colour[:3].upper()}",
            "description": f"{family} {cc}, {colour}",
            "size": FAMILIES[family][0],
            "price": FAMILIES[family][1] * cc,
        }
        for family, cc, colour in sorted(draw.sample(models, 127))
    ]


def _dealers(draw: Random) -> list[Row]:
    dealers = []
    for route, (bearing, length, count) in ROUTES.items():
        bend = draw.uniform(-12, 12)
        for stop in range(1, count + 1):
            along = (stop + draw.uniform(0.6, 1.4)) / (count + 1)
            heading = radians(bearing + bend * sin(5 * along))
            dealers.append(
                {
                    "site": f"{route} {stop:02}",
                    "route": route,
                    "stop": stop,
                    "customer": draw.choices(CUSTOMERS, range(len(CUSTOMERS) + 3, 3, -1))[0],
                    "travel_days": int(along * length + 0.4),
                    "lat": round(DEPOT[0] + along * length * cos(heading) + draw.gauss(0, 0.025), 4),
                    "lon": round(DEPOT[1] + along * length * sin(heading) + draw.gauss(0, 0.025), 4),
                }
            )
    return dealers


def _orders(draw: Random, products: list[Row], dealers: list[Row]) -> list[Row]:
    """Cheap models sell best. One order in twenty has been waiting for weeks."""
    orders: list[Row] = []
    demand = [row["price"] ** -1.5 for row in products]
    for number, dealer in enumerate([*dealers, *draw.sample(dealers, 40)], 7001):
        due = draw.randint(-30, -8) if draw.random() < 0.05 else draw.randint(-2, 10)
        for name in dict.fromkeys(row["product"] for row in draw.choices(products, demand, k=draw.randint(1, 3))):
            line = {"line": f"L{len(orders) + 1}", "order": f"SO-{number}", "site": dealer["site"], "product": name}
            orders.append(line | {"quantity": draw.choice((1, 1, 1, 2, 2, 3)), "due": due})
    return orders


def _customers(draw: Random, orders: list[Row], products: list[Row], dealers: list[Row]) -> list[Row]:
    """Most can afford their orders, a few only part of them, and the last is already over its credit."""
    price = {row["product"]: row["price"] for row in products}
    owner = {row["site"]: row["customer"] for row in dealers}
    customers = []
    for customer in CUSTOMERS:
        asked = sum(line["quantity"] * price[line["product"]] for line in orders if owner[line["site"]] == customer)
        share = -0.1 if customer == CUSTOMERS[-1] else draw.choice((0.3, 0.5, 0.9, 1.2, 1.5, 2))
        customers.append({"customer": customer, "credit": int(round(asked * share, -2))})
    return customers
