import openpyxl
import pandas as pd
import pytest

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.plan import PLAN_COLUMNS, read_plan, read_steps

STEPS = [["1", "E4", 1, "empty", None, "Yard", "Alder"], ["1", "E4", 2, "trip", "007", "Alder", "Birch"]]
HEADER = ",".join(PLAN_COLUMNS)


def steps(path):
    plan = read_plan(path)
    assert list(plan.columns) == PLAN_COLUMNS
    return plan.astype(object).where(plan.notna(), None).values.tolist()


def test_a_runs_folder(tmp_path):
    pd.DataFrame(STEPS, columns=PLAN_COLUMNS).assign(departure_s=-60).to_parquet(tmp_path / "diagrams.parquet")
    assert steps(tmp_path) == STEPS


def test_a_planners_own_table(tmp_path):
    text = "My plan\nUnit;Type;Seq;Activity;Train;From;To\n1;E4;1,0;ECS;;Yard;Alder\n1;E4;2;Trip;007;Alder;Birch\n"
    (tmp_path / "mine.txt").write_text(text, encoding="utf-16")
    assert steps(tmp_path / "mine.txt") == STEPS


def test_the_diagrams_sheet_of_a_workbook_keeps_its_apostrophes(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(PLAN_COLUMNS)
    sheet = book.create_sheet("Diagrams")
    for row in (PLAN_COLUMNS, *STEPS, [1, "E4", 3, "trip", "'=1", "Birch", "Alder"]):
        sheet.append(row)
    book.save(tmp_path / "plan.xlsx")
    assert steps(tmp_path / "plan.xlsx") == [*STEPS, ["1", "E4", 3, "trip", "'=1", "Birch", "Alder"]]


def test_csv_loses_only_the_apostrophe_that_protects(tmp_path):
    ids = {"'=1+1": "=1+1", "'-5": "-5", "'@a": "@a", "''s-Hertogenbosch": "'s-Hertogenbosch", "'t Harde": "'t Harde"}
    (tmp_path / "diagrams.csv").write_text("\n".join([HEADER, *(f"U,E4,1,trip,{each},A,B" for each in ids)]))
    assert list(read_plan(tmp_path).trip_id) == list(ids.values())


def test_every_unreadable_step_is_named(tmp_path):
    (tmp_path / "plan.csv").write_text(f"{HEADER}\n,E4,1,trip,T1,A,B\nU,E4,two,trip,T2,B,A\n")
    with pytest.raises(
        InputError, match=r"(?s)row 2, column unit_id: the cell is blank.*row 3, column sequence: 'two'"
    ):
        read_plan(tmp_path / "plan.csv")


def test_no_plan(tmp_path):
    with pytest.raises(InputError, match="not a run's folder"):
        read_plan(tmp_path)
    with pytest.raises(InputError, match="There is no plan"):
        read_plan(tmp_path / "plan.csv")


def test_a_further_column_is_given_only_where_it_says_something(tmp_path):
    further = "day,position,departure_s,service,next_unit_id,diagram_id"
    (tmp_path / "plan.csv").write_text(
        f"{HEADER},{further}\nU,E4,1,empty,,Y,A,1,,-600,,,U\nU,E4,2,trip,T1,A,B,,2,later,,,U\n"
    )
    plan = read_plan(tmp_path / "plan.csv")
    assert list(plan.columns) == [*PLAN_COLUMNS, "position", "departure_s"]
    assert (plan.departure_s[0], plan.position[1]) == (-600, 2)


def test_times_are_read_as_the_scenario_asks(tmp_path):
    file = tmp_path / "plan.csv"
    file.write_text(f"{HEADER},departure_s\nU,E4,1,empty,,Y,A,600\nU,E4,2,trip,T1,A,B,1800\n")
    assert [step["departure_s"] for step in read_steps(file, times=True)] == [600, None]
    file.write_text(f"{HEADER},departure_s\nU,E4,1,empty,,Y,A,soon\n")
    assert list(read_steps(file, times=False)[0]) == PLAN_COLUMNS
    with pytest.raises(InputError, match="row 2, column departure_s: 'soon'"):
        read_steps(file)
