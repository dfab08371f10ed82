"""What every table reader gives: rows of cells, before any header is found or value understood."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TypeVar

T = TypeVar("T")
Cell = str | int | float | bool | datetime.date | datetime.time | datetime.timedelta | list[str] | None
Row = tuple[int, list[Cell]]  # with the number that the user's editor shows
Place = tuple[int, int]  # a row's number, and a position in it


class Scientific(float):
    """A number that a workbook shows with an exponent, as it does when 2E05 is typed."""


class TimeCell(datetime.timedelta):
    """A workbook's time, whose format may show only a part of it."""

    codes = ""  # such as h:mm

    @classmethod
    def of(cls, seconds: float, codes: str) -> "TimeCell":
        cell = cls(seconds=seconds)
        cell.codes = codes
        return cell


@dataclass
class Marks:
    """What a worksheet says besides its values."""

    merged: dict[Place, Place] = field(default_factory=dict)  # for each further cell of a merged one, its first
    struck: set[Place] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    sums: set[int] = field(default_factory=set)  # the rows with a formula that adds up its own column


@dataclass
class Grid:
    """A CSV file, a worksheet or a Parquet file."""

    label: str  # how messages name it
    rows: list[Row]
    separator: str | None = None  # of a CSV file
    notes: list[str] = field(default_factory=list)
    marks: Marks = field(default_factory=Marks)


def remembering(function: Callable[[Cell], T]) -> Callable[[Cell], T]:
    """The function, worked out once for each text or whole number. Most columns repeat a few."""
    cached: Callable[..., T] = lru_cache(maxsize=None, typed=True)(function)
    return lambda cell: cached(cell) if type(cell) in (str, int) else function(cell)


def cell_at(cells: list[Cell], at: int) -> Cell:
    """A row's cell, which is blank past the row's end."""
    return cells[at] if at < len(cells) else None


def is_blank(cell: Cell) -> bool:
    """Whether a person would see nothing in the cell."""
    return cell is None or cell == [] or (isinstance(cell, str) and not cell.strip())


def shown(cell: Cell) -> str:
    """The cell as a spreadsheet would show it."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, list):
        return "|".join(cell)
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
        sign = "-" if cell.days < 0 else ""
        return f"{sign}{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else f"{cell:.15g}"
    return "" if cell is None else str(cell).strip()


def spans(numbers: list[int]) -> str:
    """Row numbers in short: 2, 5-9."""
    runs: list[list[int]] = []
    for number in sorted(numbers):
        if runs and number <= runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


def rows_named(numbers: list[int]) -> str:
    """`row 2`, or `rows 2, 5-9`, cut short where there are many."""
    parts = spans(numbers).split(", ")
    listed = ", ".join(parts[:10]) + (f", ... ({len(numbers):,} in all)" if len(parts) > 10 else "")
    return f"row{'s' if len(numbers) > 1 else ''} {listed}"
