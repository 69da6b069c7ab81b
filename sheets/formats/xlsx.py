"""XLSX workbooks. Calamine reads the values, after a look at the XML for what it would miss.

It gives error cells and formulas without a saved value as blanks, knows neither hidden rows nor number formats,
and fills the whole rectangle up to the last cell, however far away that is.
"""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from sheets.cells import UNSAVED, Cell
from sheets.formats.sheet import EXACT_MARK, Merge, Sheet, as_shown, changes_meaning, enforce_extent, label, tidy_row
from sheets.limits import MAX_CELLS, MAX_FILES, MEGABYTE, enforce

_CELL = rb"<(?:\w+:)?c\s"
_AT = rb"""(?=[^<>]*?\br=["']([A-Z]{1,3})([0-9]{1,9}))"""
_FILLED = re.compile(_CELL + _AT + rb"[^<>]*+(?<!/)>")
_ANY_CELL = re.compile(rb"<(?:\w+:)?(?:c|row)[\s>/]")
_ROW_WITH_VALUE = re.compile(rb"""row\s[^<>]*?\br=["']([0-9]{1,10})[^<>]*><[^<>]*+(?<!/)><(?:\w+:)?(?:v|is)>""")
_ERROR = re.compile(_CELL + _AT + rb"""[^<>]*?\bt=["']e["'][^<>]*>(?:<[^<>]*>[^<#]*){0,4}(#[^<]{1,20})""")
_FORMULA = rb"<(?:\w+:)?f\b[^<>]*?(?:/>|>[^<]*</(?:\w+:)?f>)"
_NO_VALUE = rb"(?:<(?:\w+:)?v\s*/>|<(?:\w+:)?v></(?:\w+:)?v>)?</(?:\w+:)?c>"
_UNSAVED = re.compile(_CELL + _AT + rb"""(?![^<>]*\bt=["']str)[^<>]*>""" + _FORMULA + _NO_VALUE)
_ZERO = re.compile(_CELL + _AT + rb"[^<>]*>" + _FORMULA + rb"<(?:\w+:)?v>0(?:\.0)?</")
_TO_RECALCULATE = re.compile(rb"""\bfullCalcOnLoad=["'](?:1|true)""")
_HIDDEN = re.compile(rb"""<(?:\w+:)?row\s(?=[^<>]*?\bhidden=["'](?:1|true))[^<>]*?\br=["']([0-9]{1,9})""")
_STYLED = re.compile(_CELL + _AT + rb"""[^<>]*?\bs=["']([0-9]{1,9})""")
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_PIECE = 4 * MEGABYTE


@dataclass
class _Survey:
    cells: int = 0
    hidden_rows: set[int] = field(default_factory=set)
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    formats: dict[tuple[int, int], str] = field(default_factory=dict)


def read_xlsx(file: str, content: bytes, archive: ZipFile) -> list[Sheet]:
    parts = _sheet_parts(archive)
    enforce(len(parts), MAX_FILES, "sheets", file)
    formats = _telling_formats(archive)
    # A library that can't calculate writes 0 for each formula, and asks the spreadsheet program to work them out.
    unsaved = [_UNSAVED, _ZERO] if _TO_RECALCULATE.search(archive.read("xl/workbook.xml")) else [_UNSAVED]
    surveys = {name: _survey(archive, part, formats, unsaved, label(file, name)) for name, part in parts.items()}
    enforce(sum(survey.cells for survey in surveys.values()), MAX_CELLS, "cells in a workbook", file)
    for name in set(archive.namelist()) - set(parts.values()):
        for _ in _pieces(archive, name, file):  # proves that it is no longer than it claims, before calamine unpacks it
            pass
    exact = "docProps/core.xml" in archive.namelist() and EXACT_MARK.encode() in archive.read("docProps/core.xml")
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = []
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            cells, survey = workbook.get_sheet_by_name(about.name), surveys[about.name]
            rows = cells.to_python(skip_empty_area=False)
            _mend(rows, survey)
            merges = [Merge(*start, *end) for start, end in cells.merged_cell_ranges or []]
            hidden = about.visible != SheetVisibleEnum.Visible
            rows = [tidy_row(row) for row in rows]
            sheets.append(Sheet(file, about.name, rows, "", hidden, survey.hidden_rows, merges, exact))
    return sheets


def _xml(archive: ZipFile, part: str) -> ElementTree.Element:
    enforce(-(-archive.getinfo(part).file_size // MEGABYTE), 20, "MB in a workbook's styles or index", part)
    return ElementTree.fromstring(archive.read(part))


def _sheet_parts(archive: ZipFile) -> dict[str, str]:
    targets = {link.get("Id"): link.get("Target", "") for link in _xml(archive, "xl/_rels/workbook.xml.rels")}
    parts = {}
    for sheet in _xml(archive, "xl/workbook.xml").iterfind(".//{*}sheet"):
        target = next(targets[link] for name, link in sheet.attrib.items() if name.endswith("}id"))
        parts[sheet.attrib["name"]] = target[1:] if target.startswith("/") else f"xl/{target}"
    return parts


def _telling_formats(archive: ZipFile) -> dict[int, str]:
    """By the number of the cell style, the number formats that change what a cell stands for."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = _xml(archive, "xl/styles.xml")
    codes = _BUILT_IN_FORMATS | {
        f.get("numFmtId", ""): f.get("formatCode", "") for f in styles.iterfind(".//{*}numFmt")
    }
    used = [codes.get(style.get("numFmtId", ""), "") for style in styles.iterfind("{*}cellXfs/{*}xf")]
    return {number: code for number, code in enumerate(used) if changes_meaning(code)}


def _pieces(archive: ZipFile, part: str, where: str) -> Iterator[bytes]:
    """The part's XML a few megabytes at a time, never cut inside a row."""
    with archive.open(part) as stream:
        rest = b""
        while more := stream.read(_PIECE):
            done, end, rest = (rest + more).rpartition(b"row>")
            if not end and b"c>" not in rest:  # no cells here, so it may be cut at any tag
                done, end, rest = rest.rpartition(b">")
            enforce(len(rest) // MEGABYTE if b"<" in rest else 0, 20, "MB in one row", where)
            yield done + end
            rest = rest if b"<" in rest else b""
        yield rest


def _survey(
    archive: ZipFile, part: str, formats: dict[int, str], unsaved: list[re.Pattern[bytes]], where: str
) -> _Survey:
    survey = _Survey()
    rows = columns = unplaced = 0
    for xml in _pieces(archive, part, where):
        if places := _FILLED.findall(xml):
            rows = max(rows, *map(int, {row for _, row in places}))
            columns = max(columns, *(_column(letters) + 1 for letters in {letters for letters, _ in places}))
            enforce_extent(rows, columns, where)
        else:  # cells may leave out their place, and then follow one another
            unplaced += len(_ANY_CELL.findall(xml)) if b"v>" in xml or b"is>" in xml else 0
            enforce(unplaced, MAX_CELLS, "cells in a sheet", where)
            enforce_extent(max(map(int, _ROW_WITH_VALUE.findall(xml)), default=0), 1, where)
        if b"hidden=" in xml:
            survey.hidden_rows.update(int(row) - 1 for row in _HIDDEN.findall(xml))
        if b">#" in xml:
            survey.errors |= {(int(row) - 1, _column(at)): text.decode() for at, row, text in _ERROR.findall(xml)}
        for pattern in unsaved if b"<f" in xml or b":f" in xml else []:
            survey.errors |= {(int(row) - 1, _column(at)): UNSAVED for at, row in pattern.findall(xml)}
        for at, row, style in _STYLED.findall(xml) if formats else []:
            if int(style) in formats and int(row) <= rows:
                survey.formats[int(row) - 1, _column(at)] = formats[int(style)]
    survey.cells = rows * columns + unplaced
    return survey


def _mend(rows: list[list[Cell]], survey: _Survey) -> None:
    for (row, column), code in survey.formats.items():
        if row < len(rows) and column < len(rows[row]) and type(number := rows[row][column]) is float:
            rows[row][column] = as_shown(number, code)
    for (row, column), text in survey.errors.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1
