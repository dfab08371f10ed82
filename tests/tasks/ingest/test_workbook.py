"""What a workbook shows its user, and what it hides."""

import datetime
import io
import re
import zipfile

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.tables.table import read_table
from unitplan.tasks.ingest.tables.workbook import read_workbook

TRIPS = [
    ["trip_id", "origin", "destination", "departure", "arrival", "demand"],
    ["5K10", "Elm", "Fir", "06:00", "06:30", 80],
    ["5K11", "Fir", "Elm", "07:00", "07:30", 90],
]


def sheet_of(rows, merge=""):
    sheet = openpyxl.Workbook().active
    for row in rows:
        sheet.append(row)
    for cells in merge.split():
        sheet.merge_cells(cells)
    return sheet


def read(sheet, name="trips", edits=()):
    """The sheet's table, after these replacements in the workbook's XML."""
    sheet.parent.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(edited := io.BytesIO(), "w") as target:
        for part in source.namelist():
            xml = source.read(part).decode()
            for pattern, replacement in edits:
                xml = re.sub(pattern, replacement, xml)
            target.writestr(part, xml)
    return read_table(read_workbook(edited.getvalue(), "b.xlsx")["Sheet"], name)


def turnaround(minutes, number_format):
    sheet = sheet_of([["location", "min_turnaround"], ["Elm", minutes / 1440]])
    sheet["B2"].number_format = number_format
    return read(sheet, "locations")


@pytest.mark.parametrize(
    ("minutes", "number_format", "cause"),
    [
        (195, "h:mm", "hours and minutes, or minutes and seconds"),
        (195, "[$-409]h:mm AM/PM;@", "hours and minutes, or minutes and seconds"),
        (1500, "[hh]:mm", "hours and minutes, or minutes and seconds"),
        (195, "mm:ss", "more than the cell's time format shows"),  # 3:15 was typed, and 15:00 shows
        (5 * 1440, "h:mm", "more than the cell's time format shows"),  # 5 was typed, and 0:00 shows
        (8, "General", "as a part of a day it is 8 minutes"),
        (90, "0.0000", "as a part of a day it is 90 minutes"),
    ],
)
def test_a_duration_that_the_cell_leaves_in_doubt(minutes, number_format, cause):
    assert cause in turnaround(minutes, number_format).records[0]["min_turnaround_unreadable"]


@pytest.mark.parametrize(
    ("minutes", "number_format", "warnings"),
    [(3.25, "mm:ss", 0), (45, "h:mm:ss", 0), (195, "h:mm:ss", 1), (0, "h:mm", 0), (8, "h:mm", 1)],
)
def test_a_duration_that_the_cell_makes_plain(minutes, number_format, warnings):
    table = turnaround(minutes, number_format)
    assert (table.records[0]["min_turnaround_s"], len(table.notes)) == (60 * minutes, warnings)


def test_an_exponent_spoils_an_id_but_not_a_number():
    sheet = sheet_of(TRIPS)
    sheet["A2"], sheet["A3"], sheet["F2"] = 3e12, 1234567890123450000, 1234
    sheet["A2"].number_format = sheet["F2"].number_format = "0.00E+00"
    records = read(sheet).records
    assert all("Format the column as text" in record["trip_id_unreadable"] for record in records)
    assert records[0]["demand"] == 1234


def test_a_number_formatted_as_a_time():
    sheet = sheet_of(TRIPS)
    sheet["D2"], sheet["D2"].number_format = 5, r"00\:00"
    assert read(sheet).records[0]["departure_s"] == 300


@pytest.mark.parametrize(
    ("formula", "flag", "is_read"), [("=F3-10", "1", False), ("=F3-90", "0", True), ("=(70+10)*1.5", "0", False)]
)
def test_a_formulas_zero_counts_only_if_it_was_calculated(formula, flag, is_read):
    sheet = sheet_of(TRIPS)
    sheet["F2"] = formula
    record = read(sheet, edits=[("<v ?/>|<v></v>", "<v>0</v>"), ('OnLoad="1"', f'OnLoad="{flag}"')]).records[0]
    assert record["demand"] == 0 if is_read else "Open the workbook" in record["demand_unreadable"]


def test_formulas_under_manual_calculation_may_be_old():
    sheet = sheet_of(TRIPS)
    sheet["F2"] = "=F3"
    table = read(
        sheet, edits=[("<v ?/>|<v></v>", "<v>7</v>"), ('fullCalcOnLoad="1"', 'calcMode="manual" calcOnSave="0"')]
    )
    assert table.records[0]["demand"] == 7
    assert "formulas may hold old values" in table.notes[0]


def test_a_merged_value_holds_across_and_down_but_a_heading_is_no_row():
    rows = [["location", "coupling_time", "decoupling_time"], ["North"], ["Elm", 9], ["Fir"]]
    table = read(sheet_of(rows, merge="A2:C2 B3:C4"), "locations")
    assert [tuple(record.values()) for record in table.records] == [(3, "Elm", 540, 540), (4, "Fir", 540, 540)]
    assert table.notes == ["b.xlsx, sheet Sheet, row 2: not read, being a heading merged across the table."]


def test_a_column_that_is_two_cells_wide_is_one_column():
    table = read(sheet_of([["location", None, "max_wait"], ["Elm", None, 9]], merge="A1:B1 A2:B2"), "locations")
    assert (table.records, table.notes) == ([{"row": 2, "location": "Elm", "max_wait_s": 540}], [])


def test_a_header_merged_over_two_rows():
    rows = [["Class", "Cars", "Seats"], [None, None, "First class", "Standard"], ["E", 4, 20, 200]]
    table = read(sheet_of(rows, merge="A1:A2 B1:B2 C1:D1"), "unit_types")
    assert table.records == [{"row": 3, "unit_type": "E", "cars": 4, "seats": 200, "first_class_seats": 20}]


def test_a_row_with_a_sum_formula_is_a_total_whatever_its_name():
    rows = [["unit_type", "cars", "seats"], ["E", 4, 200], ["D", 2, 100], ["Park", "=SUM(B2:B3)", "=SUM(C2:C3)"]]
    assert [record["unit_type"] for record in read(sheet_of(rows), "unit_types").records] == ["E", "D"]


def test_strict_open_xml_reads_as_the_usual_kind():
    sheet = sheet_of(TRIPS)
    sheet.parent.iso_dates = True
    sheet["D2"] = datetime.time(6)
    strict = (
        r"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/",
        r"http://purl.oclc.org/ooxml/\1/",
    )
    assert read(sheet, edits=[strict]).records == read(sheet_of(TRIPS)).records


def test_a_sheet_that_cannot_be_found_is_not_passed_over():
    with pytest.raises(InputError, match="damaged"):
        read(sheet_of(TRIPS), edits=[(' r:id="rId1"', "")])


def test_what_is_struck_out_or_hidden_is_read_and_named():
    sheet = sheet_of(TRIPS)
    for cell in sheet[3]:
        cell.font = Font(strike=True)
    sheet["B2"] = CellRichText(TextBlock(InlineFont(strike=True), "Ash"), " Elm")
    sheet.column_dimensions.group("E", "F", hidden=True)
    sheet.parent.active = sheet.parent.create_sheet("Cover")
    sheet.sheet_state = "hidden"
    table = read(sheet)
    assert [record["origin"] for record in table.records] == ["Ash Elm", "Fir"]
    assert [note.removeprefix("b.xlsx, sheet Sheet") for note in table.notes] == [
        ": the sheet is hidden, but was read. Delete or rename it if it is not meant.",
        ", row 3: struck out, but read like the others: 5K11. Delete what is not meant.",
        ", row 2, column origin: struck out, but read like the others (5K10). Delete what is not meant.",
        ", columns arrival, demand: hidden, but read like the others.",
    ]
