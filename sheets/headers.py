"""What a header means, and the unit that it names."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from sheets import vocabulary
from sheets.cells import Cell
from sheets.meanings import meaning_in, meanings_of
from sheets.measures import SCALES, UNIT_WORDS
from sheets.schema import TABLES
from sheets.words import fold, word_set

CLEAN, STRONG, WEAK, MISSPELT = 0, 2, 4, 6  # ranks; a word such as "code" in the header makes one less
UNCLEAR_UNIT = "?"
_LONGEST = 100
_WEIGHT, _PIECE, _LINE, _GROSS, _NET, _CODE, _FILLERS = (
    word_set(getattr(vocabulary, name))
    for name in ("WEIGHT", "OF_A_PIECE", "OF_THE_LINE", "GROSS", "NET", "CODE_WORDS", "FILLERS")
)
_UNITS = UNIT_WORDS | {"ton": UNCLEAR_UNIT, "tons": UNCLEAR_UNIT, "pct": "%", "percent": "%", "days": "days"}
_CURRENCIES = word_set("eur usd gbp chf brl cop mxn")
_SIDES = re.compile(r"(?<![a-z])([lwhbdtpca]) ?x? ?([lwhbdtpca]) ?x? ?([lwhbdtpca])(?![a-z])")
_SIDE_LETTERS = {"lwh", "lbh", "lla", "laa", "lah", "cla", "llh", "lph", "bth", "wdh", "lap"}


class Claim(NamedTuple):
    """One thing that a header may mean. The lowest rank has the best claim."""

    rank: int
    meaning: str
    unit: str = ""
    english: bool = True
    plain_weight: bool = False  # it does not say whether it is a piece's or the line's


@lru_cache(maxsize=4096)
def claims(table: str, header: str) -> tuple[Claim, ...]:
    """The best first."""
    if column := TABLES[table].column(header):
        return (Claim(CLEAN, header, column.unit),)
    if "_" in header and (column := TABLES[table].column(header.lower())):
        return (Claim(CLEAN + 1, column.name, column.unit),)
    if len(header) > _LONGEST:
        return ()
    if header == "*" and table == "orders":  # NetSuite's mark on an order's own row
        return (Claim(STRONG, "row_type"),)
    # Odoo puts the path first: "Order Lines/Product".
    texts = [header, *([header.split("/", 1)[1]] if re.match(r"(?i)[a-z_ ]*(line|move|oper)\w*/", header) else [])]
    for text in reversed(texts):
        for words, unit in _with_unit_taken_out(_words(text)):
            if found := [claim for claim in _look_up(table, words, unit) if _unit_fits(table, claim)]:
                return tuple(sorted(found))
    return ()


def misspelt(table: str, header: str) -> Claim | None:
    """The one meaning that the header would have with a single letter changed."""
    from rapidfuzz.distance import OSA

    for words, unit in _with_unit_taken_out(_words(header[:_LONGEST])):
        key = _key(words)
        entries = _index(table) | {word: [Claim(STRONG, "weight_kg", plain_weight=True)] for word in _WEIGHT}
        near = [c for known in entries if len(known) >= 6 and OSA.distance(key, known) == 1 for c in entries[known]]
        fitting = [c._replace(rank=MISSPELT, unit=unit) for c in near if c.rank < WEAK and meaning_in(table, c.meaning)]
        if len({claim.meaning for claim in fitting}) == 1 and _unit_fits(table, fitting[0]):
            return fitting[0]
    return None


def recognised(cells: Sequence[Cell]) -> int:
    """How many cells of a row are headers of the table that fits it best."""
    texts = [cell.strip() for cell in cells if isinstance(cell, str) and cell[:1] not in "0123456789-"]
    if len(texts) * 2 <= sum(cell != "" for cell in cells):  # mostly figures
        return 0
    if any(all(table.column(text) for text in texts) for table in TABLES.values()):
        return len(set(texts))
    return max(sum(bool(claims(table, text)) for text in set(texts)) for table in TABLES)


def size_order(header: str) -> tuple[str, ...]:
    """The columns that three sizes in a cell fill, by the letters in its header: `H x W x L`, `B x H x T`."""
    letters = _side_letters(" ".join(_words(header))) or "lwh"
    up = letters.rindex("h" if "h" in letters else "a")
    first, second = list(letters[:up] + letters[up + 1 :])
    flat = ["width_mm", "length_mm"] if first in "wb" or second == "p" else ["length_mm", "width_mm"]
    return (*flat[:up], "height_mm", *flat[up:])


def table_named(title: str) -> str | None:
    key = _key(fold(title).split())
    names = {
        name: {name, *(_key(p.split()) for p in re.split("[,;]", text))}
        for name, text in vocabulary.TABLE_NAMES.items()
    }
    return next((name for name in names if key and key in names[name]), None)


def _words(header: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID|MM|CM|KG)|(?<=[A-Za-z]{2})(?=[0-9])", " ", header)
    spaced = re.sub(r'["″]\)?$', " inch", spaced.replace("×", " x ").replace("#", " no "))
    return [word for word in fold(spaced).split() if word not in _CURRENCIES]


def _key(words: Sequence[str]) -> str:
    """German's ae, oe and ue count as a, o and u, so that `Hoehe` is `Höhe`."""
    key = "".join(word for word in words if word not in _FILLERS and word not in _CODE)
    return re.sub(r"(?<=[aou])e", "", key)


def _with_unit_taken_out(words: list[str]) -> Iterator[tuple[list[str], str]]:
    """Each way to read one of the words as a unit, the last word first, and then the words as they are."""
    for place in reversed(range(len(words))):
        if words[place] in _UNITS and (words[place] not in ("in", "h") or place == len(words) - 1):
            yield words[:place] + words[place + 1 :], _UNITS[words[place]]
    yield words, ""
    if words and (glued := re.fullmatch(r"(.{4,})(mm|cm|kg|lbs?)", words[-1])):
        yield [*words[:-1], glued[1]], _UNITS[glued[2]]


def _look_up(table: str, words: list[str], unit: str) -> list[Claim]:
    has_code = not _CODE.isdisjoint(words) or "sku" in words
    if " ".join(words) in ("no apilable", "unit of weight"):  # the small word is the meaning here
        return [Claim(STRONG, "not_stackable" if words[0] == "no" else "weight_unit")]
    if letters := _side_letters(" ".join(words)):
        rest = _key(_SIDES.sub("", " ".join(words), count=1).split())
        if not rest or any(claim.meaning in ("sizes", "size") for claim in _index(table).get(rest, [])):
            return [Claim(STRONG, "sizes", unit, letters == "lwh")]
    if words[:2] != ["unit", "weight"] or len(words) > 2:
        found = _index(table).get(_key(words), [])
        found = [claim._replace(rank=claim.rank - has_code, unit=unit or claim.unit) for claim in found]
        if found := [claim for claim in found if _unit_fits(table, claim)]:
            return found
    if has_code and not _key(words):  # just "Code", or just "No."
        is_code = any(word.startswith("cod") for word in words)
        return [Claim(WEAK + 1, "product" if is_code and table == "orders" else TABLES[table].key[0], unit)]
    sized = _index(table).get(_key([word for word in words if word not in _PIECE]), [])
    return _weight(words, unit) + [
        c._replace(unit=unit) for c in sized if c.meaning.endswith(("th_mm", "ht_mm", "sizes"))
    ]


def _weight(words: list[str], unit: str) -> list[Claim]:
    parts = {part for word in words for part in re.split("(gewicht)", word) if part} - _FILLERS
    is_weight = not _WEIGHT.isdisjoint(parts) or unit in ("kg", "lb")
    if not is_weight or not parts <= _WEIGHT | _PIECE | _LINE | _GROSS | _NET:
        return []
    of_line, of_piece = not _LINE.isdisjoint(parts), not _PIECE.isdisjoint(parts)
    rank = STRONG + 2 * (not _NET.isdisjoint(parts)) + (not of_line and not of_piece)
    english = not parts & _WEIGHT or not parts.isdisjoint(("weight", "wt", "wgt", "mass"))
    return [Claim(rank, "line_weight_kg" if of_line else "weight_kg", unit, english, not of_line and not of_piece)]


def _side_letters(text: str) -> str | None:
    match = _SIDES.search(text)
    letters = "".join(match.groups()) if match else ""
    is_spelt_out = match is not None and "x" in match[0]
    known = (
        any(sorted(letters) == sorted(other) for other in _SIDE_LETTERS) if is_spelt_out else letters in ("lwh", "lbh")
    )
    return letters if known else None


def _unit_fits(table: str, claim: Claim) -> bool:
    column = meaning_in(table, claim.meaning)
    if column is None:
        return False
    if claim.unit == UNCLEAR_UNIT:
        return column.unit == "kg"
    return claim.unit in ("", column.unit, *SCALES.get(column.unit, ())) or (claim.unit, column.kind) == ("days", "due")


@cache
def _index(table: str) -> dict[str, list[Claim]]:
    index: dict[str, list[Claim]] = {}
    for column in meanings_of(table):
        name = column.name
        listed = (vocabulary.HEADERS.get(name, ""), vocabulary.HEADERS_IN.get((table, name), ""))
        for language, phrases in (pair for text in listed for pair in enumerate(text.split(";"))):
            for rank, part in zip((STRONG, WEAK), phrases.split("?"), strict=False):
                for phrase in filter(str.strip, part.split(",")):
                    if phrase.strip() not in ("no apilable", "unit of weight"):
                        index.setdefault(_key(phrase.split()), []).append(Claim(rank, name, "", language == 0))
        # The clean name in any spelling, with its unit or with another.
        stem = re.sub(r"_(mm|kg|km|min|pct)$", "", name)
        if TABLES[table].column(name) and name != "weight_kg" and _key(stem.split("_")) not in index:
            index[_key(stem.split("_"))] = [Claim(STRONG, name, column.unit if name in ("km", "minutes") else "")]
    return index
