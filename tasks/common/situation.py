"""What a re-plan starts from: the current plan, what has gone wrong, and what may no longer change."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from unitplan.tasks.common.steps import Step


@dataclass(frozen=True)
class Situation:
    """Day 1 is the day that is re-planned first. Trips go by their ids in the staged table `trips`."""

    steps: Sequence[Step]  # the current plan; each empty run has its departure_s, and a held trip its shift_minutes
    at_s: int | None = None  # the time now, if day 1 is under way
    left: Mapping[str, int] = field(default_factory=dict)  # by unit, how many of its first steps have left
    late_minutes: Mapping[str, int] = field(default_factory=dict)  # by trip of day 1
    cancelled: frozenset[tuple[int, str]] = frozenset()  # (day, trip), which an incident takes out of the timetable
    failed: frozenset[str] = frozenset()  # units
    locked_days: frozenset[int] = frozenset()
    locked_units: frozenset[str] = frozenset()
