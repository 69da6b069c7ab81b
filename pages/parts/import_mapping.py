"""Questions about the upload, and the meaning and unit of each of its columns."""

import pandas as pd
import streamlit as st

from pages.parts.import_draft import Draft
from sheets.cells import as_text
from sheets.layout import Layout, cells_of
from sheets.mapping import SKIP, ColumnMap, SheetMap
from sheets.meanings import meanings_of
from sheets.measures import SCALES
from sheets.schema import TABLES
from sheets.wording import in_words, words_for
from views.cells import Options
from views.text import plain

_NOT_READ = "(not read)"
_MARKS = {".": "point: 1,234.5", ",": "comma: 1.234,5"}
_DATES = {"dmy": "day first", "mdy": "month first"}
_ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "Windows-1252": "Windows-1252 (Western)",
    "Windows-1250": "Windows-1250 (Central European)",
    "Windows-1251": "Windows-1251 (Cyrillic)",
    "Windows-1253": "Windows-1253 (Greek)",
    "Windows-1254": "Windows-1254 (Turkish)",
    "Windows-1257": "Windows-1257 (Baltic)",
    "MacRoman": "Mac Roman",
    "cp850": "Code page 850 (MS-DOS)",
    "cp932": "Shift JIS (Japanese)",
    "GB18030": "GB 18030 (Chinese)",
    "Big5": "Big5 (Chinese)",
    "CP949": "Code page 949 (Korean)",
}
_UNITS = [*dict.fromkeys(unit for units in SCALES.values() for unit in units), "hhmm", "day"]


def ask_questions(draft: Draft) -> None:
    layouts = {layout.sheet.label: layout for layout in draft.reading.layouts}
    with st.form(f"questions-{draft.version}"):
        st.subheader("The file leaves something open")
        answers = []
        for number, question in enumerate(draft.reading.questions):
            about = question.about
            where = ", ".join(filter(None, (about.file, question.header)))
            if question.field in ("accept", "decimal", "dates"):
                where += f', row {about.row} "{about.value or ""}"'
            label = f"**{plain(where)}**: {plain(in_words(about.problem, draft.reading.headers))}"
            advice = plain(f"Or change the file. {about.remedy}")
            key = f"answer-{draft.version}-{number}"
            shown = {
                choice: plain(in_words(words, draft.reading.headers)) for choice, words in question.choices.items()
            }
            proposed = 0 if question.field == "unit" else None  # only a unit can be judged from the figures
            answers.append(st.radio(label, shown, proposed, shown.__getitem__, help=advice, key=key))
        st.caption("Answers are remembered for the next file with these headers.")
        if st.form_submit_button("Use these answers", type="primary"):
            for question, answer in zip(draft.reading.questions, answers, strict=True):
                if answer is not None:
                    draft.answer(layouts[question.sheet], question.header, **{question.field: answer})
            draft.read_again()
            st.rerun()


def show_mapping(draft: Draft, layout: Layout, decided: SheetMap) -> None:
    key = f"{draft.version}-{layout.sheet.label}"
    read = f"{layout.table}, {len(layout.fields)} of {len(layout.headers)} columns" if layout.table else "not read"
    is_answered = layout.sheet.label in draft.answers
    is_remembered = bool(layout.given.columns) and not is_answered
    needs_a_look = bool(layout.table) and not is_remembered and (not layout.is_clean or is_answered)
    read += f", {layout.sheet.encoding} text" if layout.sheet.encoding and not layout.sheet.content.isascii() else ""
    with st.expander(f"{plain(layout.sheet.label)}: {read}{', as last time' * is_remembered}", needs_a_look):
        changes = _sheet_choices(layout, key)
        if "encoding" in changes:  # the headers may be spelt otherwise now, so answers about them can't be kept
            draft.answers[layout.sheet.label] = SheetMap(sheet=layout.sheet.label, encoding=changes["encoding"])
        elif changes:
            draft.answer(layout, **changes)
        if changes or (layout.table and _column_choices(draft, layout, decided, key)):
            draft.read_again()
            st.rerun()


def _sheet_choices(layout: Layout, key: str) -> Options:
    tables = {name: name for name in TABLES} | {SKIP: _NOT_READ}
    now = {
        "table": layout.table or SKIP,
        "skip_hidden_rows": layout.given.skip_hidden_rows,
        "fill_down": layout.given.fill_down,
        "encoding": layout.given.encoding or layout.sheet.encoding,
    }
    chosen = dict(now)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        place = list(tables).index(layout.table or SKIP)
        chosen["table"] = st.selectbox(
            "This sheet holds", tables, place, tables.__getitem__, key=f"table-{key}", width=200
        )
        if layout.table == "orders":
            fills = {None: "Decide from the file", True: "Fill from the line above", False: "Leave blank"}
            place = list(fills).index(layout.given.fill_down)
            label = "Blank order, site and date"
            chosen["fill_down"] = st.selectbox(label, fills, place, fills.__getitem__, key=f"fill-{key}", width=240)
        if layout.sheet.hidden_rows and layout.given.skip_hidden_rows is not None:
            is_skipped = layout.given.skip_hidden_rows
            chosen["skip_hidden_rows"] = st.checkbox("Leave out hidden rows", is_skipped, f"hide-{key}")
        if current := layout.given.encoding or layout.sheet.encoding:
            names = _ENCODINGS if current in _ENCODINGS else {current: current} | _ENCODINGS
            place, hint = list(names).index(current), "Choose another if accents or letters look wrong."
            chosen["encoding"] = st.selectbox(
                "Encoding", names, place, names.__getitem__, key=f"encoding-{key}", help=hint, width=260
            )
    return {name: choice for name, choice in chosen.items() if choice != now[name]}


def _column_choices(draft: Draft, layout: Layout, decided: SheetMap, key: str) -> bool:
    """Whether anything was changed."""
    rows = [_row(layout, place, decided.columns[header]) for place, header in enumerate(layout.headers)]
    meanings = dict.fromkeys(
        [_NOT_READ, *(column.name for column in meanings_of(layout.table)), *(r["Read as"] for r in rows)]
    )
    choose = st.column_config.SelectboxColumn
    config = {
        "Read as": choose(options=list(meanings), required=True, format_func=lambda name: words_for(str(name))),
        "Unit": choose(options=_UNITS, help="A unit written in the cell wins."),
        "Decimal mark": choose(options=list(_MARKS.values()), help="For figures such as 1,200 that read both ways."),
        "Dates": choose(options=list(_DATES.values()), help="For dates such as 03/04/2031 that read both ways."),
    }
    frame = pd.DataFrame(rows).fillna("")
    fixed = ["Column", "First values", "Which means"]
    edited = st.data_editor(
        frame, hide_index=True, disabled=fixed, column_config=config, height="content", placeholder="", key=f"map-{key}"
    )
    changed = False
    for header, before, after in zip(layout.headers, rows, edited.fillna("").to_dict("records"), strict=True):
        choices = {
            "meaning": ("Read as", SKIP if after["Read as"] == _NOT_READ else after["Read as"]),
            "unit": ("Unit", after["Unit"]),
            "decimal": ("Decimal mark", _choice_for(_MARKS, after["Decimal mark"])),
            "dates": ("Dates", _choice_for(_DATES, after["Dates"])),
        }
        if answer := {name: choice for name, (title, choice) in choices.items() if before[title] != after[title]}:
            draft.answer(layout, header, **answer)
            changed = True
    return changed


def _row(layout: Layout, place: int, how: ColumnMap) -> dict[str, str]:
    column = next((field.column for field in layout.fields if field.place == place), None)
    return {
        "Column": layout.headers[place],
        "First values": "  ·  ".join(as_text(cell)[:18] for cell in cells_of(layout, place, 3)),
        "Read as": column.name if column else _NOT_READ,
        "Unit": how.unit,
        "Which means": column.meaning if column else "",
        "Decimal mark": _MARKS.get(how.decimal, ""),
        "Dates": _DATES.get(how.dates, ""),
    }


def _choice_for(choices: dict[str, str], words: str) -> str:
    return next((choice for choice, shown in choices.items() if shown == words), "")
