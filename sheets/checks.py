"""Faults that lie between cells: repeated keys, unknown codes, and figures that contradict each other."""

from collections import Counter
from collections.abc import Iterator

from sheets.day_checks import apart_faults, collection_faults, obstacle_faults, vehicle_list_faults
from sheets.empty_weight import empty_weight_faults
from sheets.layers import layer_faults, with_layer_weight
from sheets.records import Fault, Row, Tables, cells_under
from sheets.schema import SITES, TABLES
from sheets.vehicle_checks import deck_faults, slider_faults, spacing_faults
from sheets.words import fold

RIGID = ("front_axle_mm", "rear_axle_mm")
SEMI = ("kingpin_mm", "trailer_axle_mm", "wheelbase_mm", "fifth_wheel_mm")
AXLE_LIMITS = ("front_max_kg", "rear_max_kg", "min_steer_pct", "min_drive_pct")
# A line that has one of these describes its own product or site, and needs no row in the master table.
_OWN_FACTS = {
    "product": {"length_mm", "width_mm", "height_mm", "layer_height_mm", "size"},
    "site": {column.name for column in SITES.columns[1:]} - {"customer", "needs", "phone", "notes"},
}
_ONE_FOR_A_SITE = [
    column.name for column in SITES.columns if column.name not in ("site", "address", "needs", "phone", "notes")
]
_WEIGHTS = {"weight_kg", "per_layer", "layer_weight_kg"}


def cross_faults(tables: Tables, kept: Tables | None = None) -> list[Fault]:
    """`kept` is the stored master data, in which codes are looked up too."""
    lines = tables.get("orders", [])
    faults = [fault for name, rows in tables.items() for fault in _repeated_keys(name, rows)]
    faults += faults_against_kept(tables, kept)
    faults += _second_addresses(lines)
    faults += _disagreements(lines, "site", _ONE_FOR_A_SITE, tables.get("sites", []))
    faults += _disagreements(lines, "product", ["stock"], [])
    faults += _disagreements(lines, "customer", ["credit"], [])
    faults += [
        Fault.at(row, "credit", "The line has credit but no customer.", "Name the customer.")
        for row in lines
        if "credit" in row and "customer" not in row
    ]
    faults += _second_depots(tables.get("sites", []) + lines)
    if "orders" in tables:
        faults += _placement_faults(tables.get("placements", []), lines)
    return faults


def faults_against_kept(tables: Tables, kept: Tables | None) -> list[Fault]:
    """Codes, and each row as it will be once its cells are laid over the stored row's."""
    lines = tables.get("orders", [])
    faults = _code_faults(tables, kept) + list(_blank_codes(lines, "product"))
    if kept is not None:  # a day that is planned on its own may mix lines with and without a site
        faults += _blank_codes(lines, "site")
    merged: dict[str, dict[str, Row]] = {}
    for table, check in (("products", layer_faults), ("sites", _site_faults), ("fleet", _vehicle_faults)):
        (key,) = TABLES[table].key
        merged[table] = rows = {row[key]: row for row in (kept or {}).get(table, [])}
        for row in tables.get(table, []):
            old = rows.get(row.get(key, ""), {})
            whole = with_layer_weight(old, old | row)
            faults += check(whole)
            if key in row:
                rows[row[key]] = whole
    for row in lines:
        if not _OWN_FACTS["site"].isdisjoint(row):
            faults += _site_faults(merged["sites"].get(row.get("site", ""), {}) | row)
        if not _WEIGHTS.isdisjoint(row):
            faults += layer_faults(merged["products"].get(row.get("product", ""), {}) | row)
    faults += collection_faults(lines, merged["products"], merged["sites"])
    faults += vehicle_list_faults(tables.get("sites", []) + lines, merged["fleet"])
    faults += obstacle_faults(tables, kept or {}, merged["fleet"])
    return faults + list(apart_faults(tables.get("apart", [])))


def _blank_codes(lines: list[Row], key: str) -> Iterator[Fault]:
    """A line without the code that the others of its file have. One with its own sizes needs no product."""
    files = {row.get("_file") for row in lines if key in row}
    own_facts = _OWN_FACTS[key] if key == "product" else set()
    for row in lines if files else []:
        if key not in row and row.get("_file") in files and own_facts.isdisjoint(row):
            yield Fault.at(row, key, f"The line has no {key}, though the others have one.", "Fill it in.")


def _second_addresses(lines: list[Row]) -> Iterator[Fault]:
    first: dict[str, Row] = {}
    for row in lines:
        if "address" in row and "site" in row:
            earlier = first.setdefault(row["site"], row)
            if row["address"] != earlier["address"] and fold(row["address"]) != fold(earlier["address"]):
                problem = f"Row {earlier.get('_row')} gives site {row['site']} another address: {earlier['address']}."
                yield Fault.at(row, "address", problem, "Make them agree, or give this site a name of its own.")


def _code_faults(tables: Tables, kept: Tables | None) -> list[Fault]:
    faults = []
    for table, codes in unknown_codes(tables, kept).items():
        (key,) = TABLES[table].key
        known = {
            _loosely(row[key]): row[key]
            for source in (kept or {}, tables)
            for row in source.get(table, [])
            if key in row
        }
        for code, rows in codes.items():
            hint = f"Did you mean {known[_loosely(code)]}? " if _loosely(code) in known else ""
            faults += [
                Fault.at(row, key, f"Unknown {key}.", f"{hint}Correct the code, or add it to {table}.") for row in rows
            ]
    return faults


def _loosely(code: str) -> str:
    """A code as it is after a spreadsheet or a typist has had it."""
    return fold(code.removesuffix(".0")).replace(" ", "").replace("o", "0").lstrip("0")


def unknown_codes(tables: Tables, kept: Tables | None = None) -> dict[str, dict[str, list[Row]]]:
    """For each master table, the codes that it lacks and the rows that use them.

    Where there is no such table at all, a code is only a name, and the planner says what else it needs. So is a new
    site where most stored sites are only names, unless it looks like a slip for one of them.
    """
    unknown: dict[str, dict[str, list[Row]]] = {}
    lines = tables.get("orders", [])
    for table, users in (("products", lines), ("sites", lines), ("pallets", lines + tables.get("products", []))):
        key = TABLES[table].key[0]
        codes = {row.get(key) for source in (tables, kept or {}) for row in source.get(table, [])}
        own_facts = _OWN_FACTS.get(key, set())
        if key == "site":  # one line may describe a site for all the others
            described = {row.get(key) for row in users if not own_facts.isdisjoint(row)}
            codes |= described if codes else set()
            if not tables.get("sites") and _are_only_names(stored := (kept or {}).get("sites", [])):
                alike = {_loosely(row["site"]) for row in stored}
                codes |= {name for name in {row.get(key) for row in users} if name and _loosely(name) not in alike}
        for row in users if codes else []:
            if key in row and row[key] not in codes and own_facts.isdisjoint(row):
                unknown.setdefault(table, {}).setdefault(row[key], []).append(row)
    return unknown


def _are_only_names(sites: list[Row]) -> bool:
    return 2 * sum(_OWN_FACTS["site"].isdisjoint(row) for row in sites) > len(sites)


def _repeated_keys(name: str, rows: list[Row]) -> Iterator[Fault]:
    key = TABLES[name].key
    first: dict[tuple[object, ...], Row] = {}
    for row, cells in zip(rows, cells_under(key, rows), strict=True):
        if None not in cells:
            earlier = first.setdefault(cells, row)
            if earlier is not row:
                problem = f"Duplicate: row {earlier.get('_row')} has the same {' and '.join(key)}."
                yield Fault.at(row, key[-1], problem, "Rename one of them, or remove it.")


def _disagreements(lines: list[Row], key: str, columns: list[str], master: list[Row]) -> Iterator[Fault]:
    """Order lines that say different things of one site, product or customer."""
    given = set().union(*lines)
    used = [column for column in columns if column in given]
    defaults = {row.get(key): row for row in master}
    for column in used:
        first: dict[str, tuple[object, Row]] = {}
        for row in lines:
            value = row.get(column, defaults.get(row.get(key), {}).get(column))
            if value is not None and key in row:
                said, earlier = first.setdefault(row[key], (value, row))
                if said != value:
                    problem = f"Row {earlier.get('_row')} gives {key} {row[key]} another {column}: {said}."
                    yield Fault.at(row, column, problem, f"Make them agree, or give this {key} a name of its own.")


def _site_faults(row: Row) -> Iterator[Fault]:
    for pair in (("lat", "lon"), ("x_km", "y_km")):
        for given, other in (pair, pair[::-1]):
            if given in row and other not in row:
                yield Fault.at(row, other, f"The site has {given} but no {other}.", "Give both coordinates.")
    if "closes_2" in row and "opens_2" not in row:
        yield Fault.at(row, "opens_2", "The second window has an end but no start.", "Fill it in.")


def _second_depots(rows: list[Row]) -> Iterator[Fault]:
    depots = [row for row in rows if row.get("depot")]
    for row in depots:
        if row.get("site") != depots[0].get("site"):
            yield Fault.at(row, "depot", f"{depots[0].get('site')} is the depot already.", "Mark only one site.")


def _vehicle_faults(row: Row) -> Iterator[Fault]:
    rigid, semi = ([column for column in kind if column in row] for kind in (RIGID, SEMI))
    if rigid and semi:
        problem = f"It has a rigid truck's axles and also a semi-trailer's {semi[0]}."
        yield Fault.at(row, rigid[0], problem, "Clear one of the two sets.")
    elif rigid or semi:
        for column in RIGID if rigid else SEMI:
            if column not in row:
                yield Fault.at(row, column, f"{(rigid or semi)[0]} needs {column} too.", "Fill it in.")
    else:
        remedy = f"Give {' and '.join(RIGID)}, or a semi-trailer's {', '.join(SEMI)}."
        for column in AXLE_LIMITS:
            if column in row:
                yield Fault.at(row, column, "This limit can't be checked without the axles' positions.", remedy)
    yield from (*empty_weight_faults(row), *slider_faults(row), *spacing_faults(row), *deck_faults(row))
    if "trailer_max_kg" in row and not semi:
        yield Fault.at(row, "trailer_max_kg", "Only a semi-trailer has this limit.", f"Give {', '.join(SEMI)}.")
    if "max_transfer_pct" in row and "track_mm" not in row:
        yield Fault.at(row, "max_transfer_pct", "This limit can't be checked without track_mm.", "Give track_mm.")
    for low, high in (RIGID, SEMI[:2], ("fifth_wheel_mm", "wheelbase_mm")):
        if low in row and high in row and row[high] <= row[low]:
            yield Fault.at(row, high, f"It must be more than {low}, which is {row[low]}.", "Correct one of them.")
    if "cg_min_mm" in row and row.get("cg_max_mm", row["cg_min_mm"]) < row["cg_min_mm"]:
        yield Fault.at(row, "cg_max_mm", "It must be at least cg_min_mm.", "Correct one of them.")


def _placement_faults(placements: list[Row], lines: list[Row]) -> Iterator[Fault]:
    by_id = {row.get("line"): row for row in lines}
    seen: Counter[str] = Counter()
    for row in placements:
        if "line" not in row:
            continue
        seen[row["line"]] += 1
        if row["line"] not in by_id:
            yield Fault.at(row, "line", "Unknown line.", "Correct it, or add the line to orders.")
        elif seen[row["line"]] - 1 == by_id[row["line"]].get("quantity"):
            problem = f"More pieces are placed than the {seen[row['line']] - 1} ordered."
            yield Fault.at(row, "line", problem, "Remove the extra rows, or raise the line's quantity.")
