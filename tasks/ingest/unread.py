"""Names the files, sheets and folders of a scenario that hold data and were not read."""

import re
from collections import Counter
from collections.abc import Collection
from pathlib import Path

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.columns import FURTHER_TABLES, TABLES, plain, table_named
from unitplan.tasks.ingest.suggest import nearest
from unitplan.tasks.ingest.tables.csv_file import read_csv
from unitplan.tasks.ingest.tables.decode import decode, read_bytes
from unitplan.tasks.ingest.tables.files import read_grid
from unitplan.tasks.ingest.tables.grid import Grid, is_blank, shown
from unitplan.tasks.ingest.tables.header import columns_named, likeliest_header, table_in
from unitplan.tasks.ingest.tables.headings import spellings

OTHER_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".fods", ".numbers", ".xltx")
WORKBOOKS = (".xlsx", ".xlsm")
_TEXT = (".csv", ".tsv", ".txt")
_NO_DATA = re.compile(  # documents, pictures, programs, settings and logs
    r"\.(md|rst|pdf|docx?|odt|rtf|pptx?|html?|png|jpe?g|gif|svg|bmp|py|ipynb|r|sql|sh|bat|cmd|ps1|toml|ini|lock|log"
    r"|lnk|url|tmp)"
)
_PROSE = re.compile(r"readme|licen[cs]e|copying|notice|changelog|makefile|thumbs|requirements", re.IGNORECASE)
_FEEDS = (".zip", ".cif")
_MARKS = (r",(?! )", r";(?! )", r"\t", r"\|", r"  +", "~")
_HEAD = 2**13  # bytes enough to hold a header


def is_something_else(grid: Grid, table: str) -> bool:
    """Whether what has the name of a further table plainly is not it: its header has one of its columns at most."""
    _, index = likeliest_header(grid.rows, table)
    if table not in FURTHER_TABLES or not grid.rows:
        return False
    header = [shown(cell) for cell in grid.rows[index][1] if not is_blank(cell)]
    headed = [spellings(table).get(plain(cell)) for cell in header]  # the looser names are common in other tables
    is_whole = all(column in columns_named(list(header), table) for column in TABLES[table] if column.required)
    return len(set(headed) - {None}) < 2 and None in headed and not is_whole


def namesake(label: str, table: str, held: str | None, absent: Collection[str]) -> str:
    """The warning for a file or sheet that has the name of a further table, and holds something else."""
    columns = ", ".join(column.name for column in TABLES[table] if column.required)
    guess = f" If it is the {held} table, name it {held}." if held in absent else ""
    return (
        f"{label} was not read, for it is not a {table} table, which has the columns {columns}.{guess} "
        f"If it is meant as one, give it those. If not, rename it or move it out of the scenario's folder."
    )


def how_to_go_on(table: str) -> str:
    """What to add to the fault in a table that cannot be read."""
    return f" If it is not meant as the {table} table, rename it or move it away." if table in FURTHER_TABLES else ""


def unread_file(path: Path, absent: Collection[str]) -> list[str]:
    """The warnings for a file that gave no table. Prose, pictures and plans belong beside a scenario, and get none."""
    suffix, stem = path.suffix.lower(), path.name.split(".")[0]
    if path.stem.lower().endswith(".example") or _PROSE.fullmatch(stem):
        return []
    if suffix in OTHER_SPREADSHEETS:
        return [f"{path.name} was not read. If it holds a table, save it as .xlsx or .csv."]
    if suffix in _FEEDS and not table_named(stem):
        return [f"{path.name} was not read. If it is the timetable, name it under [timetable] in scenario.toml."]
    if suffix in WORKBOOKS:
        return _unread_workbook(path, absent)
    if suffix not in (*_TEXT, ".parquet"):
        is_data = table_named(stem) or not (_NO_DATA.fullmatch(suffix) or _is_prose(path))
        return [f"{path.name} was not read: a table is a .csv, .xlsx or .parquet file."] if is_data else []
    held = _table_in_file(path)
    if not _alike(stem, absent) and (held == "operator_plan" or (suffix == ".txt" and not held and _is_prose(path))):
        return []
    return [f"{path.name} was not read. {advice(stem, held, absent)}"]


def unread_sheets(file: str, sheets: dict[str, Grid], absent: Collection[str]) -> list[str]:
    """The warning for a workbook's sheets that gave no table, with a guess at each that looks like one."""
    guesses = [
        f"If {title} is the {table} table, name it {table}."
        for title, grid in sheets.items()
        if (table := _alike(title, absent) or table_in(grid)) in absent
    ]
    listed = f"{file}: sheets not named after a table were not read: {', '.join(sheets)}."
    return [" ".join([listed, *guesses])] if sheets else []


def unread_folder(path: Path, absent: Collection[str]) -> list[str]:
    """The warning for a folder that holds tables which the scenario lacks. Results and feeds hold none."""
    if (table := table_named(path.stem)) and table not in ("operator_plan", *FURTHER_TABLES):
        return [f"{path.name} is a folder, and was not read. The {table} table is one file or sheet."]
    try:
        files = [each for each in path.iterdir() if each.suffix.lower() in (*_TEXT, *WORKBOOKS, ".parquet")]
    except OSError:
        return []
    tables = {each.name: table_named(each.stem) for each in sorted(files) if each.name != "trips.txt"}
    names = [f"{path.name}/{name}" for name, table in tables.items() if table in absent]
    is_scenario = "trips" in tables.values() and "trips" not in absent
    advice = "A scenario's tables lie in its own folder."
    return [f"{', '.join(names)}: not read. {advice}"] if names and not is_scenario else []


def advice(name: str, held: str | None, absent: Collection[str]) -> str:
    """What to call a file, given the table that its header suggests."""
    if (table := _alike(name, absent) or held) in absent:
        return f"If it is the {table} table, name it {table}."
    if table := table or _alike(name, TABLES):
        return f"The {table} table was read from another file."
    return f"The tables are named {', '.join(TABLES)}."


def _alike(name: str, tables: Collection[str]) -> str | None:
    within = (table for table in tables if table not in FURTHER_TABLES and plain(table) in plain(name))
    return nearest(name, tables, 0.8) or next(within, None)


def _is_prose(path: Path) -> bool:
    """Whether the file is text in sentences: not mostly figures, nor in lines that a separator parts alike."""
    try:
        with path.open("rb") as file:
            lines = [line.strip() for line in decode(file.read(_HEAD), path.name)[0].splitlines() if line.strip()]
    except (InputError, OSError):
        return False
    words = re.findall(r"[^\W_]+", " ".join(lines))
    if 3 * sum(any(map(str.isdigit, word)) for word in words) > len(words):
        return False
    shapes = Counter((mark, count) for line in lines for mark in _MARKS if (count := len(re.findall(mark, line))))
    return not any(alike > max(1, len(lines) / 2) for alike in shapes.values())


def _table_in_file(path: Path) -> str | None:
    try:
        if path.suffix.lower() == ".parquet":
            return table_in(read_grid(path, "trips"))
        with path.open("rb") as file:
            head = file.read(_HEAD)
        if len(head) == _HEAD:  # whole lines, in UTF-16 too
            head = head[: head.rfind(b"\n") + (2 if b"\n\x00" in head[-2000:] and head[0] else 1)]
        grids = {table: read_csv(head, path.name, table) for table in TABLES}
    except (InputError, OSError):
        return None
    seems = {grid.separator: grid for grid in grids.values()}  # the tables differ only in which separator they choose
    found = {separator: table_in(grid) for separator, grid in seems.items()}
    return next((table for table, grid in grids.items() if found[grid.separator] == table), None)


def _unread_workbook(path: Path, absent: Collection[str]) -> list[str]:
    from unitplan.tasks.ingest.tables.workbook import read_workbook, sheet_names  # openpyxl is slow to load

    data = read_bytes(path)
    is_export = {"diagrams", "stationworkings"} <= set(map(plain, sheet_names(data, path.name)))
    try:
        sheets = (
            {} if is_export else {title: grid for title, grid in read_workbook(data, path.name).items() if grid.rows}
        )
    except InputError as error:
        return [f"{error} It was not read."]
    held = [table_in(grid) for grid in sheets.values()]
    if not _alike(path.stem, absent) and set(held) <= {"operator_plan"}:
        return []
    if len(sheets) > 1 and not _alike(path.stem, absent):
        return unread_sheets(path.name, sheets, absent)
    by_title = next((table for title in sheets if (table := _alike(title, absent))), None)
    return [f"{path.name} was not read. {advice(path.stem, by_title or next(iter(held), None), absent)}"]
