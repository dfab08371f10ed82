"""The nights on which the clocks change, when a time on the timetable is not the time that has passed."""

import datetime
from collections.abc import Iterable
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from unitplan.tasks.common.database import Database
from unitplan.tasks.ingest.feeds.remarks import Remarks, some

STEP_S = 15 * 60
LONGEST_DAY_S = 72 * 3600


def find_clock_changes(db: Database, zones: Iterable[str], date: datetime.date) -> None:
    """Fill the table clock_changes. A zone that is not known has none."""
    if not datetime.MINYEAR < date.year < datetime.MAXYEAR:
        return
    for name in zones:
        try:
            midnight = datetime.datetime.combine(date, datetime.time(), ZoneInfo(name))
        except (ZoneInfoNotFoundError, ValueError, OSError):
            continue
        times = {at: midnight + datetime.timedelta(seconds=at) for at in range(0, LONGEST_DAY_S, STEP_S)}
        # A time that is repeated or skipped has two readings, which `fold` chooses between (PEP 495).
        shifts = {at: time.replace(fold=1).timestamp() - time.timestamp() for at, time in times.items()}
        if unsure := [at for at, shift in shifts.items() if shift]:
            change = [unsure[0], unsure[-1] + STEP_S, shifts[unsure[0]] > 0]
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
