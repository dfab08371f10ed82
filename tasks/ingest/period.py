"""The days that are planned together: the `[period]` table, and what a run lays over it."""

import datetime
from dataclasses import asdict, replace

from pydantic import StrictBool

from unitplan.tasks.common.declaring import Whole, setting, settings
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.limits import DAYS_IN_A_PERIOD, enforce


@settings()
class PeriodOverride:
    """`--days` and `--cyclic`. None leaves a value to the scenario. A run with these is no what-if."""

    days: Whole | None = setting(None, "plan so many days from the date", subject="The number of days", ge=1)
    cyclic: StrictBool | None = setting(None, "plan a period that can be worked again and again")


@settings()
class PeriodSettings:
    """The `[period]` table."""

    days: Whole = setting(1, "the days planned, from the date", ge=1)
    cyclic: StrictBool = setting(False, "the last night leads into the first day")

    def under(self, override: PeriodOverride | None) -> "PeriodSettings":
        """The period in force. Raises InputError if it is past the limit."""
        given = asdict(override or PeriodOverride())
        period = replace(self, **{name: value for name, value in given.items() if value is not None})
        enforce(DAYS_IN_A_PERIOD, period.days, "The period", "Plan it in parts, each with --after the one before.")
        return period

    def dates(self, first: datetime.date) -> list[datetime.date]:
        """Each day's date."""
        try:
            return [first + datetime.timedelta(days=day) for day in range(self.days)]
        except OverflowError:
            raise InputError(f"A period of {self.days} days from {first} runs off the calendar.") from None
