"""Workbooks and Parquet, and finding the tables in a folder."""

import csv
import datetime
import io
import re
import zipfile

import openpyxl
import pyarrow
import pyarrow.parquet
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from support.tables import TRIPS, UNIT_TYPES, load, refusal, scenario_in
from unitplan.tasks import limits
from unitplan.tasks.ingest import stage, workbook
from unitplan.tasks.ingest.folder import scenario_folder


@pytest.fixture(scope="module")
def clean_hash(tmp_path_factory):
    return load(scenario_in(tmp_path_factory.mktemp("clean"))).input_hash


def typed(text):
    """The rows as a spreadsheet takes them when they are typed in."""

    def cell(value):
        if ":" in value:
            return datetime.timedelta(hours=int(value[:2]), minutes=int(value[3:]))
        return float(value) if value[0].isdigit() else value

    return [[cell(value) for value in row] for row in csv.reader(text.splitlines())]


def book_of(**sheets):
    book = openpyxl.Workbook()
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for row in typed(text):
            sheet.append(row)
        if text == TRIPS:
            sheet["A2"].number_format = "000"
    return book


@pytest.mark.parametrize(
    ("time_format", "epoch"),
    [
        ("[h]:mm", CALENDAR_WINDOWS_1900),
        ("h:mm", CALENDAR_WINDOWS_1900),
        ("h:mm", CALENDAR_MAC_1904),
        ("General", CALENDAR_WINDOWS_1900),
    ],
)
def test_one_workbook_with_real_times_and_numbers_as_ids(tmp_path, clean_hash, time_format, epoch):
    book = book_of(**{"Trips": TRIPS, "Unit Types": UNIT_TYPES})
    book.epoch = epoch
    for row in book["Trips"]["E2:F5"]:
        for cell in row:
            cell.number_format = time_format
    book["Trips"].merge_cells("B2:B3")
    book["Trips"]["A1048576"].number_format = "0"
    book.save(tmp_path / "North.XLSX")
    (tmp_path / "~$North.xlsx").write_text("Excel's lock")
    scenario = load(tmp_path)
    assert (scenario.input_hash, scenario.warnings) == (clean_hash, [])


def test_the_sheet_with_the_header_is_the_table(tmp_path, clean_hash):
    book_of(Cover="Winter timetable", Data=TRIPS).save(tmp_path / "trips.xlsx")
    scenario = load(scenario_in(tmp_path, trips=None))
    assert scenario.input_hash == clean_hash
    assert "from the sheet Data, not from Cover" in scenario.warnings[0]
    book_of(Monday=TRIPS, Sunday=TRIPS).save(tmp_path / "trips.xlsx")
    assert "the sheets Monday, Sunday could each be the table" in refusal(tmp_path)


def test_cells_that_a_workbook_cannot_tell(tmp_path):
    book = book_of(trips=TRIPS)
    book["trips"]["H2"] = "=1000+250"
    book["trips"]["A3"] = datetime.date(2026, 2, 1)
    book.save(tmp_path / "trips.xlsx")
    message = refusal(scenario_in(tmp_path, trips=None))
    assert "sheet trips, row 2, column demand: '#UNCALCULATED!' is a formula with no saved value" in message
    assert "row 3, column trip_id: '2026-02-01 00:00:00' is a date or time, not an id" in message


def test_formulas_give_their_saved_values_and_hidden_rows_count(tmp_path, clean_hash):
    book = book_of(trips=TRIPS)
    book["trips"]["H2"] = "=1000+250"
    book["trips"]["I1"], book["trips"]["I2"] = "max_cars", '=""'
    book["trips"].row_dimensions[3].hidden = True
    book.save(unsaved := io.BytesIO())
    with zipfile.ZipFile(unsaved) as source, zipfile.ZipFile(tmp_path / "trips.xlsx", "w") as target:
        for name in source.namelist():  # openpyxl calculates nothing, so add the values as a spreadsheet would
            xml = re.sub(rb"(1000\+250</f>)<v ?(/>|></v>)", rb"\1<v>1250</v>", source.read(name))
            target.writestr(name, xml.replace(b'<c r="I2"', b'<c r="I2" t="str"'))
    scenario = load(scenario_in(tmp_path, trips=None))
    assert scenario.input_hash == clean_hash
    assert scenario.warnings == ["trips.xlsx, sheet trips, row 3: hidden, but read like the others."]


def test_parquet_with_its_own_types(tmp_path, clean_hash):
    header, *rows = typed(TRIPS)
    columns = dict(zip(header, map(list, zip(*rows, strict=True)), strict=True))
    columns |= {"trip_id": ["007", "2", "3", "4"], "max_cars": [float("nan")] * 4}
    columns["allowed_types"] = [["E4", "D2"], None, [], ["D2", "E4"]]
    pyarrow.parquet.write_table(pyarrow.table(columns), tmp_path / "trips.parquet")
    assert load(scenario_in(tmp_path, trips=None)).input_hash == clean_hash


def test_file_names_in_any_case_and_spacing(tmp_path, clean_hash):
    (tmp_path / "TRIPS.CSV").write_text(TRIPS, encoding="utf-8")
    (tmp_path / "Unit Types.txt").write_text(UNIT_TYPES.replace(",", "\t"), encoding="utf-16")
    (tmp_path / "locatoins.csv").write_text("location\nAlder\n")
    scenario = load(tmp_path)
    assert scenario.input_hash == clean_hash
    assert scenario.warnings == ["locatoins.csv was not read. If it is the locations table, name it locations."]


def test_wrong_files_are_all_named_at_once(tmp_path):
    scenario_in(tmp_path, unit_types=None)
    book_of(trips=TRIPS).save(tmp_path / "trips.xlsx")
    (tmp_path / "locations.xlsx").write_bytes((tmp_path / "trips.xlsx").read_bytes()[:900])
    (tmp_path / "empty_runs.parquet").write_bytes(b"PAR1 and no more")
    (tmp_path / "trip_rules.xls").write_bytes(b"\xd0\xcf\x11\xe0")
    message = refusal(tmp_path)
    assert "trips.csv and trips.xlsx, sheet trips each hold trips" in message
    assert "locations.xlsx is cut short" in message
    assert "empty_runs.parquet is cut short" in message
    assert "trip_rules.xls is in a format that cannot be read" in message
    assert "has no unit_types table" in message


def test_a_scenario_is_a_folder(tmp_path):
    assert "There is no scenario folder" in refusal(tmp_path / "nowhere")
    assert "is a file, but a scenario is a folder" in refusal(scenario_in(tmp_path) / "trips.csv")


def test_demo_is_the_packaged_one_unless_the_user_has_their_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert scenario_folder("demo").parts[-2:] == ("data", "demo")
    scenario_in(tmp_path / "demo")
    assert scenario_folder("demo") == tmp_path / "demo"


def test_limits_are_named(tmp_path, monkeypatch):
    monkeypatch.setattr(stage, "TRIPS_IN_A_DAY", limits.TRIPS_IN_A_DAY._replace(most=3))
    monkeypatch.setattr(workbook, "TABLE_BYTES", limits.TABLE_BYTES._replace(most=100))
    book_of(unit_types=UNIT_TYPES).save(tmp_path / "unit_types.xlsx")
    message = refusal(scenario_in(tmp_path, unit_types=None))
    assert "trips.csv is past the limit on trips in a day: 4, where the most is 3." in message
    assert "unit_types.xlsx is past the limit on size of a table" in message
