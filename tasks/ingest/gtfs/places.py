"""From stops to stations, with the scenario's own merges."""

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.ingest.feeds.merging import Stop, chosen_merges
from unitplan.tasks.ingest.feeds.remarks import Remarks
from unitplan.tasks.ingest.timetable import TimetableSettings

SAME_SPOT_KM = 0.05  # stations of one name are one when this near; those of two metro lines are seldom nearer


def make_stations(
    db: Database, settings: TimetableSettings, same_station_km: float, same_spot_km: float, remarks: Remarks
) -> None:
    """Make the table stop_stations, and fill places, positions and merges."""
    separate = [name.lower() for name in settings.separate_stations]
    named = separate + [name.lower() for group in settings.merge_stations for name in group]
    limits = {"same_station_km": same_station_km, "same_spot_km": same_spot_km}
    run_sql(db, "staging/gtfs/stations", named=named, separate=separate, **limits)
    merges = {}
    if named:
        stops = db.execute("""
            select stop_id, unnest([stops.stop_name, stop_stations.plain_name]), location,
                bool_or(is_served) over (partition by location)
            from stop_stations left join stops using (stop_id)
        """).fetchall()
        known = [name for (name,) in db.execute("select unnest([stop_id, stop_name]) from stops").fetchall() if name]
        merges = chosen_merges(settings, [Stop(*stop) for stop in stops], known, remarks)
    run_sql(db, "staging/gtfs/merge", merged=list(merges), kept=list(merges.values()))
