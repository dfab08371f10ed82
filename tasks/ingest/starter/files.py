"""The text of a new scenario's files."""

import csv
import datetime
import io
import json
from collections import Counter
from collections.abc import Iterable, Sequence

from unitplan.tasks.ingest.feeds.sides import Way
from unitplan.tasks.ingest.starter.assumptions import COUPLING, DECOUPLING, MAX_UNITS, TURNAROUND, Assumptions
from unitplan.tasks.ingest.timetable import Timetable, TimetableSettings

SHORT_UNIT = ("3-car", "standard", 3, 200, 0, "", 750, 3)
UNIT = ("4-car", "standard", 4, 280, 0, "", 950, 4)
HEADERS = {
    "trips": "trip_id route origin destination departure arrival distance_km demand next_trips",
    "unit_types": "unit_type family cars seats first_class_seats available daily_cost cost_per_km",
    "locations": "location name min_turnaround coupling_time decoupling_time max_wait "
    "coupling_allowed decoupling_allowed stabling_allowed stabling_cars capacity_cars day_stabling",
    "empty_runs": "origin destination minutes distance_km origin_side destination_side reverses",
    "trip_rules": "trip_id route origin destination departs_from departs_until "
    "demand first_class_demand allowed_types max_cars max_units origin_side destination_side reverses",
    "fleet.example": "unit_id unit_type location ready in_service",
    "bookings.example": "booking_id location starts ends unit_id unit_type service required km_left days_left",
}


def from_timetable(
    name: str, date: datetime.date | None, settings: TimetableSettings, timetable: Timetable, assumed: Assumptions
) -> dict[str, str]:
    """Each file's text, by its name."""
    lowered = assumed.min_turnaround, assumed.coupling_time, assumed.decoupling_time
    locations = [
        (location, place, *(minutes.get(location, "") for minutes in lowered), "", "yes", "yes", "yes")
        for location, place in timetable.locations.itertuples(index=False)
    ]
    sides = [(trip, "", *ends, *[""] * 7, *_way(way)) for (trip, *ends), way in assumed.trip_ways.items()]
    places = _starting_places(timetable)
    is_measured = timetable.unmeasured < len(timetable.trips)
    return {
        "scenario.toml": _toml(name, date, _timetable_lines(settings, timetable), assumed.max_units),
        **_tables(
            unit_types=[UNIT],  # with no demand yet, a second type would only enlarge the model
            locations=locations,
            empty_runs=[  # a distance that the feed lacks is left blank, so that it follows speed_kmh
                (*run[:3], run[3] if run[3] and is_measured else "", *_way(assumed.empty_ways.get(run[:2], Way())))
                for run in assumed.empty_runs
            ],
            trip_rules=sides,
        ),
        **_example_fleet((UNIT[0], location) for location in places),
        **_example_bookings(date, places[0] if places else ""),
    }


def template(name: str, date: datetime.date | None) -> dict[str, str]:
    """A made-up line with a morning peak and a depot."""
    return {
        "scenario.toml": _toml(name, date, [], MAX_UNITS),
        **_tables(
            trips=[
                ("101", "Coast", "BAY", "CITY", "06:30", "07:10", 42, 150),
                ("103", "Coast", "BAY", "CITY", "07:30", "08:10", 42, 450),
                ("102", "Coast", "CITY", "BAY", "07:20", "08:00", 42, 90),
                ("105", "Coast", "BAY", "CITY", "08:30", "09:10", 42, 180),
                ("104", "Coast", "CITY", "BAY", "17:20", "18:00", 42, 450),
                ("106", "Coast", "CITY", "BAY", "23:40", "24:20", 42, 60),
            ],
            unit_types=[SHORT_UNIT, UNIT],
            locations=[
                ("BAY", "Bayside", "", "", "", "", "yes", "yes", "no"),
                ("CITY", "City", 8, "", "", "", "yes", "yes", "yes"),
                ("DEPOT", "Bayside depot", "", "", "", "", "yes", "yes", "yes", 24),
            ],
            empty_runs=[("DEPOT", "BAY", 6, 2), ("BAY", "DEPOT", 6, 2)],
            trip_rules=[("", "Coast", "", "", "", "", "", "", "", 8)],
        ),
        **_example_fleet([(SHORT_UNIT[0], "DEPOT")] * 2 + [(UNIT[0], "DEPOT")] * 2),
        **_example_bookings(date, "DEPOT"),
    }


def _way(way: Way) -> tuple[str, str, str]:
    return way.origin_side, way.destination_side, "yes" if way.reverses else "no"


def _starting_places(timetable: Timetable) -> list[str]:
    """A place for each unit, were each trip worked by one that has turned round there, or else by one more."""
    events = []
    for trip in timetable.trips.to_dict("records"):
        ready_s = trip["arrival_s"] + (0 if trip["next_trips"] else 60 * TURNAROUND)
        events += [(trip["departure_s"], True, trip["origin"]), (ready_s, False, trip["destination"])]
    standing: Counter[str] = Counter()
    places = []
    for _, leaves, location in sorted(events):
        if leaves and not standing[location]:
            places.append(location)
        else:
            standing[location] += -1 if leaves else 1
    return sorted(places)


def _example_fleet(units: Iterable[tuple[str, str]]) -> dict[str, str]:
    return _tables(**{"fleet.example": [(f"U{number:03}", *unit, "", "yes") for number, unit in enumerate(units, 1)]})


def _example_bookings(date: datetime.date | None, location: str) -> dict[str, str]:
    """A standby, for which any unit will do. So it needs no fleet table."""
    day = date or datetime.date.today()
    return _tables(**{"bookings.example": [("standby", location, f"{day} 10:00", f"{day} 15:00", "", "", "", "yes")]})


def _tables(**tables: Iterable[Sequence[object]]) -> dict[str, str]:
    files = {}
    for table, rows in tables.items():
        header, text = HEADERS[table].split(), io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(header)
        for row in rows:
            cells = [f"{cell:g}" if isinstance(cell, float) else cell for cell in row]
            writer.writerow(cells + [""] * (len(header) - len(cells)))
        files[f"{table}.csv"] = text.getvalue()
    return files


def _toml(name: str, date: datetime.date | None, timetable: list[str], max_units: int) -> str:
    lines = [
        "# The settings of a unitplan scenario. Its tables lie beside this file. Durations are minutes.",
        _line("name", name, ""),
        _line("date", date, "the operating day; --date overrides it", datetime.date.today()),
        *timetable,
        "",
        "[rules]  # for the whole network; locations.csv and trip_rules.csv make exceptions",
        _line("min_turnaround", TURNAROUND, "least time from a unit's arrival to its next departure"),
        _line("coupling_time", COUPLING, "more for each coupling"),
        _line("decoupling_time", DECOUPLING, "more for each decoupling"),
        _line("max_units", max_units, "most units in one train"),
        _line("max_cars", None, "most cars in one train", 12),
        _line("max_wait", None, "longest stand between two trips", 240),
        _line("coupling_cost", 20, "for each coupling and each decoupling"),
        _line("overnight_balance", False, "true: each location ends the day with the units that it began with"),
        _line("unit_order", None, "count shunts, by the sides in trip_rules.csv and empty_runs.csv", True),
        _line("shunt_time", None, "more for a unit that has another in its way", 15),
        _line("when_short", None, 'with too few units: "stop", "shorten" trains, or "cancel" some too', "shorten"),
        _line("buffer", None, "slack that a connection should have; it adds cost, never units", 3),
        "# For room and yards, fill in capacity_cars and day_stabling in locations.csv.",
        "# To require or forbid that one train forms another, add fixed_links.csv: from_trip, to_trip, link.",
        "# For actual units, edit fleet.example.csv and name it fleet.csv. Their exams go in services.csv.",
        "# For workshop visits and standby units, set the date, edit bookings.example.csv and name it bookings.csv.",
        "",
        "# [period]",
        _line("days", None, "plan so many days from the date; --days overrides it", 7),
        _line("cyclic", None, "the last night leads into the first day; not with fleet.csv", True),
        "",
        "[search]",
        _line("time_limit", None, "seconds", 300),
        _line("seed", None, "another seed makes other random choices", 0),
    ]
    return "\n".join(lines) + "\n"


def _timetable_lines(settings: TimetableSettings, timetable: Timetable) -> list[str]:
    lines = [
        "",
        "[timetable]  # read anew for each date",
        _line("file", settings.file, "absolute, or from this folder"),
    ]
    if timetable.format == "gtfs":
        lines += [
            _line("operator", settings.operator, "agency ids or names; default: all", ("AGENCY",)),
            _line("routes", settings.routes, "route ids or names; default: all", ("ROUTE",)),
            _line("modes", settings.modes, "names or route_type numbers", ("rail", "metro")),
            _line("merge_trains", settings.merge_trains, "false: plan each listing of one train number apart", True),
        ]
    else:
        lines += [
            _line("operator", settings.operator, "two-letter codes; default: all", ("XX",)),
            _line("routes", settings.routes, "service codes; default: all", ("12345678",)),
            _line("day_starts", None, "when one operating day gives way to the next", settings.day_starts),
            _line("bank_holidays", None, "dates on which schedules marked X do not run", ("2026-05-04",)),
            _line("as_required", settings.as_required, "true: plan paths that run only as required", False),
        ]
    lines += [
        _line("exclude_stops", settings.exclude_stops, "leaves out trains that call there; * is any text", "*Coach*"),
        _line("exclude_trips", settings.exclude_trips, "leaves out trains by id or number", "BUS*"),
        _line("merge_stations", settings.merge_stations, "each group is one location", (("A", "B"), ("C", "D"))),
    ]
    lines.append(_line("guess_sides", None, "with unit_order: for trips that trip_rules.csv gives none", True))
    if settings.separate_stations:
        lines.append(_line("separate_stations", settings.separate_stations, "never merged"))
    return [*lines, _line("speed_kmh", settings.speed_kmh, "estimates distances that the feed lacks", 70)]


def _line(key: str, value: object, comment: str, example: object = None) -> str:
    """A setting, or one commented out with an example where it has no value."""
    setting = f"# {key} = {_value(example)}" if value in (None, ()) else f"{key} = {_value(value)}"
    return f"{setting:<32}  # {comment}" if comment else setting


def _value(value: object) -> str:
    """JSON's texts, numbers, booleans and lists are TOML's too."""
    if isinstance(value, tuple) and len(value) == 1:
        (value,) = value
    return value.isoformat() if isinstance(value, datetime.date) else json.dumps(value, ensure_ascii=False)
