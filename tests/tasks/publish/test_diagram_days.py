from datetime import date
from unittest.mock import patch

import pandas as pd
import pytest

from support.markup import paragraph, table
from support.published import publish_plan
from support.report_runs import UNIT_TYPES, once, week_run
from support.scenarios import write_scenario
from support.tiny_period import steps_of
from unitplan.tasks.publish.marts import open_results
from unitplan.tasks.publish.period_days import Days
from unitplan.tasks.publish.result import Run
from unitplan.tasks.publish.summary import summary_rows
from unitplan.tasks.scenario import load_scenario

MONDAY, WEDNESDAY = date(2026, 2, 2), date(2026, 2, 4)


@pytest.mark.parametrize(
    ("period", "days", "words"),
    [
        (Days(MONDAY, 7), [1, 2, 3, 4, 5], "Mon–Fri"),
        (Days(WEDNESDAY, 7), [1, 2, 3, 6, 7], "Mon–Fri"),
        (Days(MONDAY, 7), [1, 3, 6, 7], "Mon, Wed, Sat–Sun"),
        (Days(MONDAY, 14), [6, 13], "Sat"),
        (Days(MONDAY, 14), [6], "7 Feb"),
        (Days(MONDAY, 21), [*range(1, 6), *range(8, 13), *range(16, 20)], "Mon–Fri except 16 Feb"),
        (Days(None, 4), [1, 2, 4], "days 1–2, 4"),
    ],
)
def test_days_in_words(period, days, words):
    assert period.words(days) == words


def test_the_summary_and_the_report_count_the_diagrams_by_their_days(tmp_path_factory):
    run = once(week_run, tmp_path_factory)
    assert dict(summary_rows(Run.open(run)))["Diagrams"] == "3: 1 on Mon–Fri; 1 on Sat; 1 on Sun"
    page = (run / "report.html").read_text("utf-8")
    assert paragraph(page, "diagram-count") == "It has 3 diagrams: 1 on Mon–Fri; 1 on Sat; 1 on Sun."
    first = table(page, "diagram-days")[0]
    assert first[:3] + first[4:] == ["U1/1", "E3", "Mon–Fri", *["U1"] * 5, "", "", "100"]


def test_twins_are_two_diagrams_and_so_is_an_id_whose_work_was_edited_on_one_day(tmp_path):
    trips = "trip_id,origin,destination,departure,arrival\nout,A,B,07:00,08:00\nback,B,A,09:00,10:00\nx,A,A,11:00,12:00"
    toml = "date = 2026-02-02\n[period]\ndays = 3"
    scenario = load_scenario(write_scenario(tmp_path / "s", unit_types=UNIT_TYPES, trips=trips, toml=toml), quick=True)
    lines = ("U1 E3 out back x / out back x / out back", "U2 E3 out back / out back / out back x")
    plan = pd.DataFrame(steps_of(*lines, "U3 E3 out back / out back / out back"), dtype=object)
    named = plan.assign(diagram_id=plan.unit_id.str.replace("U", "D"))
    with patch("unitplan.tasks.publish.record.write_report"):
        runs = [publish_plan(scenario, each, tmp_path / "results").name for each in (plan, named)]
    query = "select diagram_id, days, unit_ids from diagram_days where run_id = ? order by all"
    with open_results(tmp_path / "results", query) as db:
        assert db.execute(query, runs[:1]).fetchall() == [
            ("U1/1", [1, 2, 3], ["U1", "U1", "U2"]),
            ("U2/1", [1, 2, 3], ["U2", "U2", "U1"]),
            ("U3/1", [1, 2, 3], ["U3", "U3", "U3"]),
        ]
        assert [row[:2] for row in db.execute(query, runs[1:]).fetchall()] == [
            *(("D1", [1, 2]), ("D1", [3]), ("D2", [1, 2]), ("D2", [3]), ("D3", [1, 2, 3]))
        ]
