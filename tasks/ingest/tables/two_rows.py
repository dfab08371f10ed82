"""Joins a header that is written in two rows, as `Demand` over `Standard` and `First class`."""

import re

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.columns import ALL_TABLES, Column
from unitplan.tasks.ingest.tables.grid import Cell, Grid, Row, cell_at, shown
from unitplan.tasks.ingest.tables.header import column_named, likeliest_header

UNIT = re.compile(r"[(\[]?(-|km|min|mins|minutes|hh?:mm(:ss)?|seats|cars|units|yes/no|[£€$])?[)\]]?", re.IGNORECASE)
_SAYS_NOTHING = re.compile(r"name|code|id|no\.?|number|station|location|time", re.IGNORECASE)


def with_one_header_row(grid: Grid, table: str) -> tuple[list[Row], list[str]]:
    """The grid's rows, with the two of such a header as one under the upper's number, and a warning if so."""
    rows = list(grid.rows)
    named, index = likeliest_header(rows, table)
    for top in (index, index - 1):
        if top < 0 or top + 1 >= len(rows) or not all(_is_words(cells) for _, cells in rows[top : top + 2]):
            continue
        (upper_row, upper), (lower_row, lower) = rows[top : top + 2]
        pairs = _pairs(upper, lower)
        names = [_name(above, below, table) for above, below in pairs]
        found = {column_named(name, table) for name in names} - {None}
        merged = any(grid.marks.merged.get((lower_row, at), (0, 0))[0] == upper_row for at in range(len(lower)))
        if found and (merged or len(found) > named or (top == index and _continues(pairs, table))):
            _refuse_unknown(pairs, names, found, table, f"{grid.label}, rows {upper_row}-{lower_row}")
            rows[top : top + 2] = [(upper_row, list(names))]
            joined = [name for name, pair in zip(names, pairs, strict=True) if name not in pair]
            example = f", as in {joined[-1]!r}" if joined else ""
            return rows, [f"{grid.label}, rows {upper_row}-{lower_row}: read as one header in two rows{example}."]
    return rows, []


def _is_words(cells: list[Cell]) -> bool:
    return all(cell is None or (isinstance(cell, str) and not re.search(r"\d(?!st|nd)", cell)) for cell in cells)


def _pairs(upper: list[Cell], lower: list[Cell]) -> list[tuple[str, str]]:
    """Each column's two headings. An upper one reaches across the blanks to its right, as a CSV file saves a merge."""
    pairs: list[tuple[str, str]] = []
    for at in range(max(len(upper), len(lower))):
        above, below = shown(cell_at(upper, at)), shown(cell_at(lower, at))
        if below and not above and pairs and pairs[-1][1]:
            above = pairs[-1][0]
        pairs.append((above, "" if below == above else below))
    return pairs


def _name(above: str, below: str, table: str) -> str:
    if not (above and below):
        return above or below
    plain_word = UNIT.fullmatch(below) or _SAYS_NOTHING.fullmatch(below)
    choices = [f"{above} {below}", f"{below} {above}", *([above] if plain_word else []), below]
    return next((name for name in choices if column_named(name, table)), choices[0])


def _continues(pairs: list[tuple[str, str]], table: str) -> bool:
    """Whether the lower row goes on with the upper's names, and so is neither data nor a row of units."""
    lower = [pair for pair in pairs if pair[1]]
    if all(UNIT.fullmatch(below) for _, below in lower):
        return False
    if len(lower) > 1 and all(
        column_named(f"{above} {below}", table) or UNIT.fullmatch(below) for above, below in lower
    ):
        return True
    under = {column for above, _ in lower if (column := column_named(above, table))}
    has_required = any(column.required for column in ALL_TABLES[table])
    qualifies = any(column.kind not in ("id", "text", "flag") for column in under)  # words where figures belong
    return has_required and qualifies and not any(column.required and column.kind == "id" for column in under)


def _refuse_unknown(
    pairs: list[tuple[str, str]], names: list[str], found: set[Column | None], table: str, place: str
) -> None:
    """A known heading must not be lost for the word below it."""
    lost = [
        f"{above!r} over {below!r}"
        for (above, below), name in zip(pairs, names, strict=True)
        if column_named(above, table) not in {*found, None} and not column_named(name, table)
    ]
    if lost:
        raise InputError(
            f"{place}: the header is in two rows, and no column of {table} is named {' or '.join(lost)}. "
            "Write the header in one row, with a name for each column."
        )
