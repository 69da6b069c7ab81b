from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sheets.cells import CellError, Style, read_cell
from sheets.dates import from_serial, parse_clock, parse_date
from sheets.meanings import meanings_of
from sheets.measures import SCALES, parse_measure, split_sizes
from sheets.numbers import parse_number

DAYS = st.dates(date(2000, 1, 1), date(2099, 12, 31))
HUNDREDTHS = st.integers(-(10**11), 10**11).map(lambda n: n / 100)
NEAR_MISSES = st.text("0123456789.,-+eE /:x'\"()#hmkgtin%T\u00a0٣²", max_size=14)


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        ("1,200", 1200, 1.2),
        ("1.234,5", None, 1234.5),
        ("1,234.5", 1234.5, None),
        ("0,125", None, 0.125),
        ("1\u202f234,5", None, 1234.5),
        ("1'234.5", 1234.5, None),
        ("12,34,567", 1234567, None),
        ("1e-05", 0.00001, 0.00001),
        ("−3", -3, -3),
        ("3-", -3, -3),
        ("(3)", -3, -3),
        ("1,2,3", None, None),
        ("12 5", None, None),
        ("1_000", None, None),
        ("10²", None, None),
        ("inf", None, None),
        ("1e999", None, None),
        (".", None, None),
    ],
)
def test_numbers_under_each_mark(text, point, comma):
    assert (parse_number(text, "."), parse_number(text, ",")) == (point, comma)


@given(HUNDREDTHS, st.sampled_from([(".", ","), (".", ""), (".", "'"), (",", "."), (",", " "), (",", "\u00a0")]))
def test_a_number_reads_back_in_any_country(number, marks):
    text = f"{number:,.2f}".translate(str.maketrans({".": marks[0], ",": marks[1]}))
    assert parse_number(text, marks[0]) == number
    assert parse_number(text, "." if marks[0] == "," else ",") is None


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_whatever_python_prints_reads_back(number):
    assert parse_number(repr(number)) == number


@given(DAYS)
def test_a_date_reads_back_in_every_form(day):
    for form in ("%Y-%m-%d", "%Y/%m/%d 08:30", "%Y-%m-%dT23:59:59+02:00", "%d %b %Y", "%A, %B %d, %Y", "%d-%b-%y"):
        assert parse_date(f"{day:{form}}", "dmy") == parse_date(f"{day:{form}}", "mdy") == day
    assert parse_date(f"{day:%d.%m.%y}", "dmy") == parse_date(f"{day:%m/%d/%Y 1:05 PM}", "mdy") == day
    assert from_serial((day - date(1899, 12, 30)).days + 0.75) == from_serial(int(f"{day:%Y%m%d}")) == day


@pytest.mark.parametrize(
    "text", ["3. März 2031", "3 de marzo de 2031", "3 março 2031", "lun. 3 mars 2031", "Mar 3rd, 2031"]
)
def test_month_names(text):
    assert parse_date(text, "mdy") == date(2031, 3, 3)


@pytest.mark.parametrize("text", ["31/02/2031", "March 2031", "3 March", "2031-13-01", "1/2/3", "3 Mar - 4 Apr 2031"])
def test_what_is_no_date(text):
    assert parse_date(text, "dmy") is None


@pytest.mark.parametrize(
    ("text", "minutes"),
    [("8:30", 510), ("8h30", 510), ("12:15 am", 15), ("5 PM", 1020), ("26:00", 1560), ("8:75", None), ("830", None)],
)
def test_clock_times(text, minutes):
    assert parse_clock(text) == minutes


@pytest.mark.parametrize(
    ("text", "mm"),
    [("1.1 m", 1100), ('48"', 1219.2), ("4' 6\"", 1371.6), ("47 1/4 in", 1200.15), ("12 kg", None), ("12", 120)],
)
def test_a_unit_in_the_cell_wins(text, mm):
    assert parse_measure(text, "mm", "cm") == mm


@given(
    st.lists(st.integers(1, 9999), min_size=3, max_size=3),
    st.sampled_from(["x", " X ", "×", " * "]),
    st.sampled_from(list(SCALES["mm"])),
)
def test_three_sizes_share_the_last_unit(tenths, sign, unit):
    text = sign.join(str(n / 10).replace(".", ",") for n in tenths) + unit
    sizes = [parse_measure(part, "mm", "mm", ",") for part in split_sizes(text)]
    assert sizes == pytest.approx([n / 10 * SCALES["mm"][unit] for n in tenths])


@given(NEAR_MISSES | st.text(max_size=8) | st.floats() | st.integers() | st.datetimes() | st.times() | st.timedeltas())
def test_any_cell_gives_a_value_in_range_or_a_fault(cell):
    for column in meanings_of("orders"):
        for style in (Style(), Style(",", "in", "mdy"), Style(unit="hhmm")):
            try:
                value = read_cell(cell, column, style)
            except CellError:
                continue
            assert column.low is None or column.low <= value <= column.high
