"""Dates that a feed has trains for, but perhaps not all of them."""

import datetime
from collections.abc import Sequence
from functools import cache

from unitplan.tasks.ingest.feeds.remarks import some
from unitplan.tasks.ingest.timetable import Timetable

WEEKS = 4  # looked at on each side of a date, so that a holiday is not taken for the feed's end
THIN = 2 / 3  # of a weekday's trips, or less


def cover_warnings(feed: str, timetable: Timetable, dates: Sequence[datetime.date]) -> list[str]:
    """Of dates outside those that the feed says it is for, and of others by which its calendars have run out."""
    first, last = timetable.complete_from, timetable.complete_until
    early, late = [date for date in dates if first and date < first], [date for date in dates if last and date > last]
    warnings = [
        f"{feed} says that it is complete only {limit}, so trains may be missing on {_named(outside)}. "
        "Use a feed that covers the whole of the plan."
        for limit, outside in ((f"from {first}", early), (f"until {last}", late))
        if outside
    ]

    @cache
    def listed(day: int) -> int:
        return sum(
            trips
            for start, end, weekdays, trips in timetable.patterns
            if start.toordinal() <= day <= end.toordinal() and weekdays[(day - 1) % 7] == "1"
        )

    def most(date: datetime.date, weeks: range) -> int:
        return max(listed(date.toordinal() + 7 * week) for week in weeks)

    counts = {date: (most(date, range(-WEEKS, 0)), most(date, range(WEEKS + 1))) for date in dates}
    if thin := [date for date, (before, after) in counts.items() if 0 < after <= THIN * before and date not in late]:
        before, after = counts[thin[0]]
        warnings.append(
            f"Calendars in {feed} have run out, so trains may be missing on {_named(thin)}: it has {before:,} on a "
            f"{thin[0]:%A} before {thin[0]}, and at most {after:,} in the weeks from then. "
            "Check that the feed is not out of date."
        )
    return warnings


def _named(dates: list[datetime.date]) -> str:
    is_run = len(dates) > 2 and (dates[-1] - dates[0]).days == len(dates) - 1
    return f"{dates[0]} to {dates[-1]}" if is_run else some(map(str, dates))
