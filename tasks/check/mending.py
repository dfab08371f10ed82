"""The command that keeps a planner's edit and plans the later days again, where only those are at fault."""

import datetime
import shlex
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from unitplan.tasks.check.exported_run import exported_run
from unitplan.tasks.check.faults import Fault
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.plan import read_steps

_EDITED = ("unit_id", "activity", "trip_id", "origin", "destination", "position", "service", "booking_id")

Steps = Sequence[dict[str, Any]]


def days_at_fault(faults: Iterable[Fault]) -> list[int]:
    """A night's fault is the next morning's. One of no day in particular is the first day's."""
    return sorted({(fault.day or 0) + 1 if fault.part == "night" else fault.day or 1 for fault in faults})


def mending_command(
    scenario: str | Path, first: datetime.date | None, plan: Path, steps: Steps, at_fault: Sequence[int]
) -> str | None:
    """It locks the days that differ from the exported run, or with no such run all before the first fault."""
    if first is None or not at_fault:
        return None
    locked = _edited_days(plan, steps) or range(1, at_fault[0])
    if not locked or at_fault[0] <= locked[0] or at_fault[0] in locked:
        return None
    dates = [str(first + datetime.timedelta(day - 1)) for day in locked]
    words = ["replan", str(scenario), "--date", dates[0], "--from", str(plan), "--lock", ",".join(dates)]
    return f"unitplan {shlex.join(words)}"


def _edited_days(plan: Path, steps: Steps) -> list[int]:
    def counted(some: Steps) -> Counter[tuple[Any, ...]]:
        return Counter((step.get("day", 1), *map(step.get, _EDITED)) for step in some)

    try:
        before = counted(read_steps(run) if (run := exported_run(plan)) else steps)
    except InputError:  # the run is damaged
        return []
    return sorted({day for day, *_ in (before - counted(steps)) + (counted(steps) - before)})
