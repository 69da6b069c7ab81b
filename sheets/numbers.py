"""Numbers as people write them. A text is read under one decimal mark, which is decided for its whole column."""

import math
import re

MARKS = (".", ",")
_PLAIN_FORMS = str.maketrans(
    "−–‒﹣－＋．，\u00a0\u202f\u2009’`´０１２３４５６７８９",
    "-----+.,   '''0123456789",
)


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    thousands = rf"[1-9][0-9]{{0,2}}(?P<gap>[{group} '])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*"
    lakhs = r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if group == "," else ""
    return re.compile(
        rf"(?P<sign>[+-]?) ?(?P<whole>[0-9]*|{thousands}{lakhs})(?:[{decimal}](?P<part>[0-9]*))?"
        r"(?P<power>[eE][+-]?[0-9]{1,3})?"
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def plain_forms(text: str) -> str:
    """Typographic minus signs, spaces and apostrophes, and full-width digits, as their ASCII forms."""
    return text if text.isascii() else text.translate(_PLAIN_FORMS)


def parse_number(text: str, decimal: str = ".") -> float | None:
    """The number that `text` is when `decimal` is the decimal mark, or None if it is not one."""
    text = plain_forms(text).strip()
    if text.startswith("(") and text.endswith(")"):  # an accountant's negative
        text = "-" + text[1:-1]
    elif text.endswith((",-", ".-")):  # a round price
        text = text[:-2]
    elif text.endswith("-"):  # SAP's negative
        text = "-" + text[:-1]
    match = _PATTERNS[decimal].fullmatch(text)
    if not match or not (match["whole"] or match["part"]):
        return None
    whole = re.sub(r"[^0-9]", "", match["whole"])
    number = float(f"{match['sign']}0{whole}.{match['part'] or 0}{match['power'] or ''}")
    return number if math.isfinite(number) else None


def tidy(number: float) -> int | float:
    """Whole numbers as integers, so that equal rows are also equal as JSON."""
    return int(number) if number == int(number) else number
