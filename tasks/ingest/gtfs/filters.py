"""Which routes are read: the filters for operator, route and mode."""

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.feeds.matching import check_filter, matching, suggestion, unmatched
from unitplan.tasks.ingest.feeds.remarks import Remarks, some
from unitplan.tasks.ingest.timetable import TimetableSettings

MODES = {  # basic route types, then extended ones
    "rail": [2, *range(100, 118)],
    "metro": [1, *range(400, 405)],
    "tram": [0, *range(900, 907)],
    "monorail": [12, 405],
    "funicular": [7, 1400],
    "cable_tram": [5],
    "aerial_lift": [6, *range(1300, 1308)],
    "bus": [3, *range(200, 210), *range(700, 717)],
    "trolleybus": [11, 800],
    "ferry": [4, 1000, 1200],
}
DEFAULT_MODES = ("rail", "metro")


def choose_routes(db: Database, feed: str, settings: TimetableSettings, remarks: Remarks) -> None:
    """Make the table chosen_routes. A filter none of whose names matches is an error that lists what there is."""
    modes = settings.modes or DEFAULT_MODES
    run_sql(
        db,
        "staging/gtfs/routes",
        operators=[name.lower() for name in settings.operator],
        routes=[name.lower() for name in settings.routes],
        route_types=[code for mode in modes for code in _route_types(mode)],
    )
    _require(db, feed, "operator", "operator", settings.operator, remarks)
    _require(db, feed, "routes", "route", settings.routes, remarks)
    others = db.execute("select distinct route_type from routes where is_named and not in_mode").fetchall()
    other_modes = some(sorted({_mode(code) for (code,) in others}), 10)
    if not db.execute("from chosen_routes limit 1").fetchall():
        among = " among those chosen" if settings.operator or settings.routes else ""
        advice = f" It has {other_modes}: name one with modes in [timetable], or init's --mode." if others else ""
        raise InputError(f"{feed} has no {' or '.join(modes)} routes{among}.{advice}")
    if others:
        remarks.notes.append(f"Only {' and '.join(modes)} routes are read. Left out: {other_modes}.")
    _warn_of_idle_names(db, settings, remarks)


def exclude(db: Database, settings: TimetableSettings, remarks: Remarks) -> None:
    """Take out the trips that exclude_trips and exclude_stops match. A station's id or name stands for its stops."""
    trips = "select trip_id, trip_short_name, trip_headsign from gtfs_trips"
    stops = """
        select stop_id, stop.stop_name, stop.parent_station, parent_name
        from gtfs_stops as stop
        full join (select distinct stop_id from gtfs_stop_times) using (stop_id)
        left join (select stop_id as parent_id, stop_name as parent_name from gtfs_stops) on parent_id = parent_station
    """
    found = {
        f"{noun}s": sorted(matching(f"exclude_{noun}s", patterns, noun, db.execute(query).fetchall(), remarks))
        if patterns
        else []
        for noun, patterns, query in (("trip", settings.exclude_trips, trips), ("stop", settings.exclude_stops, stops))
    }
    run_sql(db, "staging/gtfs/exclude", **found)


def _require(db: Database, feed: str, setting: str, noun: str, wanted: tuple[str, ...], remarks: Remarks) -> None:
    rows = db.execute(f"select distinct {noun}, {noun}_names from routes order by all").fetchall()
    choices = some(dict.fromkeys(name for name, _ in rows if name), 20) or "none with a name"
    known = (name for _, names in rows for name in names)
    check_filter(setting, wanted, known, f"{feed} has no {noun}", choices, remarks)


def _warn_of_idle_names(db: Database, settings: TimetableSettings, remarks: Remarks) -> None:
    """Those that the feed has, but whose routes the other filters all take away."""
    for setting, noun, wanted in (("operator", "operator", settings.operator), ("routes", "route", settings.routes)):
        keys = f"select unnest({noun}_keys) from routes"
        idle = {key for (key,) in db.execute(f"{keys} except {keys} where is_named and in_mode").fetchall()}
        for name in wanted:
            if name.lower() in idle:
                remarks.warnings.append(unmatched(setting, name, "route that the other filters let through", ""))
    types = {code for (code,) in db.execute("select route_type from routes where is_named").fetchall()}
    for mode in settings.modes:
        if not types & set(_route_types(mode)):
            has = f" The routes are {some(sorted(set(map(_mode, types))), 10)}."
            remarks.warnings.append(unmatched("modes", mode, "route", has))


def _route_types(mode: str) -> list[int]:
    if mode.isdecimal() and len(mode) < 9:
        return [int(mode)]
    if mode.lower() not in MODES:
        choices = f"Use a route_type number, or one of {', '.join(MODES)}.{suggestion(mode, MODES)}"
        raise InputError(f"There is no mode {mode!r}. {choices}")
    return MODES[mode.lower()]


def _mode(route_type: int) -> str:
    return next((mode for mode, codes in MODES.items() if route_type in codes), str(route_type))
