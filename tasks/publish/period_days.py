"""The days of a period in words."""

from collections.abc import Callable, Collection
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


class Days(NamedTuple):
    """They count from 1. A run may have no date."""

    first: date | None
    length: int

    def label(self, day: int) -> str:
        """Such as `Sat 7 Feb`."""
        if self.first is None:
            return f"day {day}"
        return f"{WEEKDAYS[self._date(day).weekday()]} {self._short(day)}"

    def moment(self, seconds: int) -> str:
        """Such as `09:00 Sat 7 Feb`, of a time that counts from the first day's midnight."""
        return f"{seconds % 86400 // 3600:02}:{seconds // 60 % 60:02} {self.label(seconds // 86400 + 1)}"

    def words(self, days: Collection[int]) -> str:
        """The shortest of `Mon–Fri`, `Mon–Fri except 16 Feb` and `2 Feb–6 Feb, 9 Feb` that is true."""
        if self.first is None:
            return f"day{'s' * (len(days) > 1)} {_spans(days, str)}"
        weekdays = {self._date(day).weekday() for day in days}
        alike = {day for day in range(1, self.length + 1) if self._date(day).weekday() in weekdays}
        regular = _spans(weekdays, WEEKDAYS.__getitem__)
        if missed := alike.difference(days):
            return min(f"{regular} except {_spans(missed, self._short)}", _spans(days, self._short), key=len)
        return regular

    def _date(self, day: int) -> date:
        assert self.first
        return self.first + timedelta(day - 1)

    def _short(self, day: int) -> str:
        return f"{self._date(day).day} {self._date(day):%b}"


def _spans(numbers: Collection[int], name: Callable[[int], str]) -> str:
    spells = ([n for _, n in spell] for _, spell in groupby(enumerate(sorted(numbers)), lambda each: each[1] - each[0]))
    return ", ".join(f"{name(spell[0])}–{name(spell[-1])}" if spell[1:] else name(spell[0]) for spell in spells)
