"""Which goods may share a truck: by who may ride with whom, and by the rule for due days."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable
from functools import reduce
from operator import or_
from typing import TypeVar

from engine.model.handling_unit import Goods, HandlingUnit
from engine.model.policy.pallets import DayRule
from engine.model.riding import Riding

Key = TypeVar("Key")
Span = tuple[int, int]  # a truck's first and last due day


def due_day(unit: HandlingUnit) -> int | None:
    """Overdue goods are due today."""
    return None if unit.due is None else max(unit.due, 0)


def due_days(goods: Iterable[HandlingUnit]) -> set[int]:
    return {max(unit.due, 0) for unit in goods if unit.due is not None}


def riding_of(goods: Iterable[HandlingUnit]) -> Riding:
    return reduce(or_, dict.fromkeys(unit.riding for unit in goods), Riding())


def grouped(goods: Goods, key: Callable[[HandlingUnit], Key]) -> dict[Key, Goods]:
    groups: dict[Key, Goods] = {}
    for unit, count in goods.items():
        if (name := key(unit)) not in groups:
            groups[name] = Counter()
        groups[name][unit] = count
    return groups


class Calendar:
    """The due days of the trucks that are settled, which a further truck has to fit between."""

    def __init__(self, rule: DayRule) -> None:
        self.rule = rule
        self._spans: set[Span] = set()

    def add(self, goods: Iterable[HandlingUnit]) -> None:
        if self.rule != "ignore" and (days := due_days(goods)):
            self._spans.add((min(days), max(days)))

    def allows(self, days: Collection[int], waiting: Iterable[int]) -> bool:
        """Whether a truck may carry goods of these days, and leave a turn for those that are `waiting`."""
        if not days or self.rule in ("ignore", "rolling"):
            return True
        first, last = min(days), max(days)
        if self.rule == "exact" and first < last:
            return False
        others = (*self._spans, *((day, day) for day in waiting))
        return all(ends <= first or last <= begins for begins, ends in others)
