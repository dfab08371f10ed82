"""`export` and `compare` on support.three_days."""

import datetime
import json
import shutil

import openpyxl
import pandas as pd
import pytest

from support.published import publish_plan
from support.three_days import PLAN, loaded, publish_days
from support.tiny_period import steps_of
from unitplan.flows.cli.main import main
from unitplan.tasks.check.exported_run import exported_run
from unitplan.tasks.ingest.overrides import Overrides
from unitplan.tasks.ingest.period import PeriodOverride
from unitplan.tasks.ingest.plan import read_plan
from unitplan.tasks.ingest.position import FleetPosition
from unitplan.tasks.publish.result import Run
from unitplan.tasks.publish.summary import summary_rows


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    run = publish_days(loaded(folder / "vale"), folder / "results")
    for kind, name in (("xlsx", "plan.xlsx"), ("csv", "csv")):
        assert main(["export", str(run), "--format", kind, "--to", str(folder / name)]) == 0
    return folder, run


@pytest.fixture(scope="module")
def sheet(made):
    book = openpyxl.load_workbook(made[0] / "plan.xlsx")

    def read(name, *columns):
        header, *rows = book[name].values
        return [tuple(row[header.index(column)] for column in columns) for row in rows]

    return read


def clock(hours, minutes=0):
    return datetime.timedelta(hours=hours, minutes=minutes)


def test_the_summary_says_first_which_trains_are_cancelled_or_short(made):
    rows = summary_rows(Run.open(made[1]))
    assert rows[:8] == [
        ("Cancelled", "1 trip, for want of units; bound 0, gap 1"),
        ("", "1A04 (extra), 12:00 on Tue 2026-03-03, Birch (B) to Alder (A): 80 seats missing"),
        ("Short", "3 trips"),
        ("", "1A01 (out), 06:00 on Wed 2026-03-04, Alder (A) to Birch (B): 100 seats missing"),
        ("", "1A06 (late), 23:30 on Mon 2026-03-02, Birch (B) to Alder (A): 50 seats missing"),
        ("", "1A06 (late), 23:30 on Tue 2026-03-03, Birch (B) to Alder (A): 50 seats missing"),
        ("Crowding", "16,800 missing seat-minutes; bound 0 with this many cancelled, gap 100.0%"),
        ("Period", "3 days, 2026-03-02 to 2026-03-04"),
    ]
    assert (dict(rows)["Shunts"], dict(rows)["Services"]) == ("1 forced by the order of units", "2 × exam")
    assert "Knock-on" not in dict(rows)


@pytest.mark.parametrize("name", ["plan.xlsx", "csv"])
def test_every_column_of_the_plan_comes_back(made, name):
    back, original = (read_plan(path, times=True) for path in (made[0] / name, made[1]))
    assert back.equals(original)
    assert {"day", "position", "departure_s", "service", "diagram_id"} <= set(back)


def test_the_workbook_checks_with_the_run_s_score_and_no_warning(made, capsys):
    assert main(["check", str(made[0] / "vale"), str(made[0] / "plan.xlsx"), "--json"]) == 0
    said = capsys.readouterr()
    scores = [json.loads(said.out)[name] for name in ("cancelled", "crowding", "units", "empty_runs", "cost")]
    assert scores == [1, 16800, 2, 4, 1060]
    assert "plan.xlsx" not in said.err


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["xlsx", "csv"])
def test_an_export_is_checked_on_its_run_s_days_and_from_where_its_fleet_stood(tmp_path, capsys, kind):
    """The scenario is of three days and has both units at Alder. The run is of Wednesday, with unit 1 at Birch."""
    fleet = [{"unit_id": "1", "unit_type": "E", "location": "B", "ready_s": None, "in_service": True}]
    terms = {"date": datetime.date(2026, 3, 4), "period": PeriodOverride(1), "position": FleetPosition(fleet, [], "it")}
    plan = pd.DataFrame(steps_of("1 E back#1"), dtype=object)
    run = publish_plan(loaded(tmp_path / "vale", **terms), plan, tmp_path / "results", after_run_id="earlier")
    run = run.rename(tmp_path / "moved")
    assert main(["export", str(run), "--format", kind, "--to", str(tmp_path / f"plan.{kind}")]) == 0
    command = ["check", str(tmp_path / "vale"), str(tmp_path / f"plan.{kind}")]
    assert main(command) == 0
    assert "Cancelled trips: 1." in capsys.readouterr().out
    shutil.rmtree(run)
    assert exported_run(tmp_path / f"plan.{kind}") is None
    assert main(command) == 1
    assert "which is not there" in capsys.readouterr().err


def test_the_depot_sheet_says_who_comes_in_and_when_they_leave(sheet):
    assert sheet("Depot", "night_after", "unit_id", "service", "arrives_on", "arrival", "leaves_on", "departure") == [
        ("2026-03-02", "1", "exam", "2026-03-02", clock(8, 40), "2026-03-03", clock(6)),
        ("2026-03-03", "2", "exam", "2026-03-04", clock(0, 30), None, None),
    ]


def test_the_sheets_of_shunts_and_short_trains(sheet):
    assert sheet("Shunts", "station", "day", "unit_ids", "in_the_way", "departure") == [
        ("Birch", 1, "1", "2", clock(7, 40))
    ]
    assert sheet("Short trains", "status", "train_number", "day", "seats_short")[:2] == [
        ("cancelled", "1A04", 2, 80),
        ("short", "1A06", 1, 50),
    ]


def test_no_sheet_joins_one_day_s_units_to_another_s(sheet):
    out = [row[1:] for row in sheet("Diagrams", "trip_id", "unit_id", "day", "coupled_with") if row[0] == "out"]
    assert out[:3] == [("1", 1, "2"), ("1", 2, "2"), ("1", 3, None)]
    workings = sheet("Station workings", "day", "leaves_as", "arrives_as", "station", "unit_ids")
    assert [row for row in workings if row[0] == 3] == [
        (3, "out", "(starts the day)", "Alder", "1"),
        (3, "(ends the day)", "back", "Alder", "1"),
        (3, "back", "out", "Birch", "1"),
    ]


def test_a_day_is_chosen_only_for_gtfs(made, capsys):
    assert main(["export", str(made[1]), "--day", "2"]) == 2
    assert "--day is for --format gtfs" in capsys.readouterr().err


@pytest.mark.slow
def test_periods_that_overlap_are_compared_on_their_common_dates(made, tmp_path, capsys):
    """The second is the same plan a day later, with a buffer."""
    scenario = loaded(tmp_path / "vale", overrides=Overrides(buffer=30))
    later = publish_days(scenario, tmp_path, PLAN, {"buffer": 30}, date=datetime.date(2026, 3, 3))
    assert main(["compare", str(made[1]), str(later), "--to", str(tmp_path / "page.html"), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["trips_only_in_a"], found["trips_in_both"]) == (["extra on 2026-03-03"], 5)
    assert [(row["trip_id"], row["on_day"], row["a"], row["b"]) for row in found["formations_changed"]] == [
        ("out", "2026-03-04", "E", "E+E")
    ]
    assert (found["a"]["cancelled"], found["difference"]["crowding"]) == (1, 0)
    assert found["b"]["knock_on_minutes"] == Run.open(later).metrics["knock_on_minutes"]
    assert "the 2 dates in both" in found["notes"][0]
    assert "1A01 (out) on 2026-03-04" in (tmp_path / "page.html").read_text("utf-8")
    assert "by a model" in dict(summary_rows(Run.open(later)))["Knock-on"]
