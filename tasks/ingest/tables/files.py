"""Reads a table from a file of any format. The content tells the format, for extensions are often wrong."""

from pathlib import Path

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.columns import ALL_TABLES, plain
from unitplan.tasks.ingest.tables.csv_file import read_csv
from unitplan.tasks.ingest.tables.decode import read_bytes
from unitplan.tasks.ingest.tables.grid import Grid
from unitplan.tasks.ingest.tables.header import likeliest_header, table_in

_ZIP, _PARQUET, _OLD_OFFICE = b"PK\x03\x04", b"PAR1", b"\xd0\xcf\x11\xe0"


def read_grid(path: Path, table: str, sheets: tuple[str, ...] = ()) -> Grid:
    """The table in a file. In a workbook it is the first of the named sheets, or else the one with its header."""
    data = read_bytes(path)
    if data.startswith(_OLD_OFFICE):
        raise InputError(f"{path.name} is an old .xls workbook, or has a password. Save it as .xlsx without one.")
    if data.startswith(_ZIP):
        from unitplan.tasks.ingest.tables.workbook import read_workbook  # each library loads only for its own format

        return _choose_sheet(read_workbook(data, path.name), path.name, table, sheets)
    if data.startswith(_PARQUET) or path.suffix.lower() == ".parquet":
        from unitplan.tasks.ingest.tables.parquet_file import read_parquet

        return read_parquet(data, path.name)
    return read_csv(data, path.name, table)


def _choose_sheet(book: dict[str, Grid], label: str, table: str, wanted: tuple[str, ...]) -> Grid:
    for name in wanted:
        for title, grid in book.items():
            if plain(title) == plain(name):
                rivals = [each for each in book if each != title and table_in(book[each]) == table]
                if rivals and table == "operator_plan":  # a scenario's other sheets are named with its other files
                    grid.notes.append(f"{label}: the plan was read from the sheet {title}, not {', '.join(rivals)}.")
                return grid
    named = {title: likeliest_header(grid.rows, table)[0] for title, grid in book.items() if grid.rows}
    if not named:
        return Grid(label, [])
    enough = min(max(named.values()), sum(column.required for column in ALL_TABLES[table]) or len(ALL_TABLES[table]))
    likely = [title for title in named if named[title] >= enough]
    if len(likely) > 1 and enough:
        raise InputError(f"{label}: the sheets {', '.join(likely)} could each be the table. Name one {wanted[0]}.")
    grid = book[likely[0]]
    if others := [title for title in named if title != likely[0]]:
        grid.notes.append(f"{label}: the table was read from the sheet {likely[0]}, not from {', '.join(others)}.")
    return grid
