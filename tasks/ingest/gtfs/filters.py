"""Which routes are read: the filters for operator, route and mode."""

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.common.errors import InputError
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
    """Make the table chosen_routes. A filter that matches nothing is an error that lists what there is."""
    modes = settings.modes or DEFAULT_MODES
    run_sql(
        db,
        "staging/gtfs/routes",
        operators=[name.lower() for name in settings.operator],
        routes=[name.lower() for name in settings.routes],
        route_types=[code for mode in modes for code in _route_types(mode)],
    )
    _require(db, feed, "operator", settings.operator, "operator_keys", "operator")
    _require(db, feed, "route", settings.routes, "route_keys", "route")
    others = db.execute("select distinct route_type from routes where is_named and not in_mode").fetchall()
    other_modes = some(sorted({_mode(code) for (code,) in others}), 10)
    if not db.execute("from chosen_routes limit 1").fetchall():
        among = " among those chosen" if settings.operator or settings.routes else ""
        advice = f" It has {other_modes}: name one with modes in [timetable], or init's --mode." if others else ""
        raise InputError(f"{feed} has no {' or '.join(modes)} routes{among}.{advice}")
    if others:
        remarks.notes.append(f"Only {' and '.join(modes)} routes are read. Left out: {other_modes}.")


def _require(db: Database, feed: str, noun: str, wanted: tuple[str, ...], keys: str, label: str) -> None:
    rows = db.execute(f"select distinct {label}, {keys} from routes order by all").fetchall()
    known = {key for _, row_keys in rows for key in row_keys}
    if unknown := [name for name in wanted if name.lower() not in known]:
        choice = some(dict.fromkeys(name for name, _ in rows if name), 20) or "none with a name"
        raise InputError(f"{feed} has no {noun} {some(unknown)}. It has {choice}.")


def _route_types(mode: str) -> list[int]:
    if mode.isdecimal() and len(mode) < 9:
        return [int(mode)]
    if mode.lower() not in MODES:
        raise InputError(f"There is no mode {mode!r}. Use a route_type number, or one of {', '.join(MODES)}.")
    return MODES[mode.lower()]


def _mode(route_type: int) -> str:
    return next((mode for mode, codes in MODES.items() if route_type in codes), str(route_type))
