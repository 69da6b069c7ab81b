"""The day planner takes the other planners' settings, and the data decides which of them count."""

from dataclasses import replace

from pydantic import Field

from desk.planners import dispatch, pallets, routes
from desk.planners.handling import HandlingSettings
from desk.planners.planner import ADVANCED, Planner
from engine.model.orders import Day
from engine.model.policy import Policy
from engine.unitise.goods import Palletise, palletised
from sheets.day import build_day, joined_lines
from sheets.records import Fault, Row, Tables


class Settings(routes.Settings, pallets.Settings, dispatch.Settings):
    palletise: Palletise = Field(
        "auto",
        title="Build pallets",
        description="`auto`: of products that have `per_layer` above 1, `layers_per_pallet` or a `pallet`. `all`: also "
        "of every piece whose length and width fit the first base. `none`: only of products given as layers alone.",
    )
    clearance_mm: float = Field(
        0,
        ge=0,
        le=300,
        title="Clearance (mm)",
        description="Kept free under the roof, and in total across and along the body.",
        json_schema_extra=ADVANCED,
    )
    room_for: str = Field(
        "",
        title="Room for more of",
        description="A product that is ordered today. After the search, and beyond its time, the plan's advice says "
        "how many more of it would fit on each truck.",
        coerce_numbers_to_str=True,
        json_schema_extra=ADVANCED,
    )

    def faults(self, tables: Tables) -> list[Fault]:
        if self.room_for and all(row.get("product") != self.room_for for row in tables.get("orders", [])):
            return [Fault("No line orders this product.", "settings", None, "room_for", self.room_for, "Check it.")]
        on_decks, fleet = vehicles_of(tables)
        tables = tables | {"fleet": fleet}
        if on_decks:
            return dispatch.Settings.faults(self, tables)
        rows, built = joined_lines(tables), palletised(build_day(tables, self.plan_date), self.palletise)
        if not tables.get("pallets"):  # then goods that ask for one are told so, and are not loaded loose in silence
            built |= {row["line"] for row in rows if self._asks_for_a_pallet(row)}
        loose = [row for row in rows if row["line"] not in built]
        faults = HandlingSettings.faults(self, tables | {"orders": loose})
        if built:
            faults += pallets.Settings.faults(self, tables | {"orders": [row for row in rows if row["line"] in built]})
        if any(row.get("depot") for row in tables.get("sites", [])):
            faults += routes.needs_routes(tables)
        return list(dict.fromkeys(faults + dispatch.only_for_decks(self)))

    def _asks_for_a_pallet(self, row: Row) -> bool:
        if "length_mm" not in row and "width_mm" not in row:
            return "layer_height_mm" in row or "per_layer" in row
        loose = self.palletise == "none" or row.get("ready_made") or row.get("collect")
        return not loose and (self.palletise == "all" or row.get("per_layer", 1) > 1 or "layers_per_pallet" in row)

    def applied_to(self, day: Day) -> Day:
        """A fleet may hold both kinds of vehicle, and a day uses one."""
        decked = {name for name, vehicle in day.fleet.items() if vehicle.decks}
        bodied = {name for name, vehicle in day.fleet.items() if vehicle.volume and not vehicle.decks}
        on_routes = all(line.site and day.sites[line.site].route for line in day.lines.values())
        on_decks = bool(decked) and (on_routes or not bodied)
        fleet = {name: vehicle for name, vehicle in day.fleet.items() if (name in decked) == on_decks}
        return super().applied_to(replace(day, fleet=fleet))

    def policy(self, day: Day) -> Policy:
        if any(vehicle.decks for vehicle in day.fleet.values()):
            return replace(dispatch.Settings.policy(self, day), room_for=self.room_for)
        of_pallets, routed = pallets.Settings.policy(self, day), day.depot is not None
        return replace(
            routes.Settings.policy(self, day),
            pallets=of_pallets.pallets,
            choices=of_pallets.choices,
            goods="loose",
            palletised=palletised(day, self.palletise),
            room_for=self.room_for,
            routed=routed,
            dated=of_pallets.dated and not routed,
        )


def vehicles_of(tables: Tables) -> tuple[bool, list[Row]]:
    """Whether the day goes on decks, and the vehicles of that kind. With both kinds, sites on routes choose decks."""
    fleet = tables.get("fleet", [])
    decked = [row for row in fleet if "deck_1" in row]
    others = [row for row in fleet if "deck_1" not in row]
    if decked and not any("length_mm" in row for row in others):
        return True, fleet
    if decked and all("route" in row for row in joined_lines(tables)):
        return True, decked
    return False, others


PLANNER = Planner(
    "day",
    "The whole day",
    "Builds pallets, loads them with loose goods, and finds routes where there is a depot. The data decides.",
    "Cost",
    Settings,
    any_vehicle=True,
)
