"""A plan as people and files hold it: the steps of each unit."""

from typing import Any, NamedTuple

from unitplan.tasks.common.extensible import Extensible

DAY_S = 86_400


class _Step(NamedTuple):
    unit_id: str
    unit_type: str
    sequence: int  # from 1 on each day
    activity: str
    trip_id: str | None
    origin: str
    destination: str


class Step(Extensible, _Step):
    """One row of a PLAN table."""

    further = ("day", "position", "departure_s", "service", "next_unit_id", "diagram_id", "booking_id", "shift_minutes")
    day: int = 1
    position: int | None = None  # on a trip; 1 is the front on leaving
    departure_s: int | None = None  # of an empty run, from its own day's midnight
    service: str | None = None
    next_unit_id: str | None = None
    diagram_id: str | None = None
    booking_id: str | None = None
    shift_minutes: int = 0  # of a trip; earlier if negative

    def record(self) -> dict[str, Any]:
        """Every field, set or not."""
        return {name: getattr(self, name) for name in STEP_COLUMNS}


STEP_COLUMNS = (*Step._fields, *Step.further)
