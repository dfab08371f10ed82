"""The days that a plan covers, and which day of an earlier plan stands for each of a later one's."""

import datetime
from pathlib import Path
from typing import NamedTuple

from unitplan.tasks.common.damage import opened
from unitplan.tasks.common.steps import Step


class Span(NamedTuple):
    date: datetime.date | None  # of the first day
    days: int = 1
    cyclic: bool = False

    def day_of(self, date: datetime.date) -> int | None:
        """From 1. None if the plan does not cover it."""
        return day if self.date and 1 <= (day := (date - self.date).days + 1) <= self.days else None

    @property
    def last(self) -> datetime.date | None:
        return self.date + datetime.timedelta(days=self.days - 1) if self.date else None

    @property
    def words(self) -> str:
        if self.date is None:
            return "which have no dates"
        return f"{self.date} to {self.last}" if self.days > 1 else f"which is {self.date} alone"


def span_of(run_dir: Path) -> Span:
    """Raises Damaged if the run's metrics cannot be read."""
    with opened(run_dir, "metrics") as file:
        columns = [name for name in Span._fields if name in file.schema_arrow.names]
        (row,) = file.read(columns=columns, use_threads=False).to_pylist()
    return Span(row["date"], row.get("days") or 1, bool(row.get("cyclic")))


def paired_days(earlier: Span, later: Span) -> dict[int, int]:
    """For each later day that has one, its earlier day.

    They go by date, round and round a cyclic plan. Plans with no date in common go by weekday where the earlier one has
    the weekday of the first day, and otherwise by number.
    """
    days, own = range(1, later.days + 1), range(1, earlier.days + 1)
    shift = (later.date - earlier.date).days if earlier.date and later.date else 0
    by_date = {day: (day + shift - 1) % earlier.days + 1 if earlier.cyclic else day + shift for day in days}
    by_weekday = {day: (day + shift - 1) % 7 + 1 for day in days}
    if shift % 7 == 0:  # a longer plan keeps its weeks apart
        by_weekday |= {day: day for day in days if day in own}
    if not any(day in own for day in by_date.values()):
        by_date = by_weekday if by_weekday[1] in own else {day: day for day in days}
    return {day: earlier_day for day, earlier_day in by_date.items() if earlier_day in own}


def steps_by_day(plan: list[Step], pairs: dict[int, int], cyclic: bool) -> dict[int, list[Step]]:
    """The earlier steps on their later days. Past the end of a cyclic plan, a unit works its successor's days."""
    heirs = {step.unit_id: step.next_unit_id for step in plan if step.next_unit_id}
    names: dict[str, str] = {}  # by the earlier unit whose days it is working
    found, last = {}, 0
    for day, earlier_day in pairs.items():
        if earlier_day <= last:
            names = {heir: names.get(unit, unit) for unit, heir in heirs.items()}
        steps = ((names.get(step.unit_id, step.unit_id), step) for step in plan if step.day == earlier_day)
        found[day] = [
            step._replace(unit_id=name, day=day, next_unit_id=heirs.get(name) if cyclic else None)
            for name, step in steps
        ]
        last = earlier_day
    return found


def with_bookings_held_over(plan: list[Step], day: int, bookings: set[str]) -> list[Step]:
    """For a plan that is taken up on this day: those of the bookings that a unit has yet to leave now open its day."""
    held: dict[str, list[Step]] = {}
    for step in sorted((step for step in plan if step.day < day), key=lambda step: (step.day, step.sequence)):
        held[step.unit_id] = [*held.get(step.unit_id, ()), step] if step.booking_id in bookings else []
    for unit, steps in ((unit, steps) for unit, steps in held.items() if steps):
        own = sorted((step for step in plan if (step.unit_id, step.day) == (unit, day)), key=lambda step: step.sequence)
        name = own[0].diagram_id if own else None
        moved = (step._replace(day=day, sequence=place, diagram_id=name) for place, step in enumerate(steps + own, 1))
        plan = [*(step for step in plan if step not in steps + own), *moved]
    return plan
