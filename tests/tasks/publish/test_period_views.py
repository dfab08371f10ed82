"""The views on support.three_days, in a folder that also holds a run of format 1."""

import shutil
from datetime import date, datetime
from pathlib import Path

import duckdb
import pytest

import unitplan
from support.damage import empty
from support.three_days import PLAN, loaded, publish_days
from unitplan.tasks.ingest.overrides import Overrides
from unitplan.tasks.ingest.period import PeriodOverride
from unitplan.tasks.publish.database import NAME, refresh_database
from unitplan.tasks.publish.marts import FURTHER_VIEWS, VIEWS, open_results
from unitplan.tasks.scenario import load_scenario

MON, TUE, WED, THU = (date(2026, 3, day) for day in range(2, 6))


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """One from Monday, one from Tuesday, and a what-if from Tuesday."""
    folder = tmp_path_factory.mktemp("period")
    out = shutil.copytree(Path(__file__).with_name("format_1"), folder / "results")
    scenario, without_extra = loaded(folder / "vale"), loaded(folder / "vale", overrides=Overrides(cancel=("extra",)))
    return [
        publish_days(scenario, out),
        publish_days(scenario, out, date=TUE),
        publish_days(without_extra, out, what_if={"cancel": ["extra"]}, date=TUE),
    ]


@pytest.fixture(scope="module")
def db(runs):
    with duckdb.connect(runs[0].parents[1] / NAME, read_only=True) as db:
        yield db


@pytest.fixture(scope="module")
def first(runs):
    db = open_results(runs[0].parents[1], only=runs[0].name)
    return lambda query: db.execute(query).fetchall()


def at(day, hour, minute=0):
    return datetime(2026, 3, day, hour, minute)


def test_each_step_has_its_own_day_s_date_and_times(first):
    assert first("select date, departure, arrival, position from diagrams where trip_id = 'late' order by 1") == [
        (MON, at(2, 23, 30), at(3, 0, 30), 1),
        (TUE, at(3, 23, 30), at(4, 0, 30), 1),
    ]
    assert first("select units_from_front from formations where trip_id = 'out' order by date") == [
        ("1|2",),
        ("2|1",),
        ("1",),
    ]


def test_a_day_s_figures_add_up_to_the_run_s(first):
    # A day of both units costs 200, 210 km and a decoupling at 20.
    assert first("select date, trips, units, empty_runs, cost, cancelled, crowding from run_days order by 1") == [
        (MON, 3, 2, 2, 430, 0, 50 * 60),
        (TUE, 4, 2, 2, 430, 1, 130 * 60),
        (WED, 2, 1, 0, 200, 0, 100 * 60),
    ]
    assert first("select empty_runs, cost, cancelled, crowding, last_date from runs") == [(4, 1060, 1, 280 * 60, WED)]
    assert first("select units, available from fleet_by_type order by date") == [(2, 2), (2, 2), (1, 2)]


def test_both_runs_of_a_visit_to_a_yard_are_timed(first):
    assert first("select departure, after_trip, before_trip, yard from empty_runs where day = 2 order by 1") == [
        (at(3, 8), "out", "late", "Y"),
        (at(3, 22), "out", "late", "Y"),
    ]
    assert first("select kind, arrival, departure from stands where location = 'Y' order by arrival") == [
        ("yard", at(2, 8, 10), at(2, 22)),
        ("yard", at(3, 8, 10), at(3, 22)),
        ("parked", None, None),
    ]


def test_a_forced_shunt_is_listed(first):
    assert first("select date, location, train_number, reason, unit_ids, in_the_way from shunts") == [
        (MON, "B", "1A01", "parting", "1", "2")
    ]


def test_nights_and_hours_count_idle_and_stopped_units(first):
    assert first("select location, units, idle_units from night_counts where day = 3 order by 1") == [
        ("A", 2, 1),
        ("B", 0, 0),
        ("Y", 1, 1),
    ]
    hours = dict(first("select hour_start, units from stabling_by_hour where location = 'A'"))
    assert len(hours) == first("select count(*) from stabling_by_hour where location = 'A'")[0][0] == 72
    assert [hours[each] for each in (at(2, 0), at(3, 0), at(3, 1), at(3, 7), at(4, 7))] == [2, 1, 2, 0, 1]


def test_services_done_and_next_due(first):
    assert first("select date, unit_id, km_since, arrival, departure from services_done order by 1") == [
        (MON, "1", 900, at(2, 8, 40), at(3, 6)),
        (TUE, "2", 220, at(4, 0, 30), None),
    ]
    assert first("select unit_id, km_left, due_date, planned_date from services_due where day = 1 order by 1")[:2] == [
        ("1", 1000, date(2026, 3, 9), None),
        ("2", 890, date(2026, 3, 8), TUE),
    ]
    assert first("select span_hours from unit_utilisation where unit_id = '1'") == [(8 / 3,)] * 3


def test_a_trip_cancelled_for_want_of_units_is_told_from_one_that_a_what_if_took_out(first, db, runs):
    assert first("select date, train_number, status, seats_short from short_trains order by departure") == [
        (MON, "1A06", "short", 50),
        (TUE, "1A04", "cancelled", 80),
        (TUE, "1A06", "short", 50),
        (WED, "1A01", "short", 100),
    ]
    query = "select train_number, status from short_trains where run_id = ? and status != 'short'"
    assert db.execute(query, [runs[2].name]).fetchall() == [("1A04", "withdrawn")]


def test_each_day_has_one_current_plan(db, runs):
    assert db.execute("select date, run_id, day from latest_runs where scenario = 'vale' order by 1").fetchall() == [
        (MON, runs[0].name, 1),
        (TUE, runs[1].name, 1),
        (WED, runs[1].name, 2),
        (THU, runs[1].name, 3),
    ]


@pytest.mark.parametrize("view", [*VIEWS[3:-2], *FURTHER_VIEWS])
def test_a_query_that_picks_current_plans_by_run_id_counts_no_day_twice(db, view):
    plans = f"select count(distinct run_id) from {view} semi join latest_runs using (run_id) group by scenario, date"
    assert set(db.execute(plans).fetchall()) == {(1,)}


def test_a_run_that_is_asked_for_by_name_has_all_its_days(runs):
    query = "select distinct day from formations where run_id = ?"
    assert sorted(unitplan.query(query, runs[0].name, out=runs[0].parents[1]).day) == [1, 2, 3]


def test_a_run_of_format_1_has_stands_and_nights_too(db):
    def old(query):
        return db.execute(query.replace("OLD", "scenario = 'north'")).fetchall()

    assert old("select kind, count(*) from stands where OLD group by 1 order by 1") == [("night", 4), ("turn", 4)]
    assert old("select location, units from night_counts where OLD order by 1") == [("A", 2), ("B", 0)]
    assert old("select distinct day, diagram_id = unit_id from diagrams where OLD") == [(1, True)]


@pytest.mark.slow
def test_a_question_about_one_run_opens_no_other_of_either_format(runs, tmp_path):
    out = shutil.copytree(runs[0].parents[1], tmp_path / "results")
    refresh_database(out)
    for file in out.glob("runs/*/**/*.parquet"):
        if runs[1].name not in file.parts:
            empty(file)
    with duckdb.connect(out / NAME, read_only=True) as db:
        for view in {*VIEWS, *FURTHER_VIEWS} - {"latest_runs", "convergence", "data_checks"}:
            assert db.execute(f"from {view} where run_id = ?", [runs[1].name]).fetchall(), view


@pytest.mark.slow
def test_a_cyclic_day_s_first_hours_follow_from_its_last(tmp_path):
    folder = tmp_path / "vale"
    loaded(folder)
    for table in ("fleet", "services", "last_services"):
        (folder / f"{table}.csv").unlink()
    scenario = load_scenario(folder, quick=True, period=PeriodOverride(1, True))
    plan = [line.replace(" E ", f">{line[0]} E ").split("/")[0].replace("exam:A", "") for line in PLAN]
    publish_days(scenario, tmp_path / "results", plan)
    hours = unitplan.query("from stabling_by_hour where location = 'A' order by hour", out=tmp_path / "results")
    assert list(hours.units) == [1] + [2] * 5 + [0] * 3 + [1] * 15  # the late train is not in until 00:30
