"""A line A-B-C-D-E with a stopping train each way and a non-stop one, for amendments, closures and counts."""

from support.tables import load, scenario_in
from unitplan.tasks.ingest.names import clock

DATE = "2026-03-03"
TRIPS = """\
trip_id,origin,destination,departure,arrival,distance_km,demand,next_trips
down,A,E,09:00,09:40,40,100,
up,E,A,10:00,10:40,40,100,
fast,A,E,11:00,11:24,40,100,
"""
CALLS = """\
trip_id,location,arrival,departure
down,B,09:10,09:10
down,C,09:19,09:21
down,D,09:30,09:30
up,D,10:10,
up,C,10:20,
up,B,10:30,
"""


def works(folder, days=1, rules="", **tables):
    toml = f"date = {DATE}\n[period]\ndays = {days}\n[rules]\n{rules}"
    return scenario_in(folder, **{"toml": toml, "trips": TRIPS, "calls": CALLS} | tables)


def planned(folder, **tables):
    return load(works(folder, **tables))


def closures(*rows):
    """Each is like "B,C,09:00,10:00", on the first day unless a time has its date."""
    cells = (
        [one, other, *(time if " " in time else f"{DATE} {time}" for time in times)]
        for one, other, *times in (row.split(",") for row in rows)
    )
    return "\n".join(["from_location,to_location,starts,ends", *map(",".join, cells)])


def ways(scenario, day=1):
    """Each trip of the day, as in "A 09:00 B 09:10"."""
    query = "select trip_id, origin, departure_s, destination, arrival_s from trips where list_contains(days, ?)"
    rows = scenario.db.execute(query, [day]).fetchall()
    return {trip: f"{one} {clock(leaves)} {other} {clock(arrives)}" for trip, one, leaves, other, arrives in rows}


def values(scenario, name, table="trips"):
    return dict(scenario.db.sql(f"select trip_id, {name} from {table}").fetchall())


def said(scenario, words):
    """The warnings that have the words."""
    return [warning for warning in scenario.warnings if words in warning]
