"""Warns of values that can be read, but that a spreadsheet has probably changed."""

import re
from collections import defaultdict
from collections.abc import Callable

from unitplan.tasks.ingest.columns import Column
from unitplan.tasks.ingest.gravity import Grave
from unitplan.tasks.ingest.tables.cells import KEEP_AS_TEXT, SCIENTIFIC
from unitplan.tasks.ingest.tables.grid import Cell, Scientific, TimeCell, remembering, rows_named, shown
from unitplan.tasks.ingest.tables.thousands import NUMERIC, suspect_numbers
from unitplan.tasks.ingest.tables.times import DAY_FRACTION, TimeStyle, in_hours_and_minutes

_MONTH = "jan|feb|m[aä]r|mrz|apr|ma[yi]|jun|jul|aug|sept?|o[ck]t|nov|de[cz]"
_DATE = re.compile(
    rf"\d\d?(-|\. ?)({_MONTH})([- ]\d\d(\d\d)?)?|({_MONTH})[- ]\d\d"  # 01-Feb, 01. Feb, Feb-26
    r"|(\d\d?[/.-]\d\d?[/.-](19|20)\d\d|\d\d?/\d\d?/\d\d|(19|20)\d\d-\d\d-\d\d)( 0?0:00(:00)?)?"
    r"|\d\d?:\d\d(:\d\d)? [ap]m|\d\d?:\d\d:00",
    re.IGNORECASE,
)
_HEADCODE = re.compile(r"\d[A-Z]\d\d")
_SHORT = ("min_turnaround", "coupling_time", "decoupling_time", "shunt_time", "mean_delay")

Check = Callable[[Cell], str | None]  # why a cell is suspect, if it is


def suspect_values(
    label: str, column: Column, cells: dict[int, Cell], style: TimeStyle, mark: str | None = None
) -> list[str]:
    """A warning for each kind of suspect value among a column's cells, which are given by row."""
    if column.kind in ("id", "list", "formation", "text"):
        check = _of_ids(list(cells.values()))
    elif column.kind in ("time", "moment"):
        check = _of_times(list(cells.values()), style)
    elif column.kind in NUMERIC:
        check = _of_figures(column, list(cells.values()), mark)
    else:
        return []
    found, check = defaultdict(list), remembering(check)
    for row, cell in cells.items():
        if reason := check(cell):
            found[reason].append(row)
    return [
        Grave(
            f"{label}, row {row}, column {column.name}: {shown(cells[row])!r} {reason}"
            + (f" Likewise {rows_named(others)}." if others else "")
        )
        for reason, (row, *others) in found.items()
    ]


def suspect_duration(cell: Cell) -> str | None:
    """Why a duration that could be read may not be what was meant."""
    if in_hours_and_minutes(cell):
        return "was read as hours and minutes, not minutes and seconds. Write a number of minutes to be sure."
    if re.fullmatch(r"0?[.,]\d+", text := shown(cell)):
        seconds = 60 * float(text.replace(",", "."))
        if 0 < seconds < 15 or abs(seconds - round(seconds)) > 0.01:
            return "was read as minutes, but may be a time that has lost its format. If so, write its minutes."
    return None


def _of_figures(column: Column, cells: list[Cell], mark: str | None) -> Check:
    of_number = suspect_numbers(column, cells, mark)
    if column.kind != "minutes" or column.scale != 1:
        return of_number
    of_duration = _of_short_duration if column.name in _SHORT else suspect_duration
    return lambda cell: of_duration(cell) or of_number(cell)


def _of_short_duration(cell: Cell) -> str | None:
    if re.fullmatch(r"(0?[1-9]|[1-5]\d):\d\d:00", shown(cell) + (":00" if isinstance(cell, TimeCell) else "")):
        return "was read as hours, which a spreadsheet also makes of minutes and seconds. Write a number of minutes."
    return suspect_duration(cell)


def _of_ids(cells: list[Cell]) -> Check:
    texts = {shown(cell) for cell in cells}
    among_headcodes = 2 * sum(bool(_HEADCODE.fullmatch(text)) for text in texts) >= len(texts)

    def check(cell: Cell) -> str | None:
        text = shown(cell)
        if isinstance(cell, Scientific) or SCIENTIFIC.fullmatch(text):
            return f"looks like an id, such as 2E05, that a spreadsheet made a number. If so: {KEEP_AS_TEXT}"
        if among_headcodes and re.fullmatch(r"[1-9]?0+", text):
            return f"may be a train number, such as 2E05, that a spreadsheet made a number. If so: {KEEP_AS_TEXT}"
        if isinstance(cell, TimeCell) or _DATE.fullmatch(text):
            return f"looks like an id that a spreadsheet made a date or time. If so: {KEEP_AS_TEXT}"
        if isinstance(cell, bool) or re.fullmatch(r"\d+[.,]0", text) or (isinstance(cell, float) and cell % 1):
            return f"looks like an id that was saved as a value, and may have changed. If so: {KEEP_AS_TEXT}"
        return None

    return check


def _of_times(cells: list[Cell], style: TimeStyle) -> Check:
    all_small = all(re.fullmatch(r"0[.,]\d+", shown(cell)) for cell in cells)

    def check(cell: Cell) -> str | None:
        if style.day_fractions and isinstance(cell, str) and DAY_FRACTION.fullmatch(cell.strip()):
            return "is a time that has lost its format, and was read as a part of a day (0.25 is 06:00). Write HH:MM."
        if style.all_end_in_h and len(cells) > 1:
            return "was read as half a minute past. Every time ends in H: if that stands for hours, remove it."
        if all_small and not style.day_fractions:
            return "was read as hours and minutes, but may be a part of a day (0.25 is 06:00). Write HH:MM."
        return None

    return check
