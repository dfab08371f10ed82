"""What `export` and `compare` say of numbers, links, empty runs and what-ifs."""

import json
from dataclasses import replace
from unittest.mock import patch

import openpyxl
import pytest

from support.published import plan_of, publish_plan
from support.scenarios import write_scenario
from unitplan.flows.cli.main import main
from unitplan.tasks.publish.compare.differences import compare
from unitplan.tasks.publish.compare.output import as_html, as_json, as_text
from unitplan.tasks.publish.compare.sides import read_sides
from unitplan.tasks.publish.export.sheet_layout import lay_out
from unitplan.tasks.publish.export.tables import Table
from unitplan.tasks.scenario import load_scenario


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """One unit works the day, until 797 may not form 798. That what-if needs a second unit and an empty run."""
    folder = tmp_path_factory.mktemp("sheets")
    write_scenario(
        folder,
        toml='name = "R&D"\ndate = 2026-03-02',
        trips="""
            trip_id,train_number,origin,destination,departure,arrival,distance_km
            x1,797,A,B,06:00,07:00,50
            x2,798,B,A,07:30,08:30,50
            x3,799,A,B,10:00,11:00,50
            """,
        unit_types="unit_type,cars,seats,daily_cost,cost_per_km\nE,4,200,100,1\n",
        locations="location,name\nA,Alder\nB,Birch\n",
        empty_runs="origin,destination,minutes,distance_km\nB,A,45,50\n",
    )
    scenario, out = load_scenario(folder, quick=True), folder / "results"
    with patch("unitplan.tasks.publish.record.write_report"):
        free = publish_plan(scenario, plan_of(scenario.db, "U1 E x1 x2 x3"), out)
        scenario.db.execute("insert into fixed_links values ('x1', 'x2', 'forbidden', [1])")
        plan = plan_of(scenario.db, "U1 E x1 B>A x3", "U2 E x2")
        return folder, free, publish_plan(scenario, plan, out, what_if={"units": 2})


@pytest.fixture(scope="module")
def sides(made):
    return read_sides(str(made[1]), str(made[2]), made[0])


def test_compare_gives_the_price_of_a_link_and_the_empty_run_that_it_brings(sides):
    text = as_text(compare(*sides))
    assert "Their price, B less A: units +1, empty runs +1 and cost +150.00.\nThe plans are not both proved" in text
    assert "only in B, forbidden: 797 (x1) to 798 (x2); made in A" in text
    assert "only in B: 07:05 Birch to Alder, E; after 797, before 799" in text
    assert "797 (x1) (07:00 at Birch): forms 798 -> forms 799" in text
    for output in (text, as_html(compare(*sides))):
        assert f"{sides[1].name}, a WHAT-IF (at most 2 units)" in output


def test_the_price_is_the_same_either_way_round_and_exact_only_if_nothing_else_differs(sides):
    free, linked = (replace(side, is_best=True) for side in sides)
    price = as_json(compare(linked, free))["price_of_links"]
    assert (price["of"], price["cost"], price["proved"]) == ("A", 150, True)
    assert "not the price of the links alone" in as_text(compare(linked, replace(free, terms=1)))
    same = compare(linked, linked)
    assert (same.empty_runs, same.links, same.price) == ([], [], None)


def test_a_what_if_is_flagged_by_latest_by_export_and_on_every_page(made, tmp_path, capsys):
    folder, free, what_if = made
    assert main(["export", "latest", "--out", str(folder / "results"), "--to", str(tmp_path / "p.xlsx"), "--json"]) == 0
    said = capsys.readouterr()
    assert f"{what_if.name}, is a what-if" in said.err
    assert free.name in said.err
    assert "at most 2 units" in json.loads(said.out)["notes"][0]
    book = openpyxl.load_workbook(tmp_path / "p.xlsx")
    for sheet in book:
        assert sheet.oddHeader.left.text == "R&&D, Mon 2026-03-02"
        assert "WHAT-IF" in sheet.oddHeader.center.text
        assert what_if.name in sheet.oddFooter.left.text
    assert [row[1] for row in book["Summary"].values][1:4] == ["R&D", "2026-03-02", what_if.name]
    assert [*book["Diagrams"].values][1][4:10] == ("797", "x1", "Alder", "A", "Birch", "B")
    assert [row[:2] + row[-2:] for row in book["Links"].values][1:] == [("forbidden", "797", "no", None)]


def test_a_row_whose_text_wraps_is_tall_enough_for_it():
    table = Table("formations", ["unit_ids"], [("U1",), (", ".join(f"M3 pair-{n}" for n in range(10, 18)),)])
    sheet = openpyxl.Workbook().active
    for row in (table.header, *table.rows):
        sheet.append(row)
    lay_out(sheet, table)
    assert sheet["A3"].alignment.wrap_text
    assert sheet.row_dimensions[2].height is None
    assert sheet.row_dimensions[3].height >= 3 * 15  # 94 letters in a column of 34


@pytest.mark.slow
def test_a_workbook_that_is_edited_by_number_and_name_is_checked_and_compared(made, tmp_path, capsys):
    folder, free, _ = made
    file = tmp_path / "plan.xlsx"
    assert main(["export", str(free), "--to", str(file)]) == 0
    book = openpyxl.load_workbook(file)
    book["Diagrams"].append(["U1", "E", 4, "empty", None, None, "Birch", None, "Alder"])
    book["Diagrams"]["F2"] = None
    book.save(file)
    capsys.readouterr()
    assert main(["check", str(folder), str(file), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["empty_runs"] == 1
    assert main(["compare", str(free), str(file), "--to", str(tmp_path / "page.html")]) == 0
    assert "Birch to Alder, E; after 799, closes the day" in capsys.readouterr().out
