"""The routes planner's settings, and the faults in sites and distances that would spoil its plans."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal
from urllib.parse import urlsplit

from pydantic import Field, field_validator

from desk.addresses.unplaced import unplaced_faults
from desk.planners.handling import HandlingSettings
from desk.planners.planner import ADVANCED, Planner, missing_on_lines
from desk.runs.visited_sites import visited_sites
from engine.model.orders import Day
from engine.model.policy import Policy
from engine.model.policy.travel import Travel
from engine.model.travel import great_circle_km
from sheets.records import Fault, Row, Tables

MAX_SITES = 1000
FAR_KM = 500  # from the other sites: nearer than this, a site's coordinates are taken as they are
HOLES_NAMED = 3  # for each site


class Settings(HandlingSettings):
    windows: Literal["hard", "soft"] = Field(
        "hard",
        title="Time windows",
        description="`hard`: no truck is late at a site or back at the depot. `soft`: it may be, at a price.",
    )
    hours: Literal["eu", "us", "none"] | None = Field(
        None,
        title="Drivers' hours",
        description="`eu`: a 45 min break after 4.5 h of driving, and an 11 h rest after 9 h of driving or 13 h on "
        "duty. `us`: 30 min after 8 h, and 10 h after 11 h or 14 h. Blank is `eu` under good practice, else `none`.",
    )
    move_min: float | None = Field(
        None,
        ge=0,
        le=1000,
        title="Minutes a move",
        description="For each unit that is moved at a stop. Blank is 2 under good practice, else 0.",
        json_schema_extra=ADVANCED,
    )
    speed_kmh: float = Field(
        50, ge=0.1, le=1000, title="Speed (km/h)", description="Used where the distances table gives no minutes."
    )
    detour: float | None = Field(
        None,
        ge=1,
        le=100,
        title="Detour factor",
        description="Road km for each km of straight line, where the distances table gives none. "
        "Blank is 1.3 for `lat` and `lon`, and 1 for `x_km` and `y_km`.",
    )
    cost_per_km: float = Field(
        1,
        ge=0,
        le=1e9,
        title="Cost a km",
        description="In the units of a vehicle's cost, for vehicles with no `cost_per_km` of their own.",
    )
    lateness_weight: float = Field(
        1, ge=0, le=1e9, title="Cost a minute late", description="Counts only where time windows are soft."
    )
    spread_weight: float = Field(
        0,
        ge=0,
        le=1e9,
        title="Cost a tonne of spread",
        description="For each tonne between the heaviest and the lightest truck. Raise it for more even loads.",
    )
    offset_weight: float = Field(
        0,
        ge=0,
        le=1e9,
        title="Cost a metre of offset",
        description="For each metre that the cargo's centre is off the centre line, summed over all legs. "
        "Above 0, narrow blocks may also leave the wall for the middle.",
    )
    osrm_server: str = Field(
        "",
        title="OSRM server",
        description="The http or https address of a routing server that gives road km and minutes. "
        "It is sent the sites' coordinates. Blank: none is asked.",
        json_schema_extra=ADVANCED,
    )

    @field_validator("osrm_server")
    @classmethod
    def _is_an_address(cls, server: str) -> str:
        server = server.strip().rstrip("/")
        parts = urlsplit(server)
        plain = server.isascii() and server.isprintable() and not set(server) & set(" ?#@")
        if server and (parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0 or not plain):
            raise ValueError("Give an http or https address, such as http://localhost:5000, with no password or query")
        return server

    def travel(self) -> Travel:
        usual = Travel(hours="eu", move_min=2) if self.practice else Travel()
        return replace(usual, **self.model_dump(include=set(Travel.__slots__), exclude_none=True))

    def road_server(self) -> str:
        return self.osrm_server

    def faults(self, tables: Tables) -> list[Fault]:
        return super().faults(tables) + needs_routes(tables)

    def policy(self, day: Day) -> Policy:
        return Policy(handling=self.handling(), travel=self.travel(), objective="cost", routed=True)


def needs_routes(tables: Tables) -> list[Fault]:
    faults = missing_on_lines(tables, ("site",))
    sites, lines = visited_sites(tables), tables.get("orders", [])
    if len(sites) > MAX_SITES + 1:
        return [*faults, Fault(f"It is over the limit of {MAX_SITES:,} sites in a plan.", "orders")]
    depot = next((row for row in sites if row.get("depot")), None)
    if depot is None:
        file = next((row["_file"] for row in tables.get("sites", []) if "_file" in row), "sites")
        remedy = "Put `yes` in the depot column of the site where routes start and end."
        return [
            *faults,
            Fault("No site is marked as the depot.", file, column="depot", remedy=remedy),
            *_misplaced(sites),
        ]
    faults += [
        Fault.at(row, "site", "This is the depot, where routes start.", "Name the site that the goods go to.")
        for row in lines
        if row.get("site") == depot["site"] and row["quantity"]
    ]
    return [*faults, *_misplaced(sites), *_holes(sites, tables.get("distances", []))]


def _misplaced(sites: list[Row]) -> Iterator[Fault]:
    """Sites far from the others that would be near with lat and lon swapped, or that stand at 0, 0."""
    placed = sorted((row for row in sites if "lat" in row and "lon" in row), key=lambda row: not row.get("depot"))
    points: list[tuple[float, float]] = [(row["lat"], row["lon"]) for row in placed]
    real = [point for point in points if any(point)][:50]
    if not real:
        return
    middle = min(real, key=lambda point: round(sum(great_circle_km(point, other) for other in real)))
    for row, (lat, lon) in zip(placed, points, strict=True):
        km = great_circle_km((lat, lon), middle)
        if km > FAR_KM and not lat and not lon:
            yield Fault.at(row, "lat", "0, 0 is in the Atlantic: the coordinates are missing.", "Fill them in.")
        elif km > FAR_KM and great_circle_km((lon, lat), middle) < km / 5:
            problem = f"It is {km:,.0f} km from the other sites, and near them with lat and lon swapped."
            yield Fault.at(row, "lat", problem, "Swap the two.")


def _holes(sites: list[Row], distances: list[Row]) -> Iterator[Fault]:
    """Journeys that have neither a row with km nor coordinates of one kind at both ends."""
    kinds = {row["site"]: {column for column in ("lat", "x_km") if column in row} for row in sites}
    usual = max(("lat", "x_km"), key=lambda column: sum(column in kind for kind in kinds.values()))
    if all(usual in row for row in sites):
        return
    given = {(row["from"], row["to"]) for row in distances if "km" in row}
    listed = {row[end] for row in distances for end in ("from", "to")}
    blank = {(row["from"], row["to"]): row for row in distances if "km" not in row}
    to_look_up = []
    for row in (row for row in sites if usual not in row):
        name = row["site"]
        apart = [other for other, kind in kinds.items() if other != name and not kind & kinds[name]]
        # A hole between two sites without coordinates is named once, at the site where the journey starts.
        journeys = [(name, other) for other in apart] + [(other, name) for other in apart if usual in kinds[other]]
        holes = [journey for journey in journeys if journey not in given]
        remedy = "Add a row for each direction to distances, or give both sites coordinates."
        yield from (Fault.at(blank[hole], "km", "The km are missing.", remedy) for hole in holes if hole in blank)
        if holes and name not in listed and usual == "lat" and "address" in row and "x_km" not in row:
            to_look_up.append(row)
        elif holes and name not in listed:
            columns = "lat and lon" if usual == "lat" else "x_km and y_km"
            remedy = f"Give it {columns}, or its rows in distances."
            yield Fault.at(row, usual, f"Site {name} has no coordinates to measure from.", remedy)
        elif holes := [hole for hole in holes if hole not in blank]:
            named = ", ".join(f"from {start} to {end}" for start, end in holes[:HOLES_NAMED])
            more = f", nor {len(holes) - HOLES_NAMED} more" if len(holes) > HOLES_NAMED else ""
            yield Fault.at(row, "site", f"The distances table has no km {named}{more}.", remedy)
    yield from unplaced_faults(to_look_up)


PLANNER = Planner(
    "routes",
    "Routes",
    "Which sites share a truck and in what order, with every truck packed box by box.",
    "Cost of vehicles and km",
    Settings,
)
