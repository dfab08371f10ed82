"""Parts a grid into its header, its data, and what people put around them."""

import re

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.columns import Column
from unitplan.tasks.ingest.tables.grid import Cell, Grid, Row, is_blank, rows_named, shown
from unitplan.tasks.ingest.tables.header import find_header

_UNIT = re.compile(r"[(\[]?(-|km|min|mins|minutes|hh?:mm(:ss)?|seats|cars|units|yes/no|[£€$])?[)\]]?", re.IGNORECASE)
_TOTAL = re.compile(r"(grand )?(totals?|sum)\s*:?", re.IGNORECASE)


def data_rows(grid: Grid, table: str, mention_extras: bool) -> tuple[dict[int, dict[Column, Cell]], list[str]]:
    """The known columns' cells by row number, and a warning for all that was left out."""
    index, positions = find_header(grid, table)
    header = grid.rows[index][1]
    body = grid.rows[index + 1 :]
    last_words = [shown(cell) for _, cells in body[-1:] for cell in cells if not is_blank(cell)]
    left_out = {
        "above the header": [number for number, _ in grid.rows[:index]],
        "a row of units": [number for number, cells in body[:1] if _is_units(cells)],
        "a repeat of the header": [number for number, cells in body if cells == header],
        "a row of totals": [body[-1][0]] if len(body) > 1 and _TOTAL.fullmatch(last_words[0]) else [],
    }
    notes = [f"{grid.label}, {rows_named(rows)}: not read, being {why}." for why, rows in left_out.items() if rows]
    skipped = {number for rows in left_out.values() for number in rows}
    body = [row for row in body if row[0] not in skipped]
    if grid.separator:
        notes += _ragged(grid.label, body, len(header), max(positions.values()))
    for column, at in positions.items():
        if column.name == "distance_km" and "k" not in shown(header[at]).lower():
            notes.append(f"{grid.label}: the column {shown(header[at])} names no unit, so it was read as kilometres.")
    used = {at for _, cells in body for at, cell in enumerate(cells) if not is_blank(cell)}
    extras = [_name(header, at) for at in sorted(used - set(positions.values()))]
    if extras and mention_extras:
        notes.append(f"{grid.label}: columns that are not part of {table} were not read: {', '.join(extras)}.")
    rows = {
        number: {column: cells[at] if at < len(cells) else None for column, at in positions.items()}
        for number, cells in body
    }
    if idle := [number for number, cells in rows.items() if all(map(is_blank, cells.values()))]:
        notes.append(f"{grid.label}, {rows_named(idle)}: not read, having nothing in the table's own columns.")
    return {number: rows[number] for number in sorted(rows.keys() - set(idle))}, notes


def _is_units(cells: list[Cell]) -> bool:
    return all(_UNIT.fullmatch(shown(cell)) for cell in cells)


def _name(header: list[Cell], at: int) -> str:
    return (shown(header[at]) if at < len(header) else "") or f"column {at + 1}, which has no name"


def _ragged(label: str, body: list[Row], width: int, last_read: int) -> list[str]:
    """A long row has had its cells shifted by a stray separator. A short one only lacks its last cells."""
    long = [(number, cells) for number, cells in body if not all(map(is_blank, cells[width:]))]
    if long:
        number, cells = long[0]
        raise InputError(
            f"{label}, {rows_named([number for number, _ in long])}: more cells than the header's {width} "
            f"(row {number} ends in {shown(cells[-1])!r}). Put quotation marks around a value that has the "
            "separator in it, such as a decimal comma, or name the extra column."
        )
    short = [number for number, cells in body if len(cells) <= last_read]
    return [f"{label}, {rows_named(short)}: fewer cells than the header; the rest were read as blank."] if short else []
