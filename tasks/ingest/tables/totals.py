"""Finds the rows of totals and subtotals that people put among a table's rows."""

import math
import re

from unitplan.tasks.ingest.columns import ALL_TABLES, Column
from unitplan.tasks.ingest.tables.cells import Unreadable
from unitplan.tasks.ingest.tables.grid import Cell, Grid, Row, cell_at, is_blank, shown
from unitplan.tasks.ingest.tables.numbers import readings

_WORDS = r"(sub-? ?)?(totals?|totale|totaal|totalt)|sum|summe|summa|somme|suma|(ins)?gesamt(summe)?|zwischensumme|i alt"
_TOTAL = re.compile(rf"(grand )?({_WORDS})\s*:?", re.IGNORECASE)
_HAS_TOTAL = re.compile(rf"(?<![^\W_])({_WORDS}|average)(?![^\W_])|∑|^Σ$", re.IGNORECASE)
_COLLECTIVE = re.compile(r"\b(all|fleet|overall|combined|together|altogether)\b|^$", re.IGNORECASE)

Figures = dict[str, float]  # a row's numbers, by column


def total_rows(grid: Grid, body: list[Row], table: str, positions: dict[Column, int]) -> tuple[list[int], list[int]]:
    """The rows that are totals, and those that may be."""
    totals: list[int] = []
    doubtful = []
    key = positions.get(ALL_TABLES[table][0])
    required = [at for column, at in positions.items() if column.required]
    for index, (number, cells) in enumerate(body if len(body) > 1 else []):
        first = next(shown(cell) for cell in cells if not is_blank(cell))
        name = shown(cell_at(cells, key)) if key is not None else ""
        label = name or (first if any(map(str.isalpha, first)) else "")
        is_last, is_fleet = index == len(body) - 1, table == "unit_types"
        says_total = bool(required) and (bool(_HAS_TOTAL.search(label)) or number in grid.marks.sums)
        says_all = is_fleet and bool(_COLLECTIVE.search(label))
        if is_last and _TOTAL.fullmatch(first):
            totals.append(number)
        elif says_total or says_all or (is_fleet and is_last):
            blanks = sum(is_blank(cell_at(cells, at)) or (number, at) in grid.marks.merged for at in required)
            sums = _columns_summed(body[:index], cells, positions, totals)
            no_digit = is_fleet and not re.search(r"\d", label)  # E6 may well be E2 and E4 together
            if (says_total and (no_digit or 2 * blanks >= len(required))) or (sums and (says_total or says_all)):
                totals.append(number)
            elif (is_fleet and says_total) or (no_digit and {"cars", "seats"} <= sums):
                doubtful.append(number)
    return totals, doubtful


def _columns_summed(above: list[Row], cells: list[Cell], positions: dict[Column, int], totals: list[int]) -> set[str]:
    """The columns in which the row has the sum of two or more rows: all those above, or those since the last total."""
    since = [_figures(row, positions) for number, row in above if number > max(totals, default=-1)]
    whole = [_figures(row, positions) for number, row in above if number not in totals]
    return {
        name
        for name, value in _figures(cells, positions).items()
        for rows in (since, whole)
        if len(parts := [row[name] for row in rows if row.get(name)]) > 1 and math.isclose(value, sum(parts))
    }


def _figures(cells: list[Cell], positions: dict[Column, int]) -> Figures:
    figures = {}
    for column, at in positions.items():
        try:
            if column.kind in ("whole", "seats", "number", "minutes") and (
                found := readings(cell_at(cells, at), column.name)
            ):
                figures[column.name] = max(found.values())
        except Unreadable:
            continue
    return figures
