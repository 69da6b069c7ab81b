"""The key that an order line is stored under. It is printed on the papers, so it is short and says something.

| The file gives          | Key      |
|-------------------------|----------|
| an order and a line     | SO17/20  |
| an order                | SO17/P4  |
| a line id of its own    | L20431   |
| only row numbers        | I3-12    |

A stored key that comes back, in a backlog or an exported instance, is kept.
"""

import re
from collections import Counter
from collections.abc import Callable
from itertools import pairwise

from sheets.records import Row, facts

_BY_IMPORT = re.compile(r"I[0-9]+-")
_GOODS = ("order", "product", "site")
_SIZES = ("length_mm", "width_mm", "height_mm", "layer_height_mm")


def goods(row: Row) -> tuple[object, ...]:
    """What goes where. Sizes tell goods apart only where there is no product code."""
    return tuple(row.get(column) for column in (_GOODS if "product" in row else _GOODS + _SIZES))


def line_keys(lines: list[Row], import_id: int, others: dict[str, Row], replaced: list[Row]) -> list[str]:
    """`others` are the other imports' lines by key, and `replaced` the lines that these correct."""
    keys = _own_keys(lines, others)
    _inherit(keys, lines, replaced, lambda row: tuple(sorted((facts(row) | {"line": ""}).items())))
    _inherit(keys, lines, replaced, goods)
    taken = set(others) | set(keys)
    final = []
    for key, row in zip(keys, lines, strict=True):
        if not key:
            key = _free(f"I{import_id}-{_BY_IMPORT.sub('', row['line'], count=1)}", taken)
            taken.add(key)
        final.append(key)
    return final


def _own_keys(lines: list[Row], others: dict[str, Row]) -> list[str]:
    """The keys that the file itself gives. A line that is known only by its place in the file gets ""."""
    loose = [row for row in lines if "order" not in row and not row.get("_numbered")]
    clash = any(row["line"] in others and goods(others[row["line"]]) != goods(row) for row in loose)
    by_place = clash or _is_count([row["line"] for row in loose])
    seen: Counter[str] = Counter()
    keys = []
    for row in lines:
        key = row["line"]
        if "order" in row:
            own = row.get("product", "1") if row.get("_numbered") else key
            key = own if own.startswith(row["order"] + "/") else f"{row['order']}/{own}"
        elif row.get("_numbered") or by_place:
            key = ""
        seen[key] += 1
        keys.append(key if seen[key] == 1 or not key else f"{key}+{seen[key] - 1}")
    return keys


def _is_count(ids: list[str]) -> bool:
    """Whether ids such as 1, 2, 3 or L10, L20 only number the rows, so that tomorrow's file will have them too."""
    parts = [re.fullmatch(r"([^0-9]*)([0-9]{1,9})", name) for name in ids]
    if not all(parts) or len({part[1] for part in parts if part}) != 1:
        return False
    numbers = sorted(int(part[2]) for part in parts if part)
    return numbers[0] <= 10 and len({after - before for before, after in pairwise(numbers)}) <= 1


def _inherit(keys: list[str], lines: list[Row], replaced: list[Row], likeness: Callable[[Row], object]) -> None:
    """A row without a key takes that of a like line in the import that it corrects, wherever it stood there."""
    used = set(keys)
    waiting: dict[object, list[str]] = {}
    for row in reversed(replaced):
        if row["line"] not in used:
            waiting.setdefault(likeness(row), []).append(row["line"])
    for place, row in enumerate(lines if waiting else []):
        if not keys[place] and (like := waiting.get(likeness(row))):
            keys[place] = like.pop()


def _free(key: str, taken: set[str]) -> str:
    return (
        key if key not in taken else next(f"{key}+{n}" for n in range(1, len(taken) + 2) if f"{key}+{n}" not in taken)
    )
