"""What a re-plan is told: the time, what has gone wrong, and what must stay as it is."""

from typing import Annotated

from pydantic import Field, StrictBool

from unitplan.tasks.common.declaring import Whole, setting, settings
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.tables.cells import Unreadable
from unitplan.tasks.ingest.tables.times import TimeStyle, read_time

MOST_MINUTES = 1440


@settings()
class Disruption:
    """The flags of `replan`, and the fields of its form. A bad value raises InputError at once."""

    at: str | None = setting(None, "the time now, if the day is under way; what has left stays", value="HH:MM")
    failed: tuple[str, ...] = setting((), "units that have failed", value="UNIT,...")
    late: dict[str, Annotated[Whole, Field(ge=0, le=MOST_MINUTES)]] = setting(
        dict,
        "trains that are late, by number or id",
        value="TRIP=MINUTES",
        subject="A late train's minutes",
        wanted=f"a whole number from 0 to {MOST_MINUTES}, as in 409=15",
    )
    cancel: tuple[str, ...] = setting((), "trains that do not run; TRIP@DATE for a later day", value="TRIP,...")
    incidents: str | None = setting(None, "a table of incidents, or GTFS-Realtime trip updates", value="FILE")
    lock: tuple[str, ...] = setting((), "dates, weekdays or units to leave just as they are", value="X,...")
    trial: StrictBool = setting(False, "do not make the result the current plan")

    @property
    def at_s(self) -> int | None:
        """From the operating day's midnight."""
        try:
            return read_time(self.at, TimeStyle()) if self.at else None
        except Unreadable:
            raise InputError(f"--at must be a time such as 07:40, or 24:30 after midnight, not {self.at!r}.") from None
