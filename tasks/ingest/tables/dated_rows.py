"""Gives each trip whose departure has a date the operating day that it runs on."""

import datetime
from contextlib import suppress

from unitplan.tasks.ingest.tables.cells import Unreadable
from unitplan.tasks.ingest.tables.grid import Cell
from unitplan.tasks.ingest.tables.times import DAY_S, TimeStyle, date_and_clock

_NIGHT_ENDS_S = 4 * 3600
_LAST_PLACEHOLDER = 1970  # programs give a bare time a date in 1899, 1900, 1904 or 1970


def operating_days(
    departures: dict[int, Cell], style: TimeStyle, date: datetime.date | None, days: int
) -> tuple[dict[int, datetime.date], str | None]:
    """By row, the date from which its times count; and a remark. `date` and `days` are those planned.

    There are none where the table is one day's, and one day is planned: all its times count from its first date.
    """
    if not style.first_day or style.first_day.year <= _LAST_PLACEHOLDER:
        return {}, None
    leaves_s = {}
    for row, cell in departures.items():
        with suppress(Unreadable):
            if found := date_and_clock(cell, style):
                leaves_s[row] = found[0].toordinal() * DAY_S + found[1]
    if not leaves_s:
        return {}, None
    first_s = min(leaves_s.values())
    begins_s = min(_NIGHT_ENDS_S, first_s % DAY_S)  # what leaves earlier in the day ends the day before
    dates = {row: datetime.date.fromordinal((each - begins_s) // DAY_S) for row, each in leaves_s.items()}
    is_one_day = max(leaves_s.values()) - first_s < DAY_S
    if days == 1 and (date is None or (is_one_day and date == style.first_day)):
        return {}, None
    if days == 1 and is_one_day and date not in dates.values():
        return {}, f"the times are dated {style.first_day}, but were planned for {date}."
    others = sum(not 0 <= (each - date).days < days for each in dates.values()) if date else 0
    return (
        dates,
        f"by the dates in their times, {others:,} of the trips run on days that are not planned." if others else None,
    )
