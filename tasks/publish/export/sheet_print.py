"""A sheet's printed pages. Each says which plan it is from, since pages get parted."""

import math
from datetime import timedelta
from typing import NamedTuple

from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.worksheet.header_footer import HeaderFooterItem
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.worksheet import Worksheet

from unitplan.tasks.common.database import Database
from unitplan.tasks.publish.export.sheet_layout import PAGE_WIDTH

LONGEST = 90  # of a name, even if it is all ampersands: Excel refuses a header or a footer of over 255 characters


class Heading(NamedTuple):
    scenario: str
    dates: str
    run_id: str
    status: str


def page_heading(db: Database) -> Heading:
    """What each page of the run carries."""
    [(scenario, first, days, run_id, what_if, method)] = db.execute(
        "select scenario, date, days, run_id, what_if, method from metrics"
    ).fetchall()
    dates = f"{first:%a %Y-%m-%d}" if first else "undated"
    if first and days > 1:
        dates += f" to {first + timedelta(days - 1):%a %Y-%m-%d}"
    status = "WHAT-IF: not the current plan" if what_if else "The planner's own plan" if method == "planner" else ""
    return Heading(scenario, dates, run_id, status)


def set_pages(sheet: Worksheet, heading: Heading) -> None:
    """One page wide, unless that would set its type under 8 pt, with the column names on each."""
    width = sum(column.width for column in sheet.column_dimensions.values() if not column.hidden)
    sheet.page_setup.fitToWidth = math.ceil(width / PAGE_WIDTH)
    sheet.print_title_cols = "A:A" if width > PAGE_WIDTH else None
    sheet.print_title_rows = "1:1"
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True  # type: ignore[union-attr]
    sheet.page_margins = PageMargins(left=0.4, right=0.4, top=0.7, bottom=0.65, header=0.35, footer=0.35)
    top, bottom = HeaderFooterItem(), HeaderFooterItem()
    top.left.text = f"{_plain(heading.scenario)}, {heading.dates}"
    top.center.text = heading.status or None
    top.right.text = "&A"
    bottom.left.text = f"Run {_plain(heading.run_id)}"
    bottom.right.text = "Page &P of &N"
    sheet.HeaderFooter.scaleWithDoc = False
    sheet.HeaderFooter.oddHeader, sheet.HeaderFooter.oddFooter = top, bottom


def _plain(text: str) -> str:
    """A single ampersand would begin a code."""
    return ILLEGAL_CHARACTERS_RE.sub("", text)[:LONGEST].replace("&", "&&")
