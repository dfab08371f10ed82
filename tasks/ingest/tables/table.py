"""Turns a grid into a table of typed values, keeping what was written for the messages."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from unitplan.tasks.ingest.columns import Column, plain
from unitplan.tasks.ingest.tables import cells, numbers, times
from unitplan.tasks.ingest.tables.doubts import doubts
from unitplan.tasks.ingest.tables.grid import Cell, Grid, is_blank, remembering, shown
from unitplan.tasks.ingest.tables.layout import data_rows
from unitplan.tasks.ingest.tables.weekdays import read_weekdays

_NUMERIC = ("whole", "seats", "number", "minutes")
_LISTS = ("list", "formation", "days")  # each row has one of its own, which may be changed
_CLOCKED = ("time", "moment")
_NO_LIMIT = ("nolimit", "unlimited", "inf", "infinity")


@dataclass
class Table:
    """A table as given. A cell that could not be read is null, with the reason under NAME_unreadable."""

    label: str
    records: list[dict[str, Any]] = field(default_factory=list)  # `row`, and the values under their staged names
    written: dict[int, dict[str, str]] = field(default_factory=dict)  # by row and column
    notes: list[str] = field(default_factory=list)
    from_feed: bool = False  # then a row is known by its trip, not by its number
    elsewhere: dict[int, str] = field(default_factory=dict)  # how messages name the rows that are not in the file


def read_table(grid: Grid, name: str, first_day: datetime.date | None = None) -> Table:
    """The named table from its grid. Raises InputError if the header or the rows' shape is wrong."""
    is_plan = name == "operator_plan"  # plans come from exports, which protect their text
    rows, notes = data_rows(grid, name, mention_extras=True)
    columns = {column: [row[column] for row in rows.values()] for column in next(iter(rows.values()), {})}
    if is_plan and grid.separator:
        columns = {column: list(map(cells.unprotected, values)) for column, values in columns.items()}
    table = Table(grid.label, [{"row": row} for row in rows], {row: {} for row in rows}, grid.notes + notes)
    marks = {column: _marks(column, values) for column, values in columns.items()}
    style = times.TimeStyle.of(cell for column in columns if column.kind in _CLOCKED for cell in columns[column])
    for column, values in columns.items():
        read = reader(column, _decimal_mark(column, values, marks, grid.separator), style, first_day)
        read, readable = read if column.kind in _LISTS else remembering(read), {}
        for record, cell in zip(table.records, values, strict=True):
            if is_blank(cell):
                continue
            table.written[record["row"]][column.name] = shown(cell)
            try:
                record[column.staged_name] = read(cell)
                readable[record["row"]] = cell
            except cells.Unreadable as reason:
                record[f"{column.name}_unreadable"] = str(reason)
        table.notes += doubts(grid.label, column, readable, style)
    return table


def reader(
    column: Column, mark: str | None, style: times.TimeStyle, first_day: datetime.date | None = None
) -> Callable[[Cell], Any]:
    """The function that reads this column's cells."""
    readers: dict[str, Callable[[Cell], Any]] = {
        "id": cells.read_id,
        "text": cells.read_text,
        "list": cells.read_list,
        "formation": cells.read_formation,
        "activity": cells.read_activity,
        "flag": cells.read_flag,
        "side": cells.read_side,
        "link": cells.read_link,
        "days": read_weekdays,
        "whole": partial(numbers.read_whole, column=column.name, mark=mark),
        "seats": partial(numbers.read_number, column=column.name, mark=mark, counts=True),
        "number": partial(numbers.read_number, column=column.name, mark=mark),
        "minutes": partial(times.read_duration, mark=mark),
        "time": partial(times.read_time, style=style),
        "moment": partial(times.read_moment, style=style, first_day=first_day),
    }
    read = readers[column.kind]
    return (lambda cell: None if plain(shown(cell)) in _NO_LIMIT else read(cell)) if column.is_limit else read


def _marks(column: Column, values: list[Cell]) -> set[str]:
    if column.kind not in _NUMERIC:
        return set()
    texts = {cell for cell in values if isinstance(cell, str)}
    return numbers.marks_shown(map(times.without_minutes, texts), column.name)


def _decimal_mark(
    column: Column, values: list[Cell], marks: dict[Column, set[str]], separator: str | None
) -> str | None:
    """How to read 1,250 or 1.250: as the column's other numbers show, or else the table's. None if it is not known."""
    if proved := marks[column] or set().union(*marks.values()):
        return min(proved) if len(proved) == 1 else None
    if column.kind in ("whole", "seats") and any(shown(cell).isdigit() for cell in values):
        return numbers.NO_DECIMALS
    return "." if separator == "," else None
