"""Reads the sheets of an Excel workbook as their user sees them."""

import datetime
import io
import re
import warnings
import zipfile
from collections import defaultdict
from typing import Any

import openpyxl
from openpyxl.utils.datetime import to_excel

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.tables.cells import UNCALCULATED
from unitplan.tasks.ingest.tables.grid import Cell, Grid, is_blank, rows_named
from unitplan.tasks.limits import TABLE_BYTES, enforce


def sheet_names(data: bytes, label: str) -> list[str]:
    """The sheets' names, without reading their cells."""
    return list(_load(data, label, read_only=True).sheetnames)


def read_workbook(data: bytes, label: str) -> dict[str, Grid]:
    """Each sheet's rows that are not empty, by the sheet's name."""
    written = _load(data, label)
    has_formulas = any(cell.data_type == "f" for sheet in written.worksheets for cell in sheet._cells.values())
    book = _load(data, label, data_only=True) if has_formulas else written
    return {
        sheet.title: _grid(sheet, written[sheet.title], f"{label}, sheet {sheet.title}") for sheet in book.worksheets
    }


def _load(data: bytes, label: str, **options: bool) -> Any:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            enforce(TABLE_BYTES, sum(member.file_size for member in archive.infolist()), label)
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that openpyxl does not know
            return openpyxl.load_workbook(io.BytesIO(data), keep_links=False, **options)
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"{label} is cut short, damaged or not an Excel workbook. Save it again as .xlsx.") from None


def _grid(sheet: Any, written: Any, label: str) -> Grid:
    # `iter_rows` would make every cell up to the last formatted one, which is often in row 1,048,576.
    rows: dict[int, dict[int, Cell]] = defaultdict(dict)
    for (row, column), cell in sheet._cells.items():
        if not is_blank(cell.value):
            rows[row][column] = _value(cell, sheet.parent.epoch)
        elif cell.data_type == "n" and written.cell(row, column).data_type == "f":
            rows[row][column] = UNCALCULATED
    for merged in sheet.merged_cells.ranges:  # a cell merged downwards speaks for each of its rows
        value = rows.get(merged.min_row, {}).get(merged.min_col)
        for row in range(merged.min_row + 1, merged.max_row + 1):
            if row in rows:
                rows[row][merged.min_col] = value
    hidden = [row for row, style in sheet.row_dimensions.items() if style.hidden and row in rows]
    notes = [f"{label}, {rows_named(hidden)}: hidden, but read like the others."] if hidden else []
    cells = [(row, [rows[row].get(column + 1) for column in range(max(rows[row]))]) for row in sorted(rows)]
    return Grid(label, cells, notes=notes)


def _value(cell: Any, epoch: datetime.datetime) -> Cell:
    value: Cell = cell.value
    if isinstance(value, datetime.datetime) and value < epoch + datetime.timedelta(days=10):
        # A time past 24:00, in a plain time format.
        return datetime.timedelta(days=to_excel(value, epoch))  # type: ignore[no-untyped-call]
    if isinstance(value, int | float) and not isinstance(value, bool) and value >= 0:
        if re.fullmatch("00+", cell.number_format) and value == int(value):
            return str(int(value)).zfill(len(cell.number_format))  # 7 shown as 007
        if re.fullmatch(r"00?\.00", cell.number_format) and value == round(value, 2):
            return f"{value:.2f}"  # 7.5 shown as 07.50, which may be a time
    return value
