"""The PDFs, and the workbook's print."""

import openpyxl
import pytest

from support.paper import needs_poppler, pages, smallest_type
from support.replans import branch, planned, replanned
from support.report_runs import cyclic_run, once, week_run
from support.three_days import loaded, publish_days
from unitplan.flows.cli.main import main
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.publish.export.pdf.book import book
from unitplan.tasks.publish.export.pdf.depot import depot_sheets
from unitplan.tasks.publish.export.pdf.pages import write_pages
from unitplan.tasks.publish.export.pdf.parts import Block, Part
from unitplan.tasks.publish.export.pdf.workings import Workings
from unitplan.tasks.publish.export.sheet_layout import lay_out
from unitplan.tasks.publish.export.sheet_print import Heading, set_pages
from unitplan.tasks.publish.export.tables import Table
from unitplan.tasks.publish.report.summary import open_described

HEADING = Heading("R&D <b>", "Mon 2026-03-02", "run-1", "WHAT-IF")
A = "San José Diridon Central Station"


@pytest.fixture(scope="module")
def vale(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    return Workings(open_described(publish_days(loaded(folder / "vale"), folder / "results")))


@pytest.fixture(scope="module")
def week(tmp_path_factory):
    return Workings(open_described(once(week_run, tmp_path_factory)))


def said(part):
    return {block.heading: [" | ".join(filter(None, row)) for row in block.rows] for block in part.blocks}


def test_the_book_has_each_diagram_once_with_its_days_and_marks_short_trains(week):
    contents, diagrams, units = book(week, range(1, 8))
    assert said(contents)["Trains that do not run"][0].endswith("cancelled for want of units | Mon")
    assert list(said(diagrams)) == ["U1/1 · Mon–Fri · E3", "U2/6 · Sat · E3", "U2/7 · Sun · E3"]
    assert [row[-1] for row in diagrams.blocks[0].rows] == ["▲ 50 seats short", "▲ 80 seats short"]
    assert said(units)["Unit U1 · E3"][4:6] == [
        f"Fri 6 Feb | U1/1 | {A} | 07:00 | {A} | 17:30 | 100",
        f"Sat 7 Feb | idle | {A} | exam 20:00–24:00",
    ]
    assert list(said(book(week, [6])[-1])) == ["U2/6 · Sat · E3"]


def test_what_differs_between_a_diagram_s_days_is_given_with_its_days(vale):
    first = book(vale, [1, 2, 3])[1].blocks[0]
    assert first.words == "2 trips, 100 km. Unit: 1. At night: exam 08:40–12:40 (Mon)."
    assert [row[-3:] for row in first.rows] == [
        ("2 × E (Mon); E (Wed)", "1", "with 2/1 (Mon); ▲ 100 seats short (Wed)"),
        ("E", "", "shunt first (Mon); detach 2/1 (Mon)"),
    ]


def test_a_re_plan_s_book_starts_with_what_to_do(tmp_path):
    planned(folder := branch(tmp_path / "branch"), tmp_path)
    answer = ("U1 E a", "U2 E e B>A@18:00 / e f", "U3 E b~2 c d / a b c d")
    run = replanned(folder, tmp_path, answer, at="07:40", failed=("U1",), cancel=("202",))
    plan = Workings(open_described(run.folder))
    changes, contents, *_ = book(plan, [1, 2])
    assert changes.blocks[0].words.startswith("The situation: at 07:40; failed: U1; cancelled: 202.")
    assert list(said(changes)) == ["6 changes", "Mon 2 Mar", "Tue 3 Mar"]
    assert said(changes)["Mon 2 Mar"][1] == "☐ 2 | 08:12 Birch: hold train 102 for 2 min, until 08:14"
    assert said(contents)["Trains that do not run"] == [
        "202 | 17:00 | Birch | Alder | taken out of the timetable | Mon"
    ]
    assert said(depot_sheets(plan, ["B"], [1])[0])["That night: 1 unit, 4 cars"] == ["U1 | E | 101 at 08:00; stopped"]
    assert write_pages(tmp_path / "book.pdf", [changes], HEADING) == []


def test_a_yard_s_sheet_names_the_trains_at_either_end_of_its_empty_runs(vale):
    [sheet] = depot_sheets(vale, ["yard"], [1])
    assert sheet.title == "Yard, Mon 2 Mar"
    assert said(sheet) == {
        "Out: 1 departure": ["22:00 | empty, to form 1A06 at 23:30 | Birch | 2 | empty at 08:10, off 1A01 (1 + 2)"],
        "In: 1 arrival": ["08:10 | empty, off 1A01 (1 + 2) | Birch | 2 | empty at 22:00, to form 1A06 at 23:30"],
        "That night: 1 unit, 4 cars": ["3 | E | stopped"],
    }


def test_a_station_s_sheet_has_the_order_and_where_each_unit_goes(vale):
    assert said(depot_sheets(vale, ["B"], [2])[0])["In: 2 arrivals"][0] == (
        "07:00 | 1A01 | Alder | 2 + 1 | 2: empty at 08:00, to form 1A06 at 23:30\n1: 1A02 at 07:40"
    )


def test_a_night_has_idle_units_services_and_in_a_cycle_the_next_round_s_trains(week, tmp_path_factory):
    assert said(depot_sheets(week, ["A"], [6])[0])["That night: 1 unit, 3 cars"] == [
        "U1 | E3 | idle | exam 20:00–24:00"
    ]
    cycle = Workings(open_described(once(cyclic_run, tmp_path_factory)))
    [night] = depot_sheets(cycle, ["B"], [1])[0].blocks[-1].rows
    assert night[-3:] == ("next day", "late at 24:00, as unit U3", "U3")


def test_a_location_is_an_id_a_name_or_all(week):
    assert len(depot_sheets(week, ["all", "y1", "Yard (Y2)"], [1, 2])) == 8
    with pytest.raises(InputError, match="is the name of 2 places"):
        depot_sheets(week, ["Yard"], [1])
    with pytest.raises(InputError, match=f"Did you mean {A}"):
        depot_sheets(week, ["San Jose Diridon"], [1])


@needs_poppler
def test_long_and_awkward_text_wraps_and_every_page_has_its_heads(tmp_path):
    rows = [(f"<i>{n}", "Łódź Kraków Ελλάδα Москва Zu\u0308rich " * 3, "x" * 200, "") for n in range(40)]
    parts = [Part("Sheet & more", [Block("駅", "", ("Train", "From", "To", "Unused"), rows)])]
    assert write_pages(tmp_path / "a.pdf", parts, HEADING) == ["駅"]
    printed = pages(pdf := (tmp_path / "a.pdf").read_bytes())
    assert len(printed) > 1
    for number, lines in enumerate(printed, 1):
        assert lines[:2] == ["Sheet & more", "WHAT-IF · R&D <b> · Mon 2026-03-02"]
        assert ("Train From To" in lines, lines[-1]) == (True, f"Run run-1 Page {number}")
    text = " ".join(line for lines in printed for line in lines)
    assert (text.count("Zürich"), text.count("Łódź"), text.count("x"), text.count("<i>")) == (120, 120, 8000, 40)
    assert smallest_type(pdf) >= 8


@needs_poppler
def test_the_command_names_its_files_and_prints_no_warning(tmp_path_factory, tmp_path, capsys):
    run = once(week_run, tmp_path_factory)
    export = ["export", str(run), "--to", str(tmp_path), "--format"]
    assert main([*export, "pdf"]) == main([*export, "pdf", "--location", "Yard (Y1)", "--day", "6"]) == 0
    assert "fall due" not in str(pages((tmp_path / f"{run.name}.pdf").read_bytes()))
    assert pages((tmp_path / f"{run.name}-Yard-Y1-day-6.pdf").read_bytes())[0][0] == "Yard (Y1), Sat 7 Feb"
    assert main([*export, "csv", "--location", "A"]) == main([*export, "pdf", "--day", "8"]) == 2
    assert "has no day 8" in capsys.readouterr().err


@pytest.mark.parametrize(("columns", "pages_wide"), [(3, 1), (18, 1), (30, 2)])
def test_a_sheet_that_is_fitted_to_its_pages_keeps_8_pt(columns, pages_wide):
    table = Table("formations", [f"destination_name_{n}" for n in range(columns)], [(A,) * columns])
    sheet = openpyxl.Workbook().active
    for row in (table.header, *table.rows):
        sheet.append(row)
    lay_out(sheet, table)
    set_pages(sheet, HEADING)
    points = sum(column.width for column in sheet.column_dimensions.values()) * 7 * 72 / 96
    scale = (
        sheet.page_setup.fitToWidth * (297 / 25.4 - sheet.page_margins.left - sheet.page_margins.right) * 72 / points
    )
    assert sheet.page_setup.fitToWidth == pages_wide
    assert min(cell.font.sz for row in sheet.rows for cell in row) * scale >= 8
