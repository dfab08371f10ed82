"""The nights on which the clocks change, when a time on the timetable is not the time that has passed."""

import datetime
from collections.abc import Iterable
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from unitplan.tasks.common.database import Database
from unitplan.tasks.ingest.feeds.remarks import Remarks, some
from unitplan.tasks.ingest.timetable import Timetable

STEP_S = 15 * 60
DAY_S = 86_400
LONGEST_DAY_S = 72 * 3600


class ClockChange(NamedTuple):
    """A change in a period. A span from before it to after it is really `shift_s` longer than its times say.

    A GTFS day counts from its noon less 12 hours, so its times are real, and the change comes between two days. CIF's
    times are the clock's, so it comes at a time, whichever day a train belongs to.
    """

    date: datetime.date
    shift_s: int
    first_day: int | None  # GTFS: the first day after it
    from_s: int | None  # CIF: the first time that is surely after it, from the first day's midnight

    def precedes(self, day: int, at_s: int) -> bool:
        return (self.first_day is None or day >= self.first_day) and (self.from_s is None or at_s >= self.from_s)


def clock_changes(timetable: Timetable, first: datetime.date, days: int) -> list[ClockChange]:
    """Those from the night before a period to the night after it."""
    if not (timetable.zone and datetime.MINYEAR < first.year < datetime.MAXYEAR - 1):
        return []
    noon = datetime.datetime.combine(first, datetime.time(12), ZoneInfo(timetable.zone))
    changes = []
    for day in range(1, days + 2):
        eve, then = (noon + datetime.timedelta(day - back) for back in (2, 1))
        if shift_s := int(then.timestamp() - eve.timestamp()) - DAY_S:
            if timetable.format == "gtfs":
                changes.append(ClockChange(then.date(), shift_s, day, None))
            else:
                from_s = (day - 2) * DAY_S + DAY_S // 2 + max(_unsure(eve, DAY_S)) + STEP_S
                changes.append(ClockChange(then.date(), shift_s, None, from_s))
    return changes


def _unsure(start: datetime.datetime, span_s: int) -> dict[int, float]:
    """The times from the start that are repeated or skipped, with how far apart their two readings are (PEP 495)."""
    times = {at: start + datetime.timedelta(seconds=at) for at in range(0, span_s, STEP_S)}
    return {at: shift for at, time in times.items() if (shift := time.replace(fold=1).timestamp() - time.timestamp())}


def find_clock_changes(db: Database, zones: Iterable[str], date: datetime.date) -> None:
    """Fill the tables zone and clock_changes. A zone that is not known has none."""
    if not datetime.MINYEAR < date.year < datetime.MAXYEAR:
        return
    for name in zones:
        try:
            midnight = datetime.datetime.combine(date, datetime.time(), ZoneInfo(name))
        except (ZoneInfoNotFoundError, ValueError, OSError):
            continue
        db.execute("insert into zone select ? where not exists (from zone)", [name])
        if unsure := _unsure(midnight, LONGEST_DAY_S):
            change = [min(unsure), max(unsure) + STEP_S, unsure[min(unsure)] > 0]
            db.execute("insert into clock_changes values (?, ?, ?)", change)


def warn_of_clock_changes(db: Database, remarks: Remarks) -> None:
    """Where trains run on both sides of a change, or during it."""
    changes = db.execute("""
        select from_s, until_s, goes_back,
            list(trip_id order by departure_s, trip_id) filter (where departure_s < until_s and arrival_s >= from_s)
        from (select distinct * from clock_changes), legs
        group by all
        having min(departure_s) < until_s and max(arrival_s) >= from_s
        order by all
    """).fetchall()
    for from_s, until_s, goes_back, trips in changes:
        span = " to ".join(f"{at // 3600:02}:{at // 60 % 60:02}" for at in (from_s, until_s))
        change = f"back in this day, so {span} comes twice" if goes_back else f"forward in this day, skipping {span}"
        doubt = f" The times of these trips are in doubt: {some(trips, 20)}." if trips else ""
        remarks.warnings.append(
            f"The clocks change: they go {change}. Times are taken as written, so a run or a stand across the change "
            f"may be {(until_s - from_s) // 60} minutes {'longer' if goes_back else 'shorter'} than planned.{doubt}"
        )
