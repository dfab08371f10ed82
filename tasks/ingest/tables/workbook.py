"""Reads the sheets of an Excel workbook as their user sees them."""

import datetime
import io
import re
import warnings
import zipfile
from collections import defaultdict
from functools import cache
from typing import Any

import openpyxl
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.utils.datetime import to_excel

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.tables.cells import UNCALCULATED
from unitplan.tasks.ingest.tables.grid import Cell, Grid, Marks, Scientific, TimeCell, is_blank, rows_named
from unitplan.tasks.ingest.tables.package import Package, open_package
from unitplan.tasks.limits import TABLE_BYTES, enforce

_NEVER_ZERO = re.compile(r"=[ (]*(0?\.0*)?[1-9][\d.]*([ )]*[+*/][ (]*(0?\.0*)?[1-9][\d.]*)*[ )]*")  # as =200*1.25
_SUM = re.compile(r"=\+?(?:SUM\(|SUBTOTAL\(\d+,)\$?([A-Z]+)\$?\d+:\$?\1\$?\d+\)", re.IGNORECASE)


def sheet_names(data: bytes, label: str) -> list[str]:
    """The sheets' names, without reading their cells."""
    return _open(data, label).sheets


def read_workbook(data: bytes, label: str) -> dict[str, Grid]:
    """Each sheet's rows that are not empty, by the sheet's name."""
    package = _open(data, label)
    written = _load(package, label)
    has_formulas = any(cell.data_type == "f" for sheet in written.worksheets for cell in sheet._cells.values())
    book = _load(package, label, data_only=True) if has_formulas else written
    return {
        sheet.title: _grid(sheet, written[sheet.title], f"{label}, sheet {sheet.title}", package)
        for sheet in book.worksheets
    }


def _damaged(label: str) -> InputError:
    return InputError(f"{label} is cut short, damaged or not an Excel workbook. Save it again as .xlsx.")


def _open(data: bytes, label: str) -> Package:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            enforce(TABLE_BYTES, sum(member.file_size for member in archive.infolist()), label)
            return open_package(archive, data)
    except InputError:
        raise
    except Exception:  # whatever the zip and XML readers raise
        raise _damaged(label) from None


def _load(package: Package, label: str, data_only: bool = False) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that openpyxl does not know
            file = io.BytesIO(package.data)
            book = openpyxl.load_workbook(file, keep_links=False, rich_text=True, data_only=data_only)
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise
        raise _damaged(label) from None
    if len(book.sheetnames) < len(package.sheets):
        raise _damaged(label)
    return book


def _grid(sheet: Any, written: Any, label: str, package: Package) -> Grid:
    # `iter_rows` would make every cell up to the last formatted one, which is often in row 1,048,576.
    rows: dict[int, dict[int, Cell]] = defaultdict(dict)
    marks, has_formulas = Marks(), False
    fonts = sheet.parent._fonts  # `cell.font` makes a new object at each call
    for (row, column), cell in sheet._cells.items():
        source = written._cells[row, column]
        formula = str(source.value) if source.data_type == "f" else None
        if formula and _lacks_value(cell, formula, package):
            rows[row][column - 1] = UNCALCULATED
        elif not is_blank(value := _value(cell, sheet.parent.epoch)):
            rows[row][column - 1] = value
            if _is_struck(cell.value, bool(fonts[cell._style.fontId if cell._style else 0].strike)):
                marks.struck.add((row, column - 1))
        if formula and (summed := _SUM.fullmatch(formula)) and summed[1].upper() == cell.column_letter:
            marks.sums.add(row)
        has_formulas |= bool(formula)
    width = max(map(max, rows.values()), default=0) + 1
    _spread_merged(sheet, rows, width + 1, marks)
    for style in sheet.column_dimensions.values():
        if style.hidden or style.width == 0:
            marks.hidden_columns.update(range(style.min - 1, min(style.max, width)))
    hidden = [row for row, style in sheet.row_dimensions.items() if (style.hidden or style.ht == 0) and row in rows]
    notes = [f"{label}, {rows_named(hidden)}: hidden, but read like the others."] if hidden else []
    if sheet.sheet_state != "visible":
        notes.append(f"{label}: the sheet is hidden, but was read. Delete or rename it if it is not meant.")
    if has_formulas and package.calculated_by_hand:
        notes.append(f"{label}: calculation is set to manual, so formulas may hold old values. Recalculate and save.")
    cells = [(row, [rows[row].get(at) for at in range(max(rows[row]) + 1)]) for row in sorted(rows)]
    return Grid(label, cells, notes=notes, marks=marks)


def _lacks_value(cell: Any, formula: str, package: Package) -> bool:
    """A program that cannot calculate saves a formula with no value, or with 0 in its place."""
    if is_blank(cell.value):
        return bool(cell.data_type == "n")
    is_zero = cell.value in (0, "0", datetime.time(0), datetime.timedelta(0))
    return is_zero and (package.awaits_calculation or bool(_NEVER_ZERO.fullmatch(formula)))


def _is_struck(value: object, whole_cell: bool) -> bool:
    if not isinstance(value, CellRichText):
        return whole_cell
    return any(part.font.strike if isinstance(part, TextBlock) else whole_cell for part in value if str(part).strip())


def _spread_merged(sheet: Any, rows: dict[int, dict[int, Cell]], width: int, marks: Marks) -> None:
    """A merged cell's value holds in all of its cells, but makes no row where there is nothing else."""
    for merged in sheet.merged_cells.ranges:
        first = (merged.min_row, merged.min_col - 1)
        if (value := rows.get(first[0], {}).get(first[1])) is None:
            continue
        for row in filter(rows.__contains__, range(merged.min_row, merged.max_row + 1)):
            for at in range(first[1], min(merged.max_col, width)):
                if (row, at) != first:
                    rows[row][at] = value
                    marks.merged[row, at] = first


def _value(cell: Any, epoch: datetime.datetime) -> Cell:
    value: Cell = str(cell.value) if isinstance(cell.value, CellRichText) else cell.value
    if isinstance(value, datetime.time | datetime.timedelta) or (
        # A time past 24:00, in a plain time format.
        isinstance(value, datetime.datetime) and value < epoch + datetime.timedelta(days=10)
    ):
        days = to_excel(value, epoch)  # type: ignore[no-untyped-call]
        return TimeCell.of(round(days * 86_400, 3), _codes(cell.number_format))
    if isinstance(value, int | float) and not isinstance(value, bool) and value >= 0:
        if re.fullmatch("00+", cell.number_format) and value == int(value):
            return str(int(value)).zfill(len(cell.number_format))  # 7 shown as 007
        if re.fullmatch(r"00?\.00", cell.number_format) and value == round(value, 2):
            return f"{value:.2f}"  # 7.5 shown as 07.50, which may be a time
        if re.fullmatch(r"0+\\?:00", cell.number_format.replace('"', "")) and value == int(value):
            return f"{int(value) // 100}:{int(value) % 100:02}"  # 705 shown as 07:05
        if value >= 1e15 or re.search("e[+-]", _codes(cell.number_format)):
            return Scientific(value)
    return value


@cache
def _codes(number_format: str) -> str:
    """A number format's first section, without its literal text, colours and locale."""
    return re.sub(r'"[^"]*"|\\.|\[(?!h+\]|m+\]|s+\])[^\]]*\]|am/pm', "", number_format.lower()).split(";")[0]
