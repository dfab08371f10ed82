"""`export` as a workbook and as CSV, and the way back through `check`."""

import csv
import datetime
import json

import openpyxl
import pandas as pd
import pytest

from support.published import awkward_run
from unitplan.flows.cli.main import main
from unitplan.tasks.ingest.plan import read_plan


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    scenario, run = awkward_run(folder)
    for kind, name in (("xlsx", "plan.xlsx"), ("csv", "csv")):
        assert main(["export", str(run), "--format", kind, "--to", str(folder / name)]) == 0
    return scenario, run, folder


def csv_rows(file):
    with file.open(encoding="utf-8-sig", newline="") as text:
        return list(csv.reader(text))


@pytest.mark.parametrize("name", ["plan.xlsx", "csv", "csv/diagrams.csv"])
def test_every_id_survives_the_round_trip(made, name):
    _, run, folder = made
    back, original = (
        read_plan(path).sort_values(["unit_id", "sequence"], ignore_index=True) for path in (folder / name, run)
    )
    pd.testing.assert_frame_equal(back, original)
    assert {"<script>", "=1+1", "'007", "007", "-5", "@home"} <= set(back.trip_id)


def test_the_workbook_holds_no_formula_and_real_times(made):
    book = openpyxl.load_workbook(made[2] / "plan.xlsx")
    assert book.sheetnames == ["Summary", "Diagrams", "Formations", "Station workings"]
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    times = {row[4]: row[9:11] for row in book["Diagrams"].values}
    assert times["007"] == (datetime.timedelta(hours=23.5), datetime.timedelta(hours=24.5, seconds=30))
    assert times[None][0] == "23:50 the day before"
    summary = {item: value for item, value, _ in book["Summary"].values}
    # E3s: 2 × 100 a day and 3 × 308 km. The D2: 50 and 2 × 60 km. One decoupling: 20.
    assert (summary["Units"], summary["Empty runs"], summary["Cost"]) == (3, 1, 200 + 924 + 50 + 120 + 20)


def test_no_csv_cell_starts_like_a_formula(made):
    cells = [cell for file in (made[2] / "csv").iterdir() for row in csv_rows(file) for cell in row]
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]


def test_station_workings_say_what_each_block_comes_from_and_forms(made):
    rows = [row[1:] for row in csv_rows(made[2] / "csv" / "station_workings.csv") if row[0] == "Béta & Sons"]
    assert [(row[1], row[4], row[6], row[8]) for row in rows] == [
        ("<script>", "U1", "'=1+1", "10"),
        ("<script>", "<u>U2", "''007", "470"),
        ("(starts the day)", "'+U3", "'-5", ""),
        ("'@home", "'+U3", "(ends the day)", ""),
        ("007", "U1", "(ends the day)", ""),
    ]


def test_an_edited_workbook_goes_straight_to_check(made, tmp_path, capsys):
    scenario, _, folder = made
    book = openpyxl.load_workbook(folder / "plan.xlsx")
    [last] = [row for row in book["Diagrams"] if row[4].value == "007"]
    last[0].value = "<u>U2"  # which is also at A by then
    book.save(tmp_path / "edited.xlsx")
    assert main(["check", str(scenario), str(tmp_path / "edited.xlsx"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["units"] == 3


def test_a_planners_edits_are_not_overwritten_unasked(made, tmp_path, capsys):
    (tmp_path / "formations.csv").write_text("my edits")
    command = ["export", "latest", "--out", str(made[2] / "results"), "--format", "csv", "--to", str(tmp_path)]
    assert main(command) == 2
    assert "--force" in capsys.readouterr().err
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("formations.csv", "my edits")]
    assert main([*command, "--force"]) == 0
    assert len(csv_rows(tmp_path / "formations.csv")) == 7


def test_a_runs_folder_is_never_written_to(made, capsys):
    assert main(["export", str(made[1]), "--to", str(made[1] / "plan.xlsx")]) == 2
    assert "never changes" in capsys.readouterr().err


def test_gtfs_needs_a_gtfs_scenario(made, tmp_path, capsys):
    assert main(["export", str(made[1]), "--format", "gtfs", "--to", str(tmp_path / "day.zip")]) == 2
    assert "not a GTFS feed" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_the_csv_files_keep_their_columns_in_place_and_their_formations_plain(made):
    header, *rows = csv_rows(made[2] / "csv" / "diagrams.csv")
    assert header[:9] == [
        "unit_id",
        "unit_type",
        "sequence",
        "activity",
        "trip_id",
        "origin",
        "destination",
        "departure",
        "arrival",
    ]
    assert any("+" in row[header.index("formation")] for row in rows)
