"""Turns a grid into a table of typed values, keeping what was written for the messages."""

import datetime
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from unitplan.tasks.ingest.columns import Column, plain
from unitplan.tasks.ingest.tables import cells, numbers, times
from unitplan.tasks.ingest.tables.dated_rows import operating_days
from unitplan.tasks.ingest.tables.dates import is_day_first, read_dates
from unitplan.tasks.ingest.tables.grid import Cell, Grid, is_blank, remembering, shown
from unitplan.tasks.ingest.tables.layout import data_rows
from unitplan.tasks.ingest.tables.suspect_values import suspect_values
from unitplan.tasks.ingest.tables.thousands import decimal_marks
from unitplan.tasks.ingest.tables.weekdays import read_weekdays

_CLOCKED = ("time", "moment", "start", "end")
_DATED = ("amendments", "counts")
_NO_LIMIT = ("nolimit", "unlimited", "inf", "infinity")
_HOLIDAYS = re.compile(r" ?([/&+]|and|or) ?(public |bank )?holidays?$", re.IGNORECASE)
_LACKING = ("", "na", "nan", "null", "none")


@dataclass
class Table:
    """A table as given. A cell that could not be read is null, with the reason under NAME_unreadable."""

    label: str
    records: list[dict[str, Any]] = field(default_factory=list)  # `row`, and the values under their staged names
    written: dict[int, dict[str, str]] = field(default_factory=dict)  # by row and column
    notes: list[str] = field(default_factory=list)
    from_feed: bool = False  # then a row is known by its trip, not by its number
    elsewhere: dict[int, str] = field(default_factory=dict)  # how messages name the rows that are not in the file


def read_table(
    grid: Grid, name: str, first_day: datetime.date | None = None, days: int = 1, outlives: bool = False
) -> Table:
    """The named table, for the days planned. Raises InputError if the header or the rows' shape is wrong.

    A table that `outlives` a run is never one day's, so its dates always say when its rows hold.
    """
    days = max(days, 2) if outlives else days
    is_exported = name in ("operator_plan", "amendments")  # exports protect their text
    rows, notes = data_rows(grid, name, mention_extras=True)
    by_place = zip(*(row.values() for row in rows.values()), strict=True)
    columns = dict(zip(next(iter(rows.values()), {}), map(list, by_place), strict=True))
    if is_exported and grid.separator:
        columns = {column: list(map(cells.unprotected, values)) for column, values in columns.items()}
    table = Table(grid.label, [{"row": row} for row in rows], {row: {} for row in rows}, grid.notes + notes)
    for column in [
        column
        for column, values in columns.items()
        if name not in _DATED and _is_label(column, values, first_day, days)
    ]:
        label = shown(columns.pop(column)[0])
        table.notes.append(f"{grid.label}: {label!r}, in every row, was taken for a label and not for {column.name}.")
    marks = decimal_marks(columns, grid.separator)
    style = times.TimeStyle.of(cell for column in columns if column.kind in _CLOCKED for cell in columns[column])
    dated = _dated(table, columns, style, first_day, days) if name == "trips" else {}
    for column, values in columns.items():
        mark = marks.get(column)
        own = replace(style, day_first=is_day_first(set(map(shown, values)))) if column.kind == "dates" else style
        readers = {
            day: remembering(reader(column, mark, replace(own, first_day=day or own.first_day), first_day))
            for day in {None, *dated.values()}
        }
        readable, heading, staged_name = {}, column.name, column.staged_name
        for record, cell in zip(table.records, values, strict=True):
            if is_blank(cell):
                continue
            row = record["row"]
            table.written[row][heading] = shown(cell)
            try:
                value = readers[dated.get(row)](cell)
            except cells.Unreadable as reason:
                record[f"{heading}_unreadable"] = str(reason)
            else:
                record[staged_name] = list(value) if isinstance(value, list) else value  # each may be changed
                readable[row] = cell
        table.notes += suspect_values(grid.label, column, readable, style, mark)
    return table


def _is_label(column: Column, values: list[Cell], first_day: datetime.date | None, days: int) -> bool:
    """One day's table often says which day it was made for, under a heading such as Date."""
    is_idle = (column.kind == "dates" and days == 1) or (column.kind == "days" and not first_day)
    return column.is_loose and is_idle and len(set(map(shown, values))) == 1 and not is_blank(values[0])


def _dated(
    table: Table, columns: dict[Column, list[Cell]], style: times.TimeStyle, first_day: datetime.date | None, days: int
) -> dict[int, datetime.date]:
    """By row, the operating day of a trip whose times have dates. That is its `dates`, unless it has its own."""
    departures = next((values for column, values in columns.items() if column.name == "departure"), [])
    dated, remark = operating_days(dict(zip(table.written, departures, strict=True)), style, first_day, days)
    table.notes += [f"{table.label}: {remark}"] if remark else []
    for record in table.records:
        if date := dated.get(record["row"]):
            record["dates"], table.written[record["row"]]["dates"] = [[str(date)] * 2], str(date)
    return dated


def reader(
    column: Column, mark: str | None, style: times.TimeStyle, first_day: datetime.date | None = None
) -> Callable[[Cell], Any]:
    """The function that reads this column's cells, in its own unit and sense."""
    name, scale = column.measured, column.scale
    readers: dict[str, Callable[[Cell], Any]] = {
        "id": cells.read_id,
        "text": cells.read_text,
        "label": cells.read_text,
        "action": cells.read_action,
        "list": cells.read_list,
        "formation": cells.read_formation,
        "activity": cells.read_activity,
        "flag": lambda cell: cells.read_flag(cell) != column.is_negated,
        "side": cells.read_side,
        "link": cells.read_link,
        "days": read_weekdays,
        "dates": partial(read_dates, day_first=style.day_first),
        "whole": partial(numbers.read_whole, column=name, mark=mark, scale=scale),
        "seats": partial(numbers.read_number, column=name, mark=mark, counts=True),
        "number": partial(numbers.read_number, column=name, mark=mark, scale=scale),
        "minutes": partial(times.read_duration, mark=mark, column=name, scale=scale),
        "time": partial(times.read_time, style=style),
        "moment": partial(times.read_moment, style=style, first_day=first_day),
        "start": partial(times.read_dated, style=style, first_day=first_day),
        "end": partial(times.read_dated, style=style, first_day=first_day, is_end=True),
        "degrees": numbers.read_degrees,
    }
    read = readers[column.kind]
    if column.kind == "days" and column.may_lack:  # a published kind of day, such as Sunday/Holiday
        return lambda cell: read(_HOLIDAYS.sub("", shown(cell)))
    if column.name == "in_service":
        return partial(cells.read_status, is_negated=column.is_negated)
    blanks = _NO_LIMIT if column.is_limit else _LACKING if column.may_lack else ()
    return (lambda cell: None if plain(shown(cell)) in blanks else read(cell)) if blanks else read
