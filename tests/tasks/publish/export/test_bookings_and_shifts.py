"""Bookings and moved trains in the report's tables, the workbook and the PDFs."""

import openpyxl
import pytest

from support.markup import table
from support.report_runs import booked_run, once
from unitplan.flows.cli.main import main
from unitplan.tasks.ingest.plan import read_steps
from unitplan.tasks.publish.export.pdf.book import book
from unitplan.tasks.publish.export.pdf.depot import depot_sheets
from unitplan.tasks.publish.export.pdf.workings import Workings
from unitplan.tasks.publish.report.summary import open_described

VISIT = ["09:00 Mon 2 Mar", "15:00 Wed 4 Mar", "exam", "U2"]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return once(booked_run, tmp_path_factory)


def test_the_report_lists_them(run):
    page = (run / "report.html").read_text("utf-8")
    assert table(page, "booked")[1] == ["visit", "Works", *VISIT]
    assert table(page, "booked")[2][-1] == "not taken"
    assert table(page, "retimed-trips") == [
        ["out", "Mon–Wed", "Alder → Birch", "07:02–08:02", "2 min later"],
        ["back", "Mon–Wed", "Birch → Alder", "16:57–17:57", "3 min earlier"],
    ]
    assert table(page, "roster")[2][3] == "booked visit at Works"


def test_the_workbook_has_them_and_gives_them_back(run, tmp_path, caplog):
    assert main(["export", str(run), "--to", str(tmp_path / "plan.xlsx")]) == 0
    sheets = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert [(row[1], row[6]) for row in sheets["Bookings"].values][1:] == [
        *(("standby", "U1"), ("visit", "U2"), ("slot", "(no unit)"))
    ]
    header, first, *_ = sheets["Formations"].values
    assert first[header.index("shift_minutes")] == 2
    assert read_steps(tmp_path / "plan.xlsx", times=True) == read_steps(run, times=True)
    assert "not read" not in caplog.text


def test_the_pdfs_have_them(run):
    plan = Workings(open_described(run))
    _, diagrams, units = book(plan, [1, 2, 3])
    monday = next(block for block in diagrams.blocks if block.heading.startswith("U1/1"))
    assert [(row[0], row[2], row[-1]) for row in monday.rows] == [
        *(("out", "07:02", "◆ 2 min later"), ("booking standby", "09:00", ""), ("back", "16:57", "◆ 3 min earlier"))
    ]
    assert [row[-2] for row in units.blocks[1].rows] == ["visit (exam)"] * 3
    monday, tuesday = depot_sheets(plan, ["Works"], [1, 2])
    assert [row[1:] for row in monday.blocks[1].rows] == [("empty", "Alder", "U2", "booking visit at 09:00", "")]
    assert [list(row) for row in tuesday.blocks[2].rows] == [
        ["visit", *VISIT],
        ["slot", "08:00 Tue 3 Mar", "10:00 Tue 3 Mar", "exam", "no unit"],
    ]
