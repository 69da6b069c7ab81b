"""Where a sheet's header is, which table it holds, and what each of its columns means."""

import re
from dataclasses import dataclass, field
from itertools import islice

from sheets.cells import Cell, as_text
from sheets.formats.sheet import Sheet
from sheets.headers import CLEAN, MISSPELT, WEAK, Claim, claims, misspelt, recognised, table_named
from sheets.mapping import SKIP, Question, SheetMap, plain
from sheets.meanings import REPEATABLE, meaning_in
from sheets.measures import split_sizes, unit_named
from sheets.numbers import parse_number
from sheets.records import Fault
from sheets.schema import TABLES, Column
from sheets.words import word_set

ROWS_SEARCHED = 100  # for the header
_OTHER_UNITS = word_set("pcs pieces stk stuck days eur usd % $ € £ -")
_ANSWERED = -1  # a rank above every other
# A sheet with no telling name holds the first of these tables whose columns it has.
_TELLING = (
    ("placements", {"unit", "x_mm"}),
    ("fleet", {"vehicle", "payload_kg"}),
    ("fleet", {"vehicle", "deck_1"}),
    ("orders", {"quantity"}),
    ("distances", {"from", "to"}),
    ("fleet", {"vehicle"}),
    ("products", {"product"}),
    ("sites", {"site"}),
    ("customers", {"customer", "credit"}),
    ("pallets", {"pallet"}),
    ("settings", {"name", "value"}),
)


@dataclass(frozen=True, slots=True)
class Field:
    """A column of the sheet that is read."""

    place: int
    header: str
    column: Column
    claim: Claim


@dataclass(eq=False)
class Layout:
    sheet: Sheet
    header_row: int  # the index of the header's last row
    texts: list[str]  # the headers as written
    headers: list[str]  # made unique
    given: SheetMap
    table: str = ""
    fields: list[Field] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)

    @property
    def is_clean(self) -> bool:
        return all(TABLES[self.table].column(field.header) for field in self.fields)

    def field_of(self, meaning: str) -> Field | None:
        return next((field for field in self.fields if field.column.name == meaning), None)

    def at(self, row: int | None, header: str, cell: Cell, problem: str, remedy: str = "") -> Fault:
        shown = None if cell is None or cell == "" else as_text(cell)[:100]
        return Fault(problem, self.sheet.label, row, header, shown, remedy)

    def ask(self, about: Fault, header: str, name: str, choices: dict[str, str]) -> None:
        self.questions.append(Question(about, self.sheet.label, header, name, choices))


def find_header(sheet: Sheet, maps: list[SheetMap]) -> Layout:
    mapped = {plain(header) for sheet_map in maps for header in sheet_map.columns}
    best, best_merit = 0, (-1e9, 0)
    for place, row in islice(((n, row) for n, row in enumerate(sheet.rows) if row), ROWS_SEARCHED):
        known = max(recognised(row), sum(plain(as_text(cell)) in mapped for cell in row) if mapped else 0)
        filled, figures = sum(cell != "" for cell in row), sum(map(_is_figure, row))
        merit = (known - figures / 2 if known > 1 or filled > 1 else known / 2 - 1, filled - figures)
        if merit > best_merit:
            best, best_merit = place, merit
        if (known == filled > 3) or (best_merit[0] >= 3 and place > best + 20):
            break
    last, texts = _header_texts(sheet, best) if sheet.rows else (0, [])
    headers: list[str] = []
    for place, text in enumerate(texts):
        letter = column_letter(place)
        headers.append(f"column {letter}" if not text else f"{text} [{letter}]" if text in headers else text)
    layouts = [Layout(sheet, last, texts, headers, given) for given in maps if given.fits(sheet, headers)]
    return max(filter(_suits_its_map, layouts), key=_closeness, default=Layout(sheet, last, texts, headers, SheetMap()))


def _suits_its_map(layout: Layout) -> bool:
    """A product list's headers are all in a flat order sheet too, and must not make it a product list."""
    given = layout.given
    if given.table not in TABLES or len(given.columns) in (0, len(layout.headers)):
        return True
    return (named_table(layout) or guess_table(layout)) in ("", given.table)


def _closeness(layout: Layout) -> tuple[bool, int, bool]:
    return layout.given.sheet == layout.sheet.label, len(layout.given.columns), layout.given.names(layout.sheet)


def guess_table(layout: Layout) -> str:
    """The table that the sheet's columns suggest, or "" if they suggest none."""
    for table, telling in _TELLING:
        found = {layout.given.column(header).meaning for header in layout.headers}
        ranked = [claim for text in layout.texts for claim in claims(table, text)]
        found |= {claim.meaning for claim in ranked if claim.rank < WEAK - 1 or table in ("orders", "settings")}
        is_orders = table == "fleet" and any(c.meaning == "product" for t in layout.texts for c in claims("orders", t))
        if telling <= found and not is_orders:
            return table
    return ""


def named_table(layout: Layout) -> str:
    """The table that the sheet is named after. Only the clean name is believed against its columns."""
    name = table_named(layout.sheet.title) or ""
    guessed = guess_table(layout) if name and plain(layout.sheet.title) != name else ""
    return "" if guessed == "orders" and name != "fleet" and name != guessed else name


def assign_columns(layout: Layout) -> None:
    """Gives each meaning to the column with the best claim to it."""
    bids = sorted(
        (claim.rank, place, claim) for place in range(len(layout.headers)) for claim in _claims(layout, place)
    )
    taken: dict[int, Field] = {}
    for _, place, claim in bids:
        column = meaning_in(layout.table, claim.meaning)
        rival = next((field for field in taken.values() if field.column.name == claim.meaning), None)
        if place in taken or column is None:
            continue
        if rival is None or claim.meaning in REPEATABLE:
            taken[place] = Field(place, layout.headers[place], column, claim)
        elif rival.claim.rank == claim.rank and (column.kind != "text" or claim.rank <= CLEAN):
            _ask_which(layout, rival, place)
    layout.fields = [taken[place] for place in sorted(taken)]
    for field_ in layout.fields:
        if field_.claim.rank == MISSPELT:
            layout.warnings.append(layout.at(None, field_.header, None, f"This was read as {field_.column.name}."))
    _report_unread(layout)


def column_letter(place: int) -> str:
    return (column_letter(place // 26 - 1) if place >= 26 else "") + chr(65 + place % 26)


def cells_of(layout: Layout, place: int, most: int | None = None) -> list[Cell]:
    rows = islice(layout.sheet.rows, layout.header_row + 1, None)
    return list(islice((row[place] for row in rows if len(row) > place and row[place] != ""), most))


def _is_figure(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(re.match(r"-?[0-9]", cell))


def _header_texts(sheet: Sheet, place: int) -> tuple[int, list[str]]:
    """A header may take two rows: units under the names, or `Dimensions (cm)` over `L`, `W` and `H`."""
    own = [" ".join(as_text(cell).split()) for cell in sheet.rows[place]]
    below = sheet.rows[place + 1] if place + 1 < len(sheet.rows) else []
    is_words = bool(below) and not any(_is_figure(cell) for cell in below if cell != "")
    if is_words and all(_names_unit(cell) for cell in below if cell) and not _is_first_code(own, below):
        return place + 1, _joined(own, below)
    if all(any(table.column(text) for table in TABLES.values()) for text in own):
        return place, own
    if is_words:
        joined = _joined(own, below)
        is_headers = all(recognised([text]) for cell, text in zip(below, joined, strict=False) if cell)
        if is_headers and recognised(joined) > recognised(own):
            return place + 1, joined
    above = sheet.rows[place - 1] if place else []
    if (sum(cell != "" for cell in above) > 1 or above[:1] == [""]) and not any(
        _is_figure(cell) for cell in above if cell != ""
    ):
        return place, _joined(above, own)
    return place, own


def _names_unit(text: str) -> bool:
    return bool(unit_named(text)) or plain(text.strip("()[]")) in _OTHER_UNITS


def _is_first_code(headers: list[str], row: list[str]) -> bool:
    """A vehicle may be called T, and a product M."""
    keys = [(name, table.key[0]) for name, table in TABLES.items()] + [("orders", "product"), ("orders", "site")]
    return any(
        unit_named(cell) and any(claim.meaning == key for table, key in keys for claim in claims(table, header))
        for header, cell in zip(headers, row, strict=False)
        if cell
    )


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    texts, group = [], ""
    for place in range(max(len(upper), len(lower))):
        top, low = (row[place] if place < len(row) else "" for row in (upper, lower))
        group = top or group
        unit = next((word for word in plain(group).split()[::-1] if unit_named(word)), "")
        if not low:
            texts.append(top)
        elif _names_unit(low) and top and not (low.lower() == "h" and unit):
            texts.append(f"{top} ({low.strip('()[]')})" if unit_named(low) not in (None, _unit_in(top)) else top)
        else:
            tries = [f"{group} {low}", f"{low} ({unit})"] if unit or top else []
            texts.append(next((text for text in tries if recognised([text]) and not text.endswith("()")), low))
    return texts


def _claims(layout: Layout, place: int) -> list[Claim]:
    text, table = layout.texts[place], layout.table
    found = list(claims(table, text))
    if answer := layout.given.column(layout.headers[place]).meaning:
        own = next((claim for claim in found if claim.meaning == answer), Claim(0, answer, _unit_in(text), False))
        return [] if answer == SKIP else [own._replace(rank=_ANSWERED, plain_weight=False)]
    if not found and len(text) >= 5 and (near := misspelt(table, text)):
        found = [near]
    if {"lon", "length_mm"} <= {claim.meaning for claim in found}:  # the Spanish and the French have one word for both
        has_lat = any(claim.meaning == "lat" for other in layout.texts for claim in claims(table, other))
        found = [claim for claim in found if (claim.meaning == "lon") == has_lat]
    if found and found[0].meaning in ("size", "value"):
        sample = [as_text(cell) for cell in cells_of(layout, place, 20)]
        if found[0].meaning == "size" and any(map(split_sizes, sample)):
            return [found[0]._replace(meaning="sizes")]
        if found[0].rank != CLEAN and table != "settings" and not _is_clean_sheet(layout):
            is_money = plain(text) == "value"  # in an ERP's export it is the line's, and no measure of worth
            return [] if is_money or not any(map(_is_figure, sample)) else found
    if found and found[0].meaning == "pallet" and found[0].rank != CLEAN and table == "orders":
        counts = all(parse_number(as_text(cell)) is not None for cell in cells_of(layout, place, 20))
        return [Claim(WEAK, "quantity")] if counts else found
    return found


def _is_clean_sheet(layout: Layout) -> bool:
    return all(TABLES[layout.table].column(plain(text).replace(" ", "_")) for text in layout.texts if text)


def _unit_in(header: str) -> str:
    last = re.search(r"[(\[_ ]([^\W_]+)[)\]]?$", header)
    return (unit_named(last[1]) if last else None) or ""


def _ask_which(layout: Layout, rival: Field, place: int) -> None:
    header, meaning = layout.headers[place], rival.column.name
    if cells_of(layout, place) != cells_of(layout, rival.place):
        problem = f'Both "{rival.header}" and "{header}" could be {meaning}.'
        about = layout.at(layout.header_row + 1, header, None, problem, "Rename or remove one of them.")
        if rival.claim.rank == _ANSWERED:
            layout.faults.append(about)
        else:
            layout.ask(about, header, "meaning", {SKIP: f'Read "{rival.header}"', meaning: f'Read "{header}"'})


def _report_unread(layout: Layout) -> None:
    read = {field.place for field in layout.fields}
    unread = [place for place in range(len(layout.headers)) if place not in read and cells_of(layout, place, 1)]
    for column in TABLES[layout.table].columns:
        is_sized = column.unit == "mm" and layout.field_of("sizes")
        if column.required and not is_sized and not layout.field_of(column.name):
            found = ", ".join(f'"{text[:40]}"' for text in layout.texts[:40] if text) or "none"
            problem = f"No column holds {column.name}. The headers found are: {found}."
            about = layout.at(layout.header_row + 1, column.name, None, problem, f"Name its column {column.name}.")
            fitting = [p for p in unread if column.kind == "text" or any(map(_is_figure, cells_of(layout, p, 5)))]
            if fitting:
                header = layout.headers[fitting[0]]
                layout.ask(about, header, "meaning", {column.name: f'"{header}" is the {column.name}'})
            else:
                layout.faults.append(about)
    names = [layout.headers[place] for place in unread if layout.given.column(layout.headers[place]).meaning != SKIP]
    if names:
        problem = "Columns not read: " + ", ".join(f'"{name[:40]}"' for name in names) + "."
        layout.warnings.append(layout.at(None, "", None, problem, "If one matters, rename it or map it."))
