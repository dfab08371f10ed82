"""The analysts' views, on the hand-written plan of support.runs."""

import re
from datetime import date, datetime

import pytest

from support.runs import checked, publish_run
from support.shared import ROOT
from unitplan.tasks.common.formats import FURTHER_COLUMNS
from unitplan.tasks.publish.marts import VIEWS, definitions, open_results

QUESTIONS = re.findall(r"### \d+\. .*?```sql\n(.*?)```", (ROOT / "docs" / "analysts.md").read_text(), re.DOTALL)


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """Monday, planned twice and then as a what-if, and Tuesday. The folder's name is as awkward as a name can be."""
    folder = tmp_path_factory.mktemp("marts")
    scenario, out = checked(folder / "north"), folder / "date=it's [new]"
    publish_run(scenario, out)
    publish_run(scenario, out, date=date(2026, 3, 3))
    publish_run(scenario, out)
    publish_run(scenario, out, what_if={"demand_scale": 1.1})
    return out


@pytest.fixture(scope="module")
def db(out):
    return open_results(out)


def monday(db, columns, view, rest=""):
    current = "run_id = (select run_id from latest_runs where date = '2026-03-02')"
    return db.execute(f"select {columns} from {view} where {current} {rest}").fetchall()


@pytest.mark.parametrize("view", VIEWS)
def test_a_view_is_commented_and_can_be_made_with_only_what_it_needs(out, db, view):
    assert db.execute("select comment from duckdb_views() where view_name = ?", [view]).fetchone()[0]
    query = f"select count(distinct run_id) from {view}"
    assert open_results(out, query).execute(query).fetchall() == [(2 if view == "latest_runs" else 4,)]


def test_no_view_uses_if_which_the_oldest_client_cannot_read_back(out):
    texts = [definitions(out), *(file.read_text() for file in (ROOT / "sql" / "formats").iterdir())]
    assert not re.findall(r"\bif\(.*", "\n".join([*texts, str(FURTHER_COLUMNS)]))


def test_a_what_if_never_becomes_a_day_s_current_plan(db):
    runs = [run_id for (run_id,) in db.execute("select run_id from runs order by published_at").fetchall()]
    assert db.execute("select run_id from latest_runs order by date").fetchall() == [(runs[2],), (runs[1],)]


def test_a_time_past_midnight_is_a_timestamp_of_the_next_day(db):
    times = [(datetime(2026, 3, 2, 23, 30), datetime(2026, 3, 3, 0, 30))]
    for view in ("diagrams", "formations", "seat_load"):
        assert monday(db, "departure, arrival", view, "and trip_id = 't4'") == times


def test_empty_runs_are_the_ones_that_the_score_counts(db):
    assert monday(db, "origin, destination, after_trip, before_trip, units", "empty_runs") == [
        ("A", "B", "t2", "t4", 1)
    ]


def test_utilisation_is_time_on_trips_over_the_unit_s_day(db):
    columns = "unit_id, trips, service_km, empty_km, service_hours, span_hours, utilisation"
    assert monday(db, columns, "unit_utilisation", "order by 1") == [
        ("E-1", 3, 150, 50, 3, 18.5, 3 / 18.5),
        ("E-2", 2, 100, 0, 2, 3, 2 / 3),
    ]


def test_the_fleet_lists_unused_types_too(db):
    assert monday(db, "unit_type, units, spare", "fleet_by_type", "order by 1") == [("E", 2, 3), ("F", 0, None)]


def test_stabling_counts_units_on_the_hour_and_the_peak_within_it(db):
    rows = monday(db, "hour, units, most_cars", "stabling_by_hour", "and location = 'A'")
    at_a = {hour: (units, most_cars) for hour, units, most_cars in rows}
    assert sorted(at_a) == list(range(26))
    assert at_a[0] == at_a[5] == (2, 8)  # both start here
    assert at_a[6] == (0, 0)  # they leave at 06:00
    assert at_a[8] == (0, 4)  # one calls from 08:30 to 08:35
    assert at_a[25] == (2, 8)  # both end here


def test_seat_load_sets_demand_against_the_whole_formation(db):
    assert monday(db, "seats, spare_seats, load_factor", "seat_load", "and trip_id = 't1'") == [(400, 100, 0.75)]


def test_the_manual_asks_ten_questions():
    assert len(QUESTIONS) == 10


@pytest.mark.parametrize("number", range(1, 11))
def test_each_question_in_the_manual_has_an_answer(db, number):
    assert db.execute(QUESTIONS[number - 1]).fetchall()
