"""A run as a formatted Excel workbook."""

from collections.abc import Iterator
from datetime import timedelta
from io import BytesIO
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from unitplan.tasks.common.database import Database
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.publish.export.tables import Table, clock, editing_notes, export_tables

WIDEST = 44
GROUPED = (
    "diagrams",
    "station_workings",
    "short_trains",
    "shunts",
    "depot",
)  # ruled off wherever the first column changes


def export(db: Database, path: Path) -> list[str]:
    """Write a sheet for each table."""
    book = Workbook()
    book.remove(book.worksheets[0])
    for table in export_tables(db):
        sheet = book.create_sheet(table.name.replace("_", " ").capitalize())
        sheet.append(table.header)
        for row in table.rows:
            sheet.append(list(_cells(sheet, table, row)))
        _format(sheet, table)
    book.save(content := BytesIO())  # on a full disk, openpyxl would leave its zip open, to fail again at exit
    path.write_bytes(content.getvalue())
    return editing_notes(db, "the workbook")


def _cells(sheet: Worksheet, table: Table, row: tuple[Any, ...]) -> Iterator[Cell | None]:
    for column, value in enumerate(row):
        if value is None:
            yield None
        elif isinstance(value, str):
            yield _text(sheet, value)
        elif column not in table.times:
            yield Cell(sheet, row=1, column=1, value=value)
        elif value < 0:  # Excel cannot show a negative time
            yield _text(sheet, clock(value))
        else:
            cell = Cell(sheet, row=1, column=1, value=timedelta(seconds=value))
            cell.number_format = "[hh]:mm:ss" if value % 60 else "[hh]:mm"
            yield cell


def _text(sheet: Worksheet, text: str) -> Cell:
    """A cell that is text whatever it looks like, and stays so when it is edited."""
    if ILLEGAL_CHARACTERS_RE.search(text):
        raise InputError(f"{text!r} holds a control character, which a workbook cannot store. Use --format csv.")
    cell = Cell(sheet, row=1, column=1, value=text)
    cell.data_type = "s"
    if len(text) < 255:  # Excel shows longer text in this format as ####
        cell.number_format = "@"
    return cell


def _format(sheet: Worksheet, table: Table) -> None:
    for column, (cell, name) in enumerate(zip(sheet[1], table.header, strict=True)):
        cell.font = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
        cell.fill = PatternFill("solid", fgColor="0B5394")
        longest = max((len(str(row[column] or "")) for row in table.rows), default=0)
        sheet.column_dimensions[get_column_letter(column + 1)].width = min(max(len(name) + 4, longest + 2), WIDEST)
    sheet.freeze_panes = "B2"
    sheet.print_title_rows = "1:1"
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True  # type: ignore[union-attr]
    if table.name == "summary":
        sheet.column_dimensions["C"].width = 100
        for row in sheet.iter_rows(min_row=2):
            for cell in row:
                cell.alignment = Alignment(horizontal="left", vertical="top", wrap_text=True)
    else:
        sheet.auto_filter.ref = sheet.dimensions
    if table.name in GROUPED and table.rows:  # a rule, not fixed borders, so that the lines follow a planner's edits
        rule = FormulaRule(formula=["$A2<>$A1"], border=Border(top=Side(style="thin")))  # type: ignore[no-untyped-call]
        sheet.conditional_formatting.add(f"A2:{get_column_letter(len(table.header))}{len(table.rows) + 1}", rule)
