"""Puts a GTFS or CIF timetable in the place of the trips table."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

from unitplan.tasks.ingest.feeds.clocks import clock_changes
from unitplan.tasks.ingest.feeds.cover import cover_warnings
from unitplan.tasks.ingest.feeds.days import joined, said_once
from unitplan.tasks.ingest.feeds.merging import station_warnings
from unitplan.tasks.ingest.feeds.nights import across_the_change, listed_on_both_days
from unitplan.tasks.ingest.feeds.remarks import some
from unitplan.tasks.ingest.feeds.ride import feed_counts
from unitplan.tasks.ingest.feeds.sides import Layout
from unitplan.tasks.ingest.further_trips import add_further
from unitplan.tasks.ingest.named_cells import identify_places
from unitplan.tasks.ingest.names import Places
from unitplan.tasks.ingest.routes import Route
from unitplan.tasks.ingest.stations import Stations, Stop
from unitplan.tasks.ingest.tables.cells import clean
from unitplan.tasks.ingest.tables.grid import shown
from unitplan.tasks.ingest.tables.table import Table
from unitplan.tasks.ingest.timetable import Timetable, TimetableSettings
from unitplan.tasks.limits import TRIPS_IN_A_DAY, TRIPS_IN_A_PERIOD, enforce

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

Records = list[dict[str, Any]]
TRANSFER = ("from_train", "from_location", "to_train", "to_location")
_ONE_OPERATOR = "Choose one operator in [timetable]."


@dataclass(frozen=True)
class FromFeed:
    """What a feed gives a scenario."""

    trips: Table
    names: Records  # location, name
    blocks: Records  # none for several days: a feed does not say which block follows which
    listed_again: int
    routes: dict[str, Route] = field(default_factory=dict)  # by train_id
    known_trains: frozenset[str] = frozenset()  # ids and numbers, on any date
    speed_kmh: float | None = None  # at which distances are estimated, if the feed lacks any
    clock_changes: Records = field(default_factory=list)  # the fields of each ClockChange
    places: Places = field(default_factory=lambda: Places(()))
    kinds: list[int | None] = field(default_factory=list)  # of each day of the period; days of a kind are alike
    points: "pa.Table | None" = None  # Timetable.points, for each kind
    stops: "pa.Table | None" = None
    rows: int = 0  # of `trips` that are the feed's own
    further: str | None = None  # the file of the rest
    timed_transfers: Records = field(default_factory=list)  # with the columns TRANSFER


def read_period(
    settings: TimetableSettings, folder: Path, dates: list[datetime.date], tables: dict[str, Table], unit_order: bool
) -> FromFeed:
    """The feed's trips on the dates, in the light of the scenario's own tables, whose stations become ids."""
    from unitplan.tasks.ingest.read_feed import read_days, read_timetable  # the feed readers load only for a feed

    settings = replace(settings, guess_sides=settings.guess_sides and unit_order)
    if len(dates) > 1:
        days = read_days(settings, folder, dates)
    else:
        timetable = read_timetable(settings, folder, next(iter(dates), None))  # with no date, it asks for one
        days = {dates[0]: timetable}
    kinds, layout = list({id(day): day for day in days.values()}.values()), None
    names = [name for day in kinds for name in records_of(day.locations)]
    points, stops = _of_kinds([day.points for day in kinds]), _of_kinds([day.stops for day in kinds])
    if "counts" not in tables and (counts := feed_counts(kinds, dates[0])):
        tables["counts"] = counts
    is_amended = _names_stations(tables)
    stations = _stations(points, stops) if is_amended or "counts" in tables else None
    ends = ((name["location"], name["name"]) for name in names)
    places = identify_places(tables, ends, stations if is_amended else None)
    places.others = stations
    if settings.guess_sides:
        layout = Layout(kinds)
        rows = (row for name in ("trip_rules", "empty_runs") if name in tables for row in tables[name].records)
        layout.agree_with(row for row in rows if not row.get("trip_id"))
    trips = _table({dates.index(date) + 1: day for date, day in days.items()}, settings.file, layout)
    trips.notes = doubts_of_dates(trips.label, days, dates)
    trips.notes += said_once({date: day.warnings + doubts_of_stations(day, tables) for date, day in days.items()})
    if idle := [str(date) for date in dates if date not in days]:
        trips.notes.append(f"{trips.label} has no trains on {some(idle)}. Check that it covers the whole period.")
    if unit_order and settings.guess_sides is None:
        trips.notes += _without_sides(trips, tables.get("trip_rules", Table("trip_rules")), places)
    blocks = records_of(kinds[0].blocks) if len(dates) == 1 else []
    planned = {train for day in kinds for train in day.trips["train_id"]}
    listed_again = len({train for day in kinds for train in day.sources["train_id"]} - planned)
    routes = {clean(train): route for day in kinds for train, route in day.routes.items()}
    speed_kmh = settings.speed_kmh if any(day.unmeasured for day in kinds) else None
    known = frozenset(map(clean, kinds[0].known_trains))
    changes = [each._asdict() | {"date": str(each.date)} for each in clock_changes(kinds[0], dates[0], len(dates))]
    own, further = len(trips.records), tables.get("trips")
    if further:
        add_further(trips, further, places)
    numbers = {id(day): kind for kind, day in enumerate(kinds)}
    on_the_way = places, [numbers.get(id(days.get(date))) for date in dates], points, stops
    facts = trips, names, blocks, listed_again, routes, known, speed_kmh, changes
    timed = sorted({tuple(map(clean, transfer)) for day in kinds for transfer in day.timed_transfers})
    transfers = [dict(zip(TRANSFER, transfer, strict=True)) for transfer in timed]
    return FromFeed(*facts, *on_the_way, own, further.label if further else None, transfers)


def _of_kinds(tables: list["pa.Table"]) -> "pa.Table":
    import pyarrow as pa

    return pa.concat_tables(each.append_column("kind", pa.repeat(at, len(each))) for at, each in enumerate(tables))


def _names_stations(tables: dict[str, Table]) -> bool:
    """Whether the scenario has a use for the stations at which no trip starts or ends."""
    listed = tables.get("locations", Table("locations")).records
    has_rows = any(tables[name].records for name in ("trips", "amendments", "closures") if name in tables)
    return has_rows or any("turnback" in record for record in listed)


def _stations(points: "pa.Table", stops: "pa.Table") -> Stations:
    """Those that trains serve come before a namesake that they do not, such as a bus stop."""
    served, columns = set(points["location"].unique().to_pylist()), ["stop_id", "stop_name", "location", "name"]
    groups: dict[bool, list[Stop]] = {True: [], False: []}
    for row in stops.group_by(columns, use_threads=False).aggregate([]).to_pylist():
        stop, own, location, name = (clean(row[column] or "") for column in columns)
        groups[row["location"] in served].append((stop, own, location, name))
    return Stations(groups[True], Stations(groups[False]))


def _without_sides(trips: Table, rules: Table, places: Places) -> list[str]:
    sided = {
        way
        for rule in rules.records
        if rule.get("origin_side")
        for way in product(*(places.matches(rule.get(end) or "") for end in ("origin", "destination")))
    }
    unsided = {(trip["origin"], trip["destination"]) for trip in trips.records} - sided
    ways = sorted((places.label(origin), places.label(destination)) for origin, destination in unsided)
    return [
        f"{trips.label} gives no sides, so these trips leave and come in by side a, unless a rule says otherwise: "
        f"{some(f'{origin} to {destination}' for origin, destination in ways)}. Set guess_sides in [timetable]: true "
        "guesses them from their stops, and false ends this warning."
    ] * bool(ways)


def trips_of(timetable: Timetable, file: str) -> Table:
    """One day of the feed's trips, as if from a table."""
    return replace(_table({1: timetable}, file, None), notes=list(timetable.warnings))


def _table(days: Mapping[int, Timetable], file: str, layout: Layout | None) -> Table:
    table = Table(Path(file).name or file, from_feed=True)
    enforce(TRIPS_IN_A_DAY, max(len(day.trips) for day in days.values()), table.label, _ONE_OPERATOR)
    enforce(TRIPS_IN_A_PERIOD, sum(len(day.trips) for day in days.values()), "The period", "Plan fewer days.")
    kinds = {key: _trips(day, layout) for key, day in {id(day): day for day in days.values()}.items()}
    for row, record in enumerate(joined({number: kinds[id(day)] for number, day in days.items()}), 1):
        table.records.append(record | {"row": row})
        table.written[row] = {name: shown(value) for name, value in record.items() if name != "feed_days"} | {
            name: shown(datetime.timedelta(seconds=record[f"{name}_s"])) for name in ("departure", "arrival")
        }
    return table


def _trips(timetable: Timetable, layout: Layout | None) -> Records:
    records = records_of(timetable.trips)
    for record, trip, train in zip(records, timetable.trips["trip_id"], timetable.trips["train_id"], strict=True):
        record |= {"departure_s": int(record["departure_s"]), "arrival_s": int(record["arrival_s"])}
        record["next_trips"] = [] if record["next_trips"] is None else list(map(clean, record["next_trips"]))
        record["train_number"] = clean(timetable.numbers.get(train, "")) or None
        record |= layout.way(timetable.paths.get(trip, ()))._asdict() if layout else {}
    return records


def doubts_of_dates(feed: str, days: Mapping[datetime.date, Timetable], dates: list[datetime.date]) -> list[str]:
    """Warnings that no one day's trains give cause for. `days` are those of the dates that have any."""
    one = next(iter(days.values()))
    changes = clock_changes(one, dates[0], len(dates))
    return [
        *cover_warnings(feed, one, list(days)),
        *listed_on_both_days(days),
        *(warning for change in changes for warning in across_the_change(days, dates[0], change)),
    ]


def doubts_of_stations(timetable: Timetable, tables: dict[str, Table]) -> list[str]:
    """Warnings of stations that are merged or perhaps should be, in the light of the scenario's own tables."""
    runs, locations = (tables[name].records if name in tables else [] for name in ("empty_runs", "locations"))
    pairs = ((run.get("origin", ""), run.get("destination", "")) for run in runs)
    return station_warnings(timetable, pairs, (row.get("location", "") for row in locations))


def records_of(frame: "pd.DataFrame") -> list[dict[str, Any]]:
    """The rows, with text cleaned as a table's is, so that ids match between the two."""
    return [
        {str(name): clean(value) or None if isinstance(value, str) else value for name, value in record.items()}
        for record in frame.astype(object).where(frame.notna(), None).to_dict("records")
    ]
