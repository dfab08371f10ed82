"""A run as a formatted Excel workbook."""

from collections.abc import Iterator
from datetime import timedelta
from io import BytesIO
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell
from openpyxl.worksheet.worksheet import Worksheet

from unitplan.tasks.common.database import Database
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.publish.export.sheet_layout import lay_out
from unitplan.tasks.publish.export.sheet_print import page_heading, set_pages
from unitplan.tasks.publish.export.tables import Table, clock, editing_notes, export_tables


def export(db: Database, path: Path) -> list[str]:
    """Write a sheet for each table."""
    book = Workbook()
    book.remove(book.worksheets[0])
    heading = page_heading(db)
    for table in export_tables(db):
        sheet = book.create_sheet(table.name.replace("_", " ").capitalize())
        sheet.append(table.header)
        for row in table.rows:
            sheet.append(list(_cells(sheet, table, row)))
        lay_out(sheet, table)
        set_pages(sheet, heading)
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
