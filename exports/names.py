"""Names for files and sheets, made from trucks' ids, which may hold anything."""

import re
import unicodedata
from collections.abc import Iterable

DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)  # Windows opens these in place of a file


def file_names(trucks: Iterable[str]) -> dict[str, str]:
    """No name leaves its folder, is hidden or reserved, or differs from another only by case."""
    names = {}
    for truck in trucks:
        name = re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFKC", truck)).strip("_-") or "truck"
        names[truck] = f"{name}_" if DEVICES.fullmatch(name) else name
    return _distinct(names, 48, set())


def sheet_names(trucks: Iterable[str], taken: Iterable[str]) -> dict[str, str]:
    return _distinct(file_names(trucks), 31, {name.casefold() for name in (*taken, "History")})


def _distinct(names: dict[str, str], longest: int, taken: set[str]) -> dict[str, str]:
    distinct = {}
    for truck, wanted in names.items():
        name, copy = wanted[:longest], 1
        while name.casefold() in taken:
            copy += 1
            name = f"{wanted[: longest - len(str(copy)) - 1]}_{copy}"
        taken.add(name.casefold())
        distinct[truck] = name
    return distinct
