"""A sheet's fonts, widths and lines. Long text wraps, so that no cell runs into the next."""

from textwrap import wrap
from unicodedata import east_asian_width

from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from unitplan.tasks.publish.export.tables import Table, clock

WIDEST = 34
SUMMARY_WIDTHS = (24, 38, 76)
GROUPED = ("diagrams", "station_workings", "short_trains", "shunts", "depot", "links")  # by their first column
# An id is in small grey type where the sheet has this name for it.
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
SMALL = Font(name="Calibri", size=8, color="595959")
HEADING = Font(name="Calibri", size=9, bold=True, color="FFFFFF")
LINE_POINTS, TALLEST_POINTS = 15, 409
# How wide a letter is, in digits. Any other capital is 1.25, and any other letter 1.
LETTERS = {**dict.fromkeys("fijlrtI .,:;'()-/", 0.6), **dict.fromkeys("mwMW@%+×", 1.5)}


def lay_out(sheet: Worksheet, table: Table) -> None:
    """A row whose text wraps is given its height, since LibreOffice does not always fit it."""
    lines = [1] * len(table.rows)
    for index in range(len(table.header)):
        lines = [*map(max, lines, _lay_out_column(sheet, table, index))]
    for row, count in enumerate(lines, 2):
        if count > 1:
            sheet.row_dimensions[row].height = min(count * LINE_POINTS, TALLEST_POINTS)
    sheet.freeze_panes = "B2"
    if table.name != "summary":
        sheet.auto_filter.ref = sheet.dimensions
    if table.rows:
        _rule_off(sheet, table)


def _lay_out_column(sheet: Worksheet, table: Table, index: int) -> list[int]:
    """How many lines each of its cells needs."""
    name, letter, is_summary = table.header[index], get_column_letter(index + 1), table.name == "summary"
    values = [row[index] for row in table.rows]
    texts = ["" if value is None else clock(value) if index in table.times else str(value) for value in values]
    is_id = any(each in table.header for each in NAMED_BY.get(name, ()))
    font, scale = (SMALL, 0.78) if is_id else (BOLD, 1.12) if name in TRAINS else (PLAIN, 1)
    longest = max(map(_width, set(texts)), default=0) * scale + 1.5
    width = max(_width(name) * 0.95 + 2.5, min(longest, WIDEST))  # a name shares its cell with a filter's button
    column = sheet.column_dimensions[letter]
    column.width = width = SUMMARY_WIDTHS[index] if is_summary else width
    column.hidden = name in HIDDEN_IF_ZERO and not any(values)
    side = "left" if is_summary or any(isinstance(value, str) for value in values) else "center"
    alignment = Alignment(horizontal=side, vertical="top" if is_summary else "center", wrap_text=longest > width)
    heading, *cells = sheet[letter]
    heading.font, heading.fill, heading.alignment = HEADING, PatternFill("solid", fgColor="0B5394"), alignment
    for cell, text in zip(cells, texts, strict=True):
        cell.font, cell.alignment = PLAIN if font is BOLD and text.startswith("(") else font, alignment
        if name in ("distance_km", "km_since"):
            cell.number_format = "0.0"
    return [_lines(text, (width - 1.5) / scale) if longest > width else 1 for text in texts]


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
