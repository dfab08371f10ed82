"""Recognises an earlier day's trips among today's, though they be retimed or have new ids."""

from typing import TYPE_CHECKING

from unitplan.tasks.common.database import Database, run_sql

if TYPE_CHECKING:
    import pandas as pd

RETIMED_S = 30 * 60  # how far a trip with a new id may have moved, and still be the same trip


def match_trips(db: Database, earlier_trips: "pd.DataFrame", day: int = 1) -> dict[str, str]:
    """Today's id for each earlier trip that runs on this day of the period, one to one.

    The earlier trips have trip_id, origin, destination, departure_s and arrival_s; all but the id may be null.
    """
    db.register("earlier_given", earlier_trips)
    db.execute(
        """create or replace temp table earlier_trips as
        select trip_id::varchar as trip_id, origin::varchar as origin, destination::varchar as destination,
            departure_s::integer as departure_s, arrival_s::integer as arrival_s
        from earlier_given"""
    )
    matches: dict[str, str] = {}
    taken: set[str] = set()
    for earlier_id, today_id in run_sql(db, "replan/candidates", retimed_s=RETIMED_S, day=day).fetchall():
        if earlier_id not in matches and today_id not in taken:
            matches[earlier_id] = today_id
            taken.add(today_id)
    return matches
