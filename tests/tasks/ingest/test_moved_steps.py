"""Changing unit_id is all that a planner need do to an exported sheet."""

import datetime
import shlex
from unittest.mock import patch

import openpyxl
import pandas as pd
import pytest

from support.published import publish_plan
from support.scenarios import write_scenario
from support.tiny_period import steps_of
from unitplan.flows.cli.main import main
from unitplan.tasks.check.judge import judge_file, read_for
from unitplan.tasks.check.mending import mending_command
from unitplan.tasks.check.verdict_words import in_words
from unitplan.tasks.common.runs import find_run
from unitplan.tasks.ingest.plan import read_steps
from unitplan.tasks.scenario import load_scenario

DAY = ("U1 E a1 a2 a3 a4", "U2 F b1 B>A b3")


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """Each day both units are at A at noon. Then U1 goes out and back, and U2 goes to C and comes back next morning."""
    folder = tmp_path_factory.mktemp("moved")
    write_scenario(
        folder / "my line",
        toml="date = 2026-03-02\n[period]\ndays = 3",
        trips="""
            trip_id,origin,destination,departure,arrival
            a1,A,B,06:00,07:00
            a2,B,A,08:00,09:00
            a3,A,B,14:00,15:00
            a4,B,A,16:00,17:00
            b1,C,B,06:30,07:30
            b3,A,C,14:30,15:30
            """,
        unit_types="unit_type,cars,seats\nE,4,200\nF,3,150\n",
        empty_runs="origin,destination,minutes,distance_km\nB,A,30,5\n",
        fleet="unit_id,unit_type,location\nU1,E,A\nU2,F,C\n",
    )
    scenario = load_scenario(folder / "my line", quick=True)
    lines = [line + f" / {line[5:]}" * 2 for line in DAY]
    with patch("unitplan.tasks.publish.record.write_report"):
        run = publish_plan(scenario, pd.DataFrame(steps_of(*lines), dtype=object), folder / "results")
    assert main(["export", str(run), "--to", str(folder / "plan.xlsx")]) == 0
    return folder, scenario


def swapped(folder, to, day, trips=("a3", "a4", "b3")):
    """The workbook, with the units' afternoons swapped on that day."""
    book = openpyxl.load_workbook(folder / "plan.xlsx")
    header, *rows = book["Diagrams"].rows
    for row in (dict(zip((cell.value for cell in header), cells, strict=True)) for cells in rows):
        if row["day"].value == day and row["trip_id"].value in trips:
            row["unit_id"].value = {"U1": "U2", "U2": "U1"}[row["unit_id"].value]
    book.save(to)
    return to


def order(steps, unit, day=1):
    own = sorted((s for s in steps if (s["unit_id"], s.get("day", 1)) == (unit, day)), key=lambda s: s["sequence"])
    return [step["trip_id"] or step["activity"] for step in own]


def test_swapped_afternoons_fall_into_order_and_take_their_units_types(made, tmp_path, caplog):
    folder, scenario = made
    file = swapped(folder, tmp_path / "mine.xlsx", 3)
    assert judge_file(scenario, file).faults == []
    assert order(read_for(scenario, file).steps, "U2", 3) == ["b1", "empty", "a3", "a4"]
    assert "unit U2 is of type F, which was taken" in caplog.text


def test_an_edit_that_breaks_the_later_days_gets_the_command_that_mends_them(made, tmp_path):
    folder, scenario = made
    file = swapped(folder, tmp_path / "mine.xlsx", 2)
    command = f"unitplan replan '{scenario.folder}' --date 2026-03-03 --from {file} --lock 2026-03-03"
    assert in_words(judge_file(scenario, file)).endswith(f"plan those again:\n  {command}")


@pytest.mark.slow
@pytest.mark.usefixtures("prefect_server")
def test_that_command_keeps_the_edit_and_mends_the_rest(made, tmp_path):
    folder, scenario = made
    _, *command = shlex.split(judge_file(scenario, swapped(folder, tmp_path / "mine.xlsx", 2)).mend)
    assert main([*command, "--out", str(tmp_path / "results"), "--workers", "1"]) == 0
    steps = read_steps(find_run("latest", tmp_path / "results"))
    assert (order(steps, "U1"), order(steps, "U1", 2)[0]) == (["a1", "a2", "b3"], "b1")


def test_an_edit_that_breaks_its_own_day_gets_no_such_command(made, tmp_path):
    folder, scenario = made
    verdict = judge_file(scenario, swapped(folder, tmp_path / "mine.xlsx", 2, ["a4"]))
    assert (verdict.valid, verdict.mend) == (False, None)


def test_nor_does_one_whose_own_day_breaks_a_rule_behind_the_later_days_steps(made, tmp_path):
    folder, _ = made
    scenario = load_scenario(folder / "my line", quick=True)
    scenario.db.execute("insert into fixed_links values ('a2', 'a3', 'required', [2])")
    verdict = judge_file(scenario, swapped(folder, tmp_path / "mine.xlsx", 2))
    assert (verdict.days_at_fault, verdict.mend) == ([3], None)


def test_with_no_run_to_tell_the_edit_by_every_day_before_the_first_fault_is_locked(tmp_path):
    command = mending_command("north", datetime.date(2026, 3, 2), tmp_path / "a.csv", [], [3, 5])
    assert command.endswith("--lock 2026-03-02,2026-03-03")


def sheet(tmp_path, *rows, header="departure"):
    columns = f"unit_id,unit_type,sequence,activity,trip_id,origin,destination,{header},next_unit_id"
    (tmp_path / "plan.csv").write_text("\n".join([columns, *rows]))
    return read_steps(tmp_path / "plan.csv")


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["1,trip,x,A,B,06:00", "2,trip,z,A,B,24:30", "9,trip,y,B,A,08:00"], ["x", "y", "z"]),
        (["1,trip,x,A,B,00:10", "2,empty,,D,A,23:50 the day before"], ["empty", "x"]),
        (["1,service,,A,A,20:00", "1,trip,x,A,A,23:00"], ["x", "service"]),
        (["1,trip,x,A,B,06:00", ",empty,,B,A,", "2,trip,y,A,B,09:00"], ["x", "empty", "y"]),
        (["1,trip,x,A,B,06:00", "2,empty,,B,A,05:00", "3,trip,y,A,B,soon"], ["x", "empty", "y"]),
    ],
    ids=["put between", "before midnight", "service last", "a new row", "stale times"],
)
def test_the_order_of_a_unit_s_day(tmp_path, rows, expected):
    assert order(sheet(tmp_path, *(f"U,E,{row}," for row in rows)), "U") == expected


def test_a_bare_plan_is_taken_as_it_is(tmp_path):
    steps = sheet(tmp_path, "U,E,1,trip,y,B,A,08:00,", "U,E,1,trip,x,A,B,06:00,", header="arrival")
    assert [step["sequence"] for step in steps] == [1, 1]


def test_with_no_fleet_a_unit_keeps_the_type_in_its_name_and_goes_on_as_its_last_step_says(tmp_path):
    steps = sheet(tmp_path, "E-1,F,1,trip,x,A,B,06:00,E-2", "E-1,E,1,trip,y,B,A,08:00,E-3")
    assert {(step["unit_type"], step["next_unit_id"]) for step in steps} == {("E", "E-3")}
