"""The days that a plan covers, with the actual units and their services (rules 9 to 11).

Days that are to have the same diagrams are of one *day type*. The network holds each day type's trips once, with a
copy of every place, so that within a day the search needs to know nothing of periods. Only the nights join the copies.
"""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple


class ActualUnit(NamedTuple):
    id: str
    unit_type: int
    place: int
    ready_s: float  # from the first day's midnight
    in_service: bool
    since: tuple[tuple[float, int], ...]  # by service: km and days
    is_stranded: bool = False  # overdue where it cannot be serviced

    @property
    def may_work(self) -> bool:
        return self.in_service and not self.is_stranded


class Service(NamedTuple):
    id: str
    places: frozenset[int]
    unit_types: frozenset[int]
    every_km: float
    every_days: float
    duration_s: int
    units_per_night: float
    slots: tuple[float, ...] = ()  # the days from the period's end to each later booking that gives it

    @property
    def places_a_night(self) -> float:
        return self.units_per_night * len(self.places)

    def is_for(self, unit_type: int) -> bool:
        """Whether that type ever falls due for it."""
        return unit_type in self.unit_types and min(self.every_km, self.every_days) < math.inf


@dataclass(frozen=True)
class Period:
    """Days count from 1, and night n follows day n. A *real* place is a number below `place_count`."""

    day_types: tuple[int, ...]  # of each day, numbered in order of first appearance
    place_count: int
    cyclic: bool = False
    fleet: tuple[ActualUnit, ...] = ()
    services: tuple[Service, ...] = ()
    looks_ahead: bool = False  # one of a chain of nights, which spends units and empty runs to leave no backlog

    @property
    def days(self) -> range:
        return range(1, len(self.day_types) + 1)

    @cached_property
    def repeats(self) -> Counter[int]:
        """The days of each day type."""
        return Counter(self.day_types)

    @property
    def shares_days(self) -> bool:
        return len(self.repeats) < len(self.day_types)

    def day_type_of(self, day: int) -> int:
        """Day 0 is the last day, as in a cycle."""
        return self.day_types[(day - 1) % len(self.day_types)]

    def on_day(self, day: int, real_place: int) -> int:
        """That day's copy of a place."""
        return self.day_type_of(day) * self.place_count + real_place

    def days_of(self, day_type: int) -> list[int]:
        return [day for day in self.days if self.day_type_of(day) == day_type]

    @cached_property
    def ready_s(self) -> dict[tuple[int, int], list[float]]:
        """By real place and type: when each actual unit in service is ready, earliest first."""
        found: dict[tuple[int, int], list[float]] = {}
        for actual in sorted(self.fleet, key=lambda each: each.ready_s):
            if actual.may_work:
                found.setdefault((actual.place, actual.unit_type), []).append(actual.ready_s)
        return found
