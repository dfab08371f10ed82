"""Ingest: a scenario's files into DuckDB, ready to be checked."""

import datetime
from dataclasses import dataclass, field
from pathlib import Path

from unitplan.tasks.common.database import Database, connect, run_sql
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.columns import TABLES
from unitplan.tasks.ingest.config import Config, read_config
from unitplan.tasks.ingest.folder import find_tables, scenario_folder
from unitplan.tasks.ingest.from_timetable import doubts_of_stations, records_of, trips_of
from unitplan.tasks.ingest.given import load_given, load_records
from unitplan.tasks.ingest.overrides import Overrides
from unitplan.tasks.ingest.tables.table import Table, read_table
from unitplan.tasks.limits import TRIPS_IN_A_DAY, enforce

_MISSING = {
    "trips": "Add trips.csv, or name a GTFS or CIF file under [timetable] in scenario.toml.",
    "unit_types": "Add unit_types.csv, with the columns unit_type, cars and seats.",
}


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


def ingest(scenario: str | Path, date: datetime.date | None = None, overrides: Overrides | None = None) -> Staged:
    """Read all that can be read. Faults are kept for `validate`, which reports them all at once."""
    overrides = overrides or Overrides()
    folder = scenario_folder(scenario)
    config = read_config(folder)
    staged = Staged(folder, config, date or config.date, connect(), faults=[*config.faults], notes=[*config.notes])
    _read_tables(staged)
    _read_timetable(staged)
    for name in TABLES:
        table = staged.tables.get(name, Table(name))
        load_given(staged.db, name, table.records)
        staged.notes += table.notes
    if "unit_types" in staged.tables:
        staged.faults += overrides.unknown_types(_ids(staged.tables["unit_types"], "unit_type"))
    if "trips" in staged.tables:
        staged.faults += overrides.unknown_trips(_ids(staged.tables["trips"], "trip_id", "train_id"))
    _draft(staged.db, config, overrides)
    return staged


def _read_tables(staged: Staged) -> None:
    timetable = staged.config.timetable
    found = find_tables(staged.folder, staged.config.has_timetable, timetable.file if timetable else None)
    staged.notes += found.notes
    faults = found.faults
    for name, grid in found.grids.items():
        try:
            if name == "trips" and staged.config.has_timetable:
                raise InputError(f"{grid.label} and [timetable] in scenario.toml each give the trips. Keep only one.")
            if name == "trips":
                enforce(TRIPS_IN_A_DAY, len(grid.rows) - 1, grid.label, "Give one operator's trips for one day.")
            if grid.rows or name in _MISSING:
                staged.tables[name] = read_table(grid, name)
            else:
                staged.notes.append(f"{grid.label} is empty, so the scenario has no {name}.")
        except InputError as error:
            faults[name] = str(error)
    for name, advice in _MISSING.items():
        if name not in staged.tables and name not in faults and not (name == "trips" and staged.config.has_timetable):
            hints = [note for note in found.notes if f"name it {name}." in note]
            faults[name] = " ".join([f"{staged.folder} has no {name} table.", *(hints or [advice])])
    staged.faults += faults.values()
    staged.unread |= faults.keys()


def _read_timetable(staged: Staged) -> None:
    """Add the feed's trips to the tables, and load its station names and blocks; these are empty without a feed."""
    names, blocks = [], []
    if staged.config.has_timetable and staged.config.timetable is None:
        staged.unread.add("trips")
    elif staged.config.timetable and "trips" not in staged.unread:
        from unitplan.tasks.ingest.read_feed import read_timetable  # the feed readers load only for a feed

        try:
            timetable = read_timetable(staged.config.timetable, staged.folder, staged.date)
            staged.tables["trips"] = trips_of(timetable, staged.config.timetable.file)
            names, blocks = records_of(timetable.locations), records_of(timetable.blocks)
            staged.listed_again = timetable.listed_again
            staged.notes += doubts_of_stations(timetable, staged.tables)
        except InputError as error:
            staged.faults.append(str(error))
            staged.unread.add("trips")
    load_records(staged.db, "given_names", {"location": "varchar", "name": "varchar"}, names)
    load_records(
        staged.db, "given_blocks", {"block_id": "varchar", "sequence": "integer", "trip_id": "varchar"}, blocks
    )


def _ids(table: Table, *columns: str) -> list[str]:
    return list(dict.fromkeys(record[name] for name in columns for record in table.records if record.get(name)))


def _draft(db: Database, config: Config, overrides: Overrides) -> None:
    """Apply the defaults, trip_rules and the overrides."""
    parameters = config.rules | overrides.parameters()
    for name in ("unit_types", "legal_formations", "trip_rules", "trips", "locations"):
        run_sql(db, f"staging/draft/{name}", **parameters)
