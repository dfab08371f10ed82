"""Finds a table's header row, and which of its cells names which column."""

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.columns import ALL_TABLES, TABLES, Column, plain
from unitplan.tasks.ingest.suggest import nearest
from unitplan.tasks.ingest.tables.grid import Cell, Grid, Row, shown
from unitplan.tasks.ingest.tables.headings import column_headed, spellings

ROWS_SEARCHED = 50
_TYPO_LIKENESS = 0.82


def column_named(cell: Cell, table: str) -> Column | None:
    """The column that a header cell names, if any."""
    return column_headed(cell, table) if isinstance(cell, str) and not is_note(cell) else None


def is_note(heading: str) -> bool:
    """Whether the heading marks its column as not to be read, as `Note: peak load` does."""
    return heading.lstrip().lower().startswith("note:")


def columns_named(cells: list[Cell], table: str) -> list[Column | None]:
    """The column that each cell of a header names. One that stands for another is that one, if no cell names it."""
    columns = [column_named(cell, table) for cell in cells]
    absent = {column.name: column for column in ALL_TABLES[table] if column not in columns}
    return [column and absent.get(column.stands_for, column) for column in columns]


def likeliest_header(rows: list[Row], table: str) -> tuple[int, int]:
    """How many of the table's columns the best of the first rows names, and that row's index."""
    counts = [len({column_named(cell, table) for cell in cells} - {None}) for _, cells in rows[:ROWS_SEARCHED]]
    return (max(counts), counts.index(max(counts))) if counts else (0, 0)


def table_in(grid: Grid) -> str | None:
    """The table whose header the grid seems to have, whatever its name: of those it could be, the best covered."""
    fits = {}
    for table, columns in TABLES.items():
        named, index = likeliest_header(grid.rows, table)
        found = set(columns_named(grid.rows[index][1], table)) if named else set()
        is_whole = all(column in found for column in columns if column.required)
        if is_whole and (named > 1 or len(columns) == named == len(grid.rows[index][1])):
            fits[table] = named
    return max(fits, key=lambda table: fits[table], default=None)


def find_header(grid: Grid, table: str) -> tuple[int, dict[Column, int]]:
    """The header's index among the rows, and the position of each column that it has."""
    named, index = likeliest_header(grid.rows, table)
    required = [column.name for column in ALL_TABLES[table] if column.required]
    if not named:
        wanted = ", ".join(required or [column.name for column in ALL_TABLES[table]])
        found = "has no header row that names its columns" if grid.rows else "is empty"
        raise InputError(f"{grid.label} {found}. It needs a first row with {wanted}.")
    number, cells = grid.rows[index]
    positions: dict[Column, int] = {}
    faults, headed = [], columns_named(cells, table)
    for column in ALL_TABLES[table]:
        matches = [at for at, each in enumerate(headed) if each == column]
        matches = [at for at in matches if not _repeats(grid, number, cells, at)]
        matches = [at for at in matches if plain(shown(cells[at])) == plain(column.name)] or matches
        matches = [at for at in matches if not (headed[at] or column).is_loose] or matches
        if matches:
            positions[headed[matches[0]] or column] = matches[0]
        if len(matches) > 1:
            both = " and ".join(repr(shown(cells[at])) for at in matches)
            faults.append(f"{both} could each be the column {column.name}. Keep one under that name.")
    taken = {shown(cells[at]) for at in positions.values()}
    spare = [shown(cell) for cell in cells if shown(cell) not in {*taken, ""} and not is_note(shown(cell))]
    for column in ALL_TABLES[table]:
        if column not in positions and (fault := _absence(column, spare, cells)):
            faults.append(fault)
    if faults:
        raise InputError("\n".join(f"{grid.label}, row {number}: {fault}" for fault in faults))
    return index, positions


def nearest_column(name: str, table: str, absent: list[Column]) -> Column | None:
    """The absent column that an unknown heading is most like, under any of its names."""
    names = {spelling: column for spelling, column in spellings(table).items() if column in absent}
    within = [each for each in names if len(each) > 5 and each in plain(name)]
    match = nearest(name, names, 0.75) or max(within, key=len, default=None)
    return names[match] if match else None


def _repeats(grid: Grid, number: int, cells: list[Cell], at: int) -> bool:
    """Whether the heading is only the one to its left, merged across."""
    return (number, at) in grid.marks.merged and cells[at] == cells[at - 1]


def _absence(column: Column, spare: list[str], header: list[Cell]) -> str | None:
    """The fault in a column's absence: it is required, or seems to be there under a name that would be ignored."""
    if column.required:
        match = nearest(column.name, spare)
        advice = f"If it is {match!r}, rename that." if match else "Add it."
        found = ", ".join(shown(cell) for cell in header[:20] if shown(cell))
        return f"the column {column.name} is missing. {advice} The header has: {found}."
    if not column.is_further and (match := nearest(column.name, spare, _TYPO_LIKENESS)):
        return f"the column {match!r} is unknown. Did you mean {column.name}? If not, give it a name less alike."
    return None
