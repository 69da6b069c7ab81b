"""The dispatch planner's settings, and what it needs of the tables."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from math import ceil, inf

from pydantic import Field

from desk.planners.planner import ADVANCED, CommonSettings, Planner, missing_in_table, pieces_in, too_many
from engine.model.orders import Day
from engine.model.policy import Policy
from engine.model.policy.choices import Choices, Pick
from sheets.day import joined_lines
from sheets.limits import MAX_DISPATCH_PIECES
from sheets.records import Fault, Row, Tables

MOST_TRUCKS = 2000


class Settings(CommonSettings):
    urgency: float = Field(
        1.1,
        ge=1,
        le=1000,
        title="Urgency",
        description="A piece is worth this to the power of the days that it would arrive late. 1 counts pieces.",
    )
    pin: str = Field(
        "",
        title="Pinned trucks",
        description="Trucks that take one route or none, as `large-1:north, small:south`. A type means one of them.",
        json_schema_extra=ADVANCED,
    )
    trucks_out: str = Field(
        "",
        title="Trucks taken out",
        description="Trucks that stay at the depot, as `large-2, small`. A type means one of them.",
        json_schema_extra=ADVANCED,
    )
    hold: str = Field(
        "",
        title="Customers on hold",
        description="Customers that get nothing but their forced lines. Put a name with a comma in double quotes.",
        json_schema_extra=ADVANCED,
    )
    force: str = Field(
        "",
        title="Forced lines",
        description="Lines that go before every other objective, as far as stock, credit and least fill allow.",
        json_schema_extra=ADVANCED,
    )
    most_trucks: int | None = Field(
        None, ge=0, title="Most trucks", description="No more trucks than this leave.", json_schema_extra=ADVANCED
    )

    def faults(self, tables: Tables) -> list[Fault]:
        return too_many(pieces_in(tables), MAX_DISPATCH_PIECES, "pieces") or _needs(tables, self)

    def policy(self, day: Day) -> Policy:
        choices = Choices(
            self.most_trucks,
            tuple(pin for text in split(self.pin) if (pin := pin_named(text, day.fleet))),
            tuple(pick for name in split(self.trucks_out) if (pick := pick_named(name, day.fleet))),
            frozenset(split(self.hold)),
            frozenset(split(self.force)),
        )
        return Policy(choices=choices, objective="service", urgency=self.urgency, goods="deck")


def only_for_decks(settings: Settings) -> list[Fault]:
    """For a day whose vehicles have no decks, so that no choice made by hand is dropped in silence."""
    problem, remedy = "This setting is for vehicles with decks.", "Clear it, and change the orders or the fleet."
    chosen = {name: getattr(settings, name) for name in ("pin", "trucks_out", "hold", "force")}
    return [Fault(problem, "settings", None, name, value, remedy) for name, value in chosen.items() if value.strip()]


def split(text: str) -> list[str]:
    """The names in a setting: one row of CSV."""
    rows = csv.reader(text.splitlines(), skipinitialspace=True)
    return [name.strip() for row in rows for name in row if name.strip()]


def join(names: Iterable[str]) -> str:
    text = io.StringIO()
    csv.writer(text).writerow(names)
    return text.getvalue().strip()


def pick_named(name: str, vehicles: Collection[str]) -> Pick | None:
    if name in vehicles:
        return Pick(name)
    numbered = re.fullmatch(r"(.+)-[1-9][0-9]*", name)
    return Pick(numbered[1], name) if numbered and numbered[1] in vehicles else None


def pin_named(text: str, vehicles: Collection[str]) -> tuple[Pick, str] | None:
    """A name may hold a colon itself, so each colon is tried."""
    for colon in re.finditer(":", text):
        if pick := pick_named(text[: colon.start()].strip(), vehicles):
            return pick, text[colon.end() :].strip()
    return None


def _needs(tables: Tables, settings: Settings) -> list[Fault]:
    lines, on_lines = joined_lines(tables), set().union(*tables.get("orders", []))
    owners = {"stock": "product", "route": "site", "customer": "site", "travel_days": "site"}
    return [
        *missing_in_table(tables, "fleet", "deck_1"),
        *_off_route(tables, lines),
        *(fault for column in owners if column in on_lines for fault in _disagreeing(lines, owners[column], column)),
        *_unknown_choices(tables, lines, settings),
        *_too_large(tables.get("fleet", []), lines, settings),
    ]


def _off_route(tables: Tables, lines: list[Row]) -> Iterator[Fault]:
    sites = {row["site"]: row for row in tables.get("sites", [])}
    for line in lines:
        if "site" not in line:
            yield Fault.at(line, "site", "The line has no dealer.", "Name the site that it goes to.")
        elif "route" not in line:
            row = sites.get(line["site"], line)
            yield Fault.at(row, "route", f"The dealer {line['site']} is on no route.", "Give it a route.")


def _disagreeing(lines: list[Row], owner: str, column: str) -> Iterator[Fault]:
    """A column of a product or site may stand on the order lines, but has one value for all of them."""
    first: dict[str, Row] = {}
    for line in lines:
        if owner in line and (other := first.setdefault(line[owner], line)).get(column) != line.get(column):
            problem = f"Line {other['line']} gives {line[owner]} another {column} ({other.get(column, 'blank')})."
            yield Fault.at(line, column, problem, f"Give one {column} for each {owner}.")


def _unknown_choices(tables: Tables, lines: list[Row], settings: Settings) -> Iterator[Fault]:
    def fault(setting: str, value: str, problem: str, remedy: str) -> Fault:
        return Fault(problem, "settings", None, setting, value, remedy)

    def known(column: str) -> set[str]:
        return {
            row[column] for row in (*lines, *tables.get("sites", []), *tables.get("customers", [])) if column in row
        }

    counts = {row["vehicle"]: row.get("count") for row in tables.get("fleet", [])}
    vehicles = f"The fleet has: {', '.join(counts)}."
    picks = []
    for text in split(settings.pin):
        if not (pin := pin_named(text, counts)):
            yield fault("pin", text, "This is not a truck, a colon and a route.", vehicles)
        elif pin[1] not in known("route"):
            yield fault("pin", text, f"No dealer is on a route {pin[1]}.", "Check its spelling.")
        else:
            picks.append(("pin", pin[0]))
    for name in split(settings.trucks_out):
        if pick := pick_named(name, counts):
            picks.append(("trucks_out", pick))
        else:
            yield fault("trucks_out", name, "There is no such truck.", vehicles)
    chosen = Counter[str]()
    for at, (setting, pick) in enumerate(picks):
        chosen[pick.vehicle] += 1
        if pick.truck and any(pick == earlier for _, earlier in picks[:at]):
            yield fault(setting, pick.truck, "This truck is already pinned or taken out.", "Name it once.")
        elif (count := counts[pick.vehicle]) is not None and chosen[pick.vehicle] > count:
            problem = f"More of {pick.vehicle} are pinned or taken out than the {count} in the fleet."
            yield fault(setting, pick.truck or pick.vehicle, problem, "Name fewer.")
    for setting, column, names in (("hold", "customer", settings.hold), ("force", "line", settings.force)):
        for name in sorted(set(split(names)) - known(column)) if names else ():
            yield fault(setting, name, f"The day has no such {column}.", "Check its spelling.")


def _too_large(fleet: list[Row], lines: list[Row], settings: Settings) -> Iterator[Fault]:
    """Counts the trucks that the goods in stock would fill, the largest first."""
    space: float = sum(min(line["quantity"], line.get("stock", inf)) * line.get("size", 1) for line in lines)
    rooms = [(sum(n for name, n in row.items() if name.startswith("deck_")), row.get("count")) for row in fleet]
    trucks = 0.0
    for room, count in sorted((pair for pair in rooms if pair[0]), key=lambda pair: -pair[0]):
        used = space / room if count is None else min(space / room, count)
        trucks, space = trucks + used, space - used * room
    if trucks > MOST_TRUCKS and (settings.most_trucks is None or settings.most_trucks > MOST_TRUCKS):
        problem = f"The orders would fill {ceil(trucks):,} trucks, and the limit is {MOST_TRUCKS:,}."
        yield Fault(problem, "orders", remedy="Check the quantities, or give each vehicle a count.")


PLANNER = Planner(
    "dispatch",
    "Dispatch on fixed routes",
    "Which truck takes which route, and what goes on each deck, within stock and credit.",
    "Service",
    Settings,
    compiled=False,
)
