"""A sheet's fonts, widths and lines. Long text wraps, so that no cell runs into the next.

A sheet is printed smaller to fit its page, so it is kept narrow enough for its type to stay at 8 pt or more.
"""

from textwrap import wrap
from typing import NamedTuple
from unicodedata import east_asian_width

from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from unitplan.tasks.publish.export.tables import Table, clock

WIDEST, NARROWEST = 34, 10  # the limit on a column's width, in digits
PAGE_WIDTH = 190  # A4 across holds 149 digits at 11 pt, and so 204 at 8 pt. The rest allows for a printer's rounding.
SUMMARY_WIDTHS = (24, 38, 76)
GROUPED = (
    "diagrams",
    "station_workings",
    "short_trains",
    "shunts",
    "depot",
    "bookings",
    "links",
)  # by their first column
# An id is in grey where the sheet has this name for it.
NAMED_BY = {
    "trip_id": ("train_number", "train"),
    **dict.fromkeys(("arrives_as", "from_trip"), ("arriving_train",)),
    **dict.fromkeys(("leaves_as", "to_trip"), ("leaving_train",)),
    **dict.fromkeys(("origin", "origin_id"), ("origin_name",)),
    **dict.fromkeys(("destination", "destination_id"), ("destination_name",)),
    "location": ("station", "depot"),
}
TRAINS = ("train_number", "train", "arriving_train", "leaving_train")
HIDDEN_IF_ZERO = ("first_class_seats", "first_class_demand", "first_class_seats_short")

PLAIN, BOLD = Font(name="Calibri", size=11), Font(name="Calibri", size=11, bold=True)
GREY = Font(name="Calibri", size=11, color="595959")
HEADING = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
LINE_POINTS, TALLEST_POINTS, DIGIT_POINTS = 15, 409, 5.25
BOLDER = 1.08
# How wide a letter is, in digits. Any other capital is 1.25, and any other letter 1.
LETTERS = {**dict.fromkeys("fijlrtI .,:;'()-/", 0.6), **dict.fromkeys("mwMW@%+×", 1.5)}


class _Column(NamedTuple):
    name: str
    texts: list[str]
    font: Font
    longest: float  # the width that it needs if nothing is to wrap
    is_text: bool
    is_hidden: bool

    @property
    def name_width(self) -> float:
        return _width(self.name) * BOLDER + 2.5  # a name shares its cell with a filter's button

    def width(self, widest: int, upright: bool) -> float:
        return max(
            4 if upright else self.name_width, min(self.longest, widest * (2.5 if self.name == "instruction" else 1))
        )


def lay_out(sheet: Worksheet, table: Table) -> None:
    """A row whose text wraps is given its height, since LibreOffice does not always fit it."""
    columns = [_column(table, index) for index in range(len(table.header))]
    widths = SUMMARY_WIDTHS if table.name == "summary" else _widths(columns)
    lines = [1] * len(table.rows)
    for index, (column, width) in enumerate(zip(columns, widths, strict=True), 1):
        lines = [*map(max, lines, _lay_out_column(sheet, get_column_letter(index), column, width, table))]
    for row, count in enumerate(lines, 2):
        if count > 1:
            sheet.row_dimensions[row].height = min(count * LINE_POINTS, TALLEST_POINTS)
    shown = [(column, width) for column, width in zip(columns, widths, strict=True) if not column.is_hidden]
    if upright := [column.name_width for column, width in shown if column.name_width > width]:
        sheet.row_dimensions[1].height = max(upright) * DIGIT_POINTS
    sheet.freeze_panes = "B2"
    if table.name != "summary":
        sheet.auto_filter.ref = sheet.dimensions
    if table.rows:
        _rule_off(sheet, table)


def _column(table: Table, index: int) -> _Column:
    name, values = table.header[index], [row[index] for row in table.rows]
    texts = ["" if value is None else clock(value) if index in table.times else str(value) for value in values]
    is_id = any(each in table.header for each in NAMED_BY.get(name, ()))
    font = GREY if is_id else BOLD if name in TRAINS else PLAIN
    longest = max(map(_width, set(texts)), default=0) * (BOLDER if font is BOLD else 1) + 1.5
    is_text = any(isinstance(value, str) for value in values)
    return _Column(name, texts, font, longest, is_text, name in HIDDEN_IF_ZERO and not any(values))


def _widths(columns: list[_Column]) -> list[float]:
    """To fit the page, the names of narrow columns first stand upright, and then more of the text wraps."""
    for widest, upright in [(WIDEST, False), *((widest, True) for widest in range(WIDEST, NARROWEST - 1, -1))]:
        widths = [column.width(widest, upright) for column in columns]
        if sum(width for column, width in zip(columns, widths, strict=True) if not column.is_hidden) <= PAGE_WIDTH:
            break
    return widths


def _lay_out_column(sheet: Worksheet, letter: str, column: _Column, width: float, table: Table) -> list[int]:
    """How many lines each of its cells needs."""
    is_summary, wraps = table.name == "summary", column.longest > width
    sheet.column_dimensions[letter].width, sheet.column_dimensions[letter].hidden = width, column.is_hidden
    side = "left" if is_summary or column.is_text else "center"
    alignment = Alignment(horizontal=side, vertical="top" if is_summary else "center", wrap_text=wraps)
    heading, *cells = sheet[letter]
    heading.font, heading.fill = HEADING, PatternFill("solid", fgColor="0B5394")
    heading.alignment = Alignment(horizontal=side, vertical="top", text_rotation=90 * (column.name_width > width))
    for cell, text in zip(cells, column.texts, strict=True):
        cell.font, cell.alignment = PLAIN if column.font is BOLD and text.startswith("(") else column.font, alignment
        if column.name in ("distance_km", "km_since"):
            cell.number_format = "0.0"
    room = (width - 1.5) / (BOLDER if column.font is BOLD else 1)
    return [_lines(text, room) if wraps else 1 for text in column.texts]


def _width(text: str) -> float:
    return sum(
        LETTERS.get(each, 2 if east_asian_width(each) == "W" else 1.25 if each.isupper() else 1) for each in text
    )


def _lines(text: str, room: float) -> int:
    if (width := _width(text)) <= room:
        return 1
    return len(wrap(text, max(int(0.95 * room * len(text) / width), 1)))


def _rule_off(sheet: Worksheet, table: Table) -> None:
    """By rules, not fixed borders, so that the lines follow a planner's edits."""
    body = f"A2:{get_column_letter(len(table.header))}{len(table.rows) + 1}"
    colours = {}
    if table.name in GROUPED:
        colours["$A2<>$A1"] = "000000"
    for day in {"day", "night_after"}.intersection(table.header):
        letter = get_column_letter(table.header.index(day) + 1)
        colours[f"${letter}2<>${letter}1"] = "8C8C8C"
    for formula, colour in (colours | {"TRUE": "E3E3E3"}).items():
        border = Border(top=Side(style="thin", color=colour))
        rule = FormulaRule(formula=[formula], border=border, stopIfTrue=True)  # type: ignore[no-untyped-call]
        sheet.conditional_formatting.add(body, rule)
