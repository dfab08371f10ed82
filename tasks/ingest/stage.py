"""Ingest: a scenario's files into DuckDB, ready to be checked."""

import datetime
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from unitplan.tasks.common.database import Database, connect, for_small_tables, run_sql
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.columns import TABLES
from unitplan.tasks.ingest.config import Config, read_config
from unitplan.tasks.ingest.corrections import corrected, load_as_read
from unitplan.tasks.ingest.folder import find_tables, scenario_folder
from unitplan.tasks.ingest.from_timetable import TRANSFER, FromFeed, read_period
from unitplan.tasks.ingest.given import load_given, load_records
from unitplan.tasks.ingest.gravity import Grave
from unitplan.tasks.ingest.links import Links
from unitplan.tasks.ingest.named_cells import (
    identify_cancelled_days,
    identify_counted,
    identify_next_trips,
    identify_places,
)
from unitplan.tasks.ingest.named_steps import identify_steps
from unitplan.tasks.ingest.names import Places, Trips, folded
from unitplan.tasks.ingest.overrides import Overrides
from unitplan.tasks.ingest.period import PeriodOverride, PeriodSettings
from unitplan.tasks.ingest.position import CARRIED, FleetPosition
from unitplan.tasks.ingest.references import ids_in, is_id_in, respell_ends, respell_references
from unitplan.tasks.ingest.resolve.steps import resolve
from unitplan.tasks.ingest.stations import Stations
from unitplan.tasks.ingest.tables.spread_lists import with_lists_gathered
from unitplan.tasks.ingest.tables.table import Table, read_table
from unitplan.tasks.ingest.unread import how_to_go_on
from unitplan.tasks.limits import TRIPS_IN_A_DAY, TRIPS_IN_A_PERIOD, enforce

_MISSING = {
    "trips": "Add trips.csv, or name a GTFS or CIF file under [timetable] in scenario.toml.",
    "unit_types": "Add unit_types.csv, with the columns unit_type, cars and seats.",
}
_ALL_AMENDED_AWAY = "from draft_amendments where not exists (from amended_trips where runs_on != []) limit 1"


@dataclass
class Staged:
    """A scenario as read, not yet checked. The database holds given_TABLE and draft_TABLE."""

    folder: Path
    config: Config
    date: datetime.date | None
    db: Database
    tables: dict[str, Table] = field(default_factory=dict)  # those that could be read
    unread: set[str] = field(default_factory=set)  # those that are missing or could not be
    faults: list[str] = field(default_factory=list)  # of whole files and settings; the suites find those of cells
    notes: list[str] = field(default_factory=list)
    listed_again: int = 0  # the feed's trips that are planned as part of another
    period: PeriodSettings = field(default_factory=PeriodSettings)  # in force
    parameters: dict[str, Any] = field(default_factory=dict)  # the settings and what-ifs, as SQL takes them
    corrections: list[str] = field(default_factory=list)  # the notes on what overrides an earlier run's fleet
    feed: FromFeed | None = None


def ingest(
    scenario: str | Path,
    date: datetime.date | None = None,
    overrides: Overrides | None = None,
    *,
    period: PeriodOverride | None = None,
    position: FleetPosition | None = None,
) -> Staged:
    """Read all that can be read. Faults are kept for `validate`, which reports them all at once."""
    overrides = overrides or Overrides()
    folder = scenario_folder(scenario)
    config = read_config(folder)
    db = for_small_tables(connect())
    staged = Staged(folder, config, date or config.date, db, faults=[*config.faults], notes=[*config.notes])
    staged.period = config.period.under(period)
    _read_tables(staged)
    respell_references(staged.tables)
    overrides = _respelt(overrides, staged.tables)
    _read_timetable(staged)
    places = staged.feed.places if staged.feed else _identify_in_tables(staged.tables)
    if counts := staged.tables.get("counts"):
        identify_counted(counts.records, places)
    load_as_read(staged.db, staged.tables)
    load_records(staged.db, "carried_bookings", CARRIED, [dict(row) for row in position.bookings] if position else [])
    if position and not staged.unread & {"fleet", "last_services"}:
        position, staged.corrections = corrected(position, staged.tables, staged.feed.names if staged.feed else ())
        staged.notes[:0] = map(Grave, staged.corrections)
        position.lay_over(staged.tables)
    for name in TABLES:
        table = staged.tables.get(name, Table(name))
        load_given(staged.db, name, table.records)
        staged.notes += table.notes
    _draft(staged, overrides, position or FleetPosition(), places)
    _check_what_ifs(staged, overrides)
    return staged


def _read_tables(staged: Staged) -> None:
    timetable = staged.config.timetable
    found = find_tables(staged.folder, staged.config.has_timetable, timetable.file if timetable else None)
    staged.notes += map(Grave, found.notes)
    faults = found.faults
    for name in sorted(found.grids, key=lambda name: (name != "unit_types", list(TABLES).index(name))):
        grid = found.grids[name]
        try:
            if name == "trips":
                enforce(TRIPS_IN_A_DAY, len(grid.rows) - 1, grid.label, "Give one operator's trips for one day.")
            is_further = name == "trips" and staged.config.has_timetable
            if grid.rows or (name in _MISSING and not is_further):
                grid = with_lists_gathered(grid, name, is_id_in(staged.tables))
                staged.tables[name] = read_table(grid, name, staged.date, staged.period.days, is_further)
            else:
                staged.notes.append(f"{grid.label} is empty, so the scenario has no {'further ' * is_further}{name}.")
        except InputError as error:
            faults[name] = f"{error}{how_to_go_on(name)}"
    for name, advice in _MISSING.items():
        if name not in staged.tables and name not in faults and not (name == "trips" and staged.config.has_timetable):
            hints = [note for note in found.notes if f"name it {name}." in note]
            faults[name] = " ".join([f"{staged.folder} has no {name} table.", *(hints or [advice])])
    staged.faults += faults.values()
    staged.unread |= faults.keys()


def _respelt(overrides: Overrides, tables: dict[str, Table]) -> Overrides:
    types, units = ids_in(tables, "unit_types", "unit_type"), ids_in(tables, "fleet", "unit_id")
    available = {types.spelt(name): count for name, count in overrides.available.items()}
    return replace(overrides, available=available, stop=tuple(map(units.spelt, overrides.stop)))


def _read_timetable(staged: Staged) -> None:
    """Add the feed's trips to the tables, and load its station names and blocks; these are empty without a feed."""
    names, blocks = [], []
    if staged.config.has_timetable and staged.config.timetable is None:
        staged.unread.add("trips")
    elif staged.config.timetable and "trips" not in staged.unread:
        try:
            dates = staged.period.dates(staged.date) if staged.date else []
            unit_order = staged.config.rules["unit_order"]
            feed = read_period(staged.config.timetable, staged.folder, dates, staged.tables, unit_order)
            staged.feed, staged.tables["trips"], staged.listed_again = feed, feed.trips, feed.listed_again
            names, blocks = feed.names, feed.blocks
        except InputError as error:
            staged.faults.append(str(error))
            staged.unread.add("trips")
    if "trips" in staged.unread:
        staged.tables.pop("trips", None)
    load_records(staged.db, "given_names", {"location": "varchar", "name": "varchar"}, names)
    load_records(
        staged.db, "given_blocks", {"block_id": "varchar", "sequence": "integer", "trip_id": "varchar"}, blocks
    )
    routes = [
        {"train_id": train, "name": each.name} for train, each in (staged.feed.routes if staged.feed else {}).items()
    ]
    load_records(staged.db, "given_routes", {"train_id": "varchar", "name": "varchar"}, routes)
    if staged.feed:  # for the check's warnings
        load_records(staged.db, "timed_transfers", dict.fromkeys(TRANSFER, "varchar"), staged.feed.timed_transfers)
        columns = ("shift_s", "first_day", "from_s")
        load_records(staged.db, "period_clock_changes", dict.fromkeys(columns, "integer"), staged.feed.clock_changes)
    has_rules = staged.feed and "trip_rules" in staged.tables
    trains = [{"name": name} for name in (staged.feed.known_trains if staged.feed and has_rules else ())]
    load_records(staged.db, "given_trains", {"name": "varchar"}, trains)


def _identify_in_tables(tables: dict[str, Table]) -> Places:
    respell_ends(tables.get("trips", Table("trips")), tables)
    trips = tables.get("trips", Table("trips")).records
    calls = tables.get("calls", Table("calls")).records
    ids_in(tables, "trips", "trip_id").respell(calls, "trip_id")
    named = Places((each.get("location"), each.get("name")) for each in tables.get("locations", Table("")).records)
    stops = {folded(stop): stop for call in reversed(calls) if (stop := call.get("location")) and not named.named(stop)}
    stations = Stations((stop, None, stop, None) for stop in stops.values())
    ends = ((trip.get(end), None) for trip in trips for end in ("origin", "destination"))
    identify_next_trips(trips, places := identify_places(tables, ends, stations))
    return places


def _draft(staged: Staged, overrides: Overrides, position: FleetPosition, places: Places) -> None:
    """Apply the period, the amendments, the defaults, trip_rules and the overrides."""
    days = staged.period.days
    staged.parameters = staged.config.rules | overrides.parameters()
    staged.parameters |= {
        "when_short": overrides.when_short or staged.config.rules["when_short"],
        "date": staged.date,
        "days": days,
        "cyclic": staged.period.cyclic,
        "weekdays": [date.isoweekday() for date in staged.period.dates(staged.date)] if staged.date else [None] * days,
        "left_at": [record["location"] for record in position.fleet],
        "speed_kmh": staged.feed.speed_kmh if staged.feed else None,
        "has_feed": bool(staged.feed),
        "has_calls": bool(staged.feed or staged.tables.get("calls", Table("calls")).records),
    }
    resolve(staged.db, staged.tables, staged.feed, places, staged.parameters)
    for name in ("unit_types", "legal_formations", "trip_rules", "trips", "locations", "fleet"):
        run_sql(staged.db, f"staging/draft/{name}", **staged.parameters)
    _draft_named_trips(staged, overrides)
    if staged.db.execute(_ALL_AMENDED_AWAY).fetchall():
        staged.faults.append("The amendments and closures leave no trip to plan on these days.")
    if days > 1:
        ((count,),) = staged.db.execute("select coalesce(sum(len(days)), 0) from draft_trips").fetchall()
        enforce(TRIPS_IN_A_PERIOD, count, "The period", "Plan fewer days.")


def _draft_named_trips(staged: Staged, overrides: Overrides) -> None:
    """Find the trips that the what-if, the fixed links and the operator's plan name."""
    db = staged.db
    links, plan = (staged.tables.get(name, Table(name)) for name in ("fixed_links", "operator_plan"))
    is_needed = overrides.cancel or links.records or plan.records
    trips = Trips.drafted(db) if is_needed else Trips((), Places(()))
    dates = staged.period.dates(staged.date) if staged.date else [None] * staged.period.days
    cancelled: list[dict[str, Any]] = []
    if "trips" in staged.tables:
        cancelled, faults = identify_cancelled_days(overrides.cancel, trips, dates)
        staged.faults += faults
        staged.notes += [f"What-if: {name!r} {doubt}" for name in overrides.cancel if (doubt := trips.shadowed(name))]
    load_records(db, "cancelled_trips", {"id": "varchar", "day": "integer"}, cancelled)
    run_sql(db, "staging/draft/kept_trips")
    gone = db.execute("select planned_id, day from withdrawn_trips").fetchall() if cancelled else []
    in_feed = staged.feed.known_trains if staged.feed else frozenset()
    Links(trips, dates, set(gone), in_feed).load(db, links.records)
    if plan.records:
        staged.notes += identify_steps(plan, trips)  # it is only compared with, so it stops nothing
        load_given(db, "operator_plan", plan.records)


def _check_what_ifs(staged: Staged, overrides: Overrides) -> None:
    if "unit_types" in staged.tables:
        staged.faults += overrides.unknown_types(_ids(staged.tables["unit_types"], "unit_type"))
    if "fleet" not in staged.unread:
        staged.faults += overrides.unknown_units(_ids(staged.tables.get("fleet", Table("fleet")), "unit_id"))


def _ids(table: Table, column: str) -> list[str]:
    return list(dict.fromkeys(record[column] for record in table.records if record.get(column)))
