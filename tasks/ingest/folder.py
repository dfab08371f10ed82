"""Finds a scenario's folder, and in it the file or sheet of each table."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.columns import TABLES, plain
from unitplan.tasks.ingest.suggest import nearest
from unitplan.tasks.ingest.tables.decode import read_bytes
from unitplan.tasks.ingest.tables.files import read_grid
from unitplan.tasks.ingest.tables.grid import Grid

_TABLE_FILE = re.compile(r"(?P<stem>.+?)(\.(csv|tsv|txt|xlsx|xlsm|parquet))+", re.IGNORECASE)
_OTHER_SPREADSHEET = (".xls", ".xlsb", ".ods", ".numbers")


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
    return bool(_table_named(path.stem)) or path.suffix.lower() in (".xlsx", ".xlsm")


def find_tables(folder: Path, has_timetable: bool) -> Found:
    """Read each table that has a file of its name, or a sheet of its name in any workbook."""
    found = Found()
    places: dict[str, list[Grid]] = defaultdict(list)
    strangers = {}
    if not has_timetable and (folder / "stop_times.txt").exists() and (folder / "trips.txt").exists():
        raise InputError(f"{folder} is a GTFS feed, not a scenario. Make one with `unitplan init NAME --timetable`.")
    for path in visible_files(folder):
        match = _TABLE_FILE.fullmatch(path.name)
        if not match or (has_timetable and path.name == "trips.txt"):  # that one belongs to a GTFS feed
            continue
        table = _table_named(match["stem"])
        try:
            sheets = _table_sheets(path, found.notes) if path.suffix.lower() in (".xlsx", ".xlsm") else []
            if table and table not in dict(sheets):
                sheets.append((table, read_grid(path, table, (table,))))
        except InputError as error:
            if table:
                found.faults[table] = str(error)
            else:
                found.faults[path.name] = f"{error} If it holds no table, move it out of the scenario's folder."
            continue
        for name, grid in sheets:
            places[name].append(grid)
        if not sheets:
            strangers[match["stem"]] = path.name
    for table, grids in places.items():
        if len(grids) > 1:
            found.faults[table] = f"{' and '.join(grid.label for grid in grids)} each hold {table}. Keep only one."
        elif table not in found.faults:
            found.grids[table] = grids[0]
    for table in TABLES:
        if table not in places and table not in found.faults:
            _explain_absence(table, folder, strangers, found)
    return found


def _table_named(name: str) -> str | None:
    return next((table for table in TABLES if plain(name) in (plain(table), plain(table).removesuffix("s"))), None)


def _is_part_of_scenario(path: Path) -> bool:
    return bool(_table_named(path.stem)) or path.name.lower() == "scenario.toml"


def _table_sheets(path: Path, notes: list[str]) -> list[tuple[str, Grid]]:
    from unitplan.tasks.ingest.tables.workbook import read_workbook, sheet_names  # openpyxl is slow to load

    data = read_bytes(path)
    if not any(map(_table_named, sheet_names(data, path.name))):
        return []
    book = read_workbook(data, path.name)
    if others := [title for title, grid in book.items() if grid.rows and not _table_named(title)]:
        notes.append(f"{path.name}: sheets not named after a table were not read: {', '.join(others)}.")
    return [(table, grid) for title, grid in book.items() if grid.rows and (table := _table_named(title))]


def _explain_absence(table: str, folder: Path, strangers: dict[str, str], found: Found) -> None:
    """Point out a file that was probably meant as a table that is absent."""
    for path in visible_files(folder):
        if _table_named(path.stem) == table and path.suffix.lower() in _OTHER_SPREADSHEET:
            found.faults[table] = f"{path.name} is in a format that cannot be read. Save it as .xlsx or .csv."
    alike = nearest(table, strangers, 0.8) or next((stem for stem in strangers if plain(table) in plain(stem)), None)
    if alike:
        found.notes.append(f"{strangers[alike]} was not read. If it is the {table} table, name it {table}.")
