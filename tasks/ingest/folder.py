"""Finds a scenario's folder, and in it the file or sheet of each table."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.columns import FURTHER_TABLES, TABLES, table_named
from unitplan.tasks.ingest.tables.decode import read_bytes
from unitplan.tasks.ingest.tables.files import read_grid
from unitplan.tasks.ingest.tables.grid import Grid
from unitplan.tasks.ingest.tables.header import table_in
from unitplan.tasks.ingest.unread import (
    OTHER_SPREADSHEETS,
    WORKBOOKS,
    how_to_go_on,
    is_something_else,
    namesake,
    unread_file,
    unread_folder,
    unread_sheets,
)

_TABLE_FILE = re.compile(r"(?P<stem>.+?)(\.(csv|tsv|txt|xlsx|xlsm|parquet))+", re.IGNORECASE)


@dataclass
class Found:
    """The tables in a folder."""

    grids: dict[str, Grid] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)  # why a table that is there could not be read
    notes: list[str] = field(default_factory=list)


def scenario_folder(scenario: str | Path) -> Path:
    """The folder. `demo` is the one that comes with the package, unless the user has a scenario of that name."""
    folder = Path(scenario).expanduser()
    if str(scenario) == "demo" and not any(_is_part_of_scenario(path) for path in folder.glob("*")):
        return Path(str(files("unitplan.data").joinpath("demo")))
    if folder.is_file():
        raise InputError(f"{folder} is a file, but a scenario is a folder. Give the folder, or see `unitplan init`.")
    if not folder.is_dir():
        raise InputError(f"There is no scenario folder {folder}. `unitplan init {folder}` writes a new one.")
    return folder.resolve()


def visible_files(folder: Path) -> list[Path]:
    """The folder's files, but for hidden ones and Excel's lock files."""
    try:
        return sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")) and not path.is_dir())
    except OSError as error:
        raise InputError(f"{folder} cannot be read: {error.strerror}.") from None


def is_table_file(path: Path) -> bool:
    """Whether the file is named for a table, or is a workbook, whose sheets may be."""
    return bool(table_named(path.stem)) or path.suffix.lower() in WORKBOOKS


def find_tables(folder: Path, has_timetable: bool, feed: str | None = None) -> Found:
    """Read each table that has a file of its name, or a sheet of its name in any workbook. `feed` is read elsewhere."""
    found = Found()
    places: dict[str, list[Grid]] = defaultdict(list)
    strangers: list[Path] = []
    namesakes: list[tuple[str, Grid]] = []
    spare_sheets: dict[str, dict[str, Grid]] = {}
    is_feed = (folder / "stop_times.txt").exists() and (folder / "trips.txt").exists()
    if is_feed and not has_timetable:
        raise InputError(f"{folder} is a GTFS feed, not a scenario. Make one with `unitplan init NAME --timetable`.")
    for path in visible_files(folder):
        if has_timetable and path.name == "trips.txt":  # that one belongs to a GTFS feed
            continue
        match = _TABLE_FILE.fullmatch(path.name)
        table = table_named(match["stem"]) if match else None
        try:
            sheets, spare = _sheets(path) if path.suffix.lower() in WORKBOOKS else ([], {})
            if table and table not in dict(sheets) and not (sheets and table in FURTHER_TABLES):
                sheets.append((table, read_grid(path, table, (table,))))
        except InputError as error:
            if table:
                found.faults[table] = f"{error}{how_to_go_on(table)}"
            else:
                found.faults[path.name] = f"{error} If it holds no table, move it out of the scenario's folder."
            continue
        for name, grid in sheets:
            if is_something_else(grid, name):
                namesakes.append((name, grid))
            else:
                places[name].append(grid)
        read = {grid.label for _, grid in sheets}
        spare_sheets[path.name] = {title: grid for title, grid in spare.items() if grid.label not in read}
        if not sheets and not (is_feed and path.suffix == ".txt") and not (feed and folder / feed in (path, folder)):
            strangers.append(path)
    for table, grids in places.items():
        if len(grids) > 1:
            found.faults[table] = f"{' and '.join(grid.label for grid in grids)} each hold {table}. Keep only one."
        elif table not in found.faults:
            found.grids[table] = grids[0]
    given = {*places, *found.faults, *(["trips"] if has_timetable else [])}
    absent = [table for table in TABLES if table not in given]
    found.notes += [namesake(grid.label, name, table_in(grid), absent) for name, grid in namesakes]
    _explain_unread(folder, strangers, spare_sheets, absent, found)
    return found


def _is_part_of_scenario(path: Path) -> bool:
    return table_named(path.stem) not in (None, *FURTHER_TABLES) or path.name.lower() == "scenario.toml"


def _sheets(path: Path) -> tuple[list[tuple[str, Grid]], dict[str, Grid]]:
    """If any sheet is named for a table: those that are, and by title the others that hold something."""
    from unitplan.tasks.ingest.tables.workbook import read_workbook, sheet_names  # openpyxl is slow to load

    data = read_bytes(path)
    if not any(map(table_named, sheet_names(data, path.name))):
        return [], {}
    book = {title: grid for title, grid in read_workbook(data, path.name).items() if grid.rows}
    named = [(table, grid) for title, grid in book.items() if (table := table_named(title))]
    return named, {title: grid for title, grid in book.items() if named and not table_named(title)}


def _explain_unread(
    folder: Path, strangers: list[Path], spare_sheets: dict[str, dict[str, Grid]], absent: list[str], found: Found
) -> None:
    for name, sheets in spare_sheets.items():
        found.notes += unread_sheets(name, sheets, absent)
    for path in strangers:
        table = table_named(path.stem)
        if table and table in absent and table not in FURTHER_TABLES and path.suffix.lower() in OTHER_SPREADSHEETS:
            found.faults[table] = f"{path.name} is in a format that cannot be read. Save it as .xlsx or .csv."
        else:
            found.notes += unread_file(path, absent)
    for path in sorted(folder.iterdir()):
        if path.is_dir() and not path.name.startswith("."):
            found.notes += unread_folder(path, absent)
