"""Trips by day, the period, and the variants of a trip that differs between days."""

import datetime
from importlib.resources import files

import pytest

from support.tables import column, load, refusal, scenario_in
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.tables.cells import Unreadable
from unitplan.tasks.ingest.tables.weekdays import read_weekdays
from unitplan.tasks.scenario import Overrides, PeriodOverride

TRIPS = """\
trip_id,train_number,origin,destination,departure,arrival,days,next_trips
out,1A01,A,B,07:00,08:00,,back|late
back,1A02,B,A,08:05,09:00,Mon-Fri,
late,1A02,B,A,08:30,09:30,Sat|Sun,
"""
FROM_FRIDAY = "date = 2026-03-06\n[period]\ndays = 4"


def trips(scenario, *names):
    return {trip: rest for trip, *rest in scenario.db.table("trips").select("trip_id", *names).fetchall()}


@pytest.mark.parametrize(
    ("days", "spellings"),
    [
        ([1, 2, 3, 4, 5], ["Mon-Fri", "mon \u2013 fri", "Monday to Friday", "Mo-Fr", "weekdays", "1111100"]),
        ([1, 2, 3, 4, 5], ["M-F", "Mon thru Fri", "Mon..Fri", "MTWThF", "MTWTF--", "YYYYYNN", "not Sat or Sun"]),
        ([1, 3, 5], ["MWF", "M, W, F", "Mon/Weds/Fri only", "Mon-Fri (except Tue, Thurs)"]),
        ([6, 7], ["Sat|Sun", "Sun, Sat", "SAT & SUN", ["Sat", "Sun"], "Weekend", "Saturdays and Sundays"]),
        ([1, 5, 6, 7], ["Fri-Mon", "Mon|Fri-Sun"]),
        ([2, 4], ["Tues./Thurs."]),
    ],
)
def test_days_as_people_write_them(days, spellings):
    assert [read_weekdays(text) for text in spellings] == [days] * len(spellings)


@pytest.mark.parametrize("text", ["5", "S", "SX", "Mon-", "Mon-Wed-Fri", "|", "0000000", "MF", "T-F", "not"])
def test_what_is_not_days(text):
    with pytest.raises(Unreadable, match="If the column means something else, rename it"):
        read_weekdays(text)


def test_a_trip_has_the_periods_days_and_one_with_none_is_left_out(tmp_path):
    scenario_in(tmp_path, trips=TRIPS, toml=FROM_FRIDAY)
    assert trips(load(tmp_path), "days", "next_trips") == {
        "out": [[1, 2, 3, 4], ["back", "late"]],
        "back": [[1, 4], []],
        "late": [[2, 3], []],
    }
    friday = load(tmp_path, period=PeriodOverride(days=1))
    assert trips(friday, "days", "next_trips") == {"out": [[1], ["back"]], "back": [[1], []]}
    assert column(friday, "rules", "is_timed") == [False]


def test_a_rule_for_some_days_makes_a_variant(tmp_path):
    rules = "train_number,days,demand,reverses\n1A01,Sat|Sun,300,\n1A02,Mon,,yes\n1A02,Sun,0,\n"
    plan = "unit_id,unit_type,day,sequence,activity,trip_id,origin,destination\n"
    plan += "U,E4,1,1,trip,out,A,B\nU,E4,2,1,trip,out,A,B\n"
    scenario = load(scenario_in(tmp_path, trips=TRIPS, trip_rules=rules, operator_plan=plan, toml=FROM_FRIDAY))
    assert trips(scenario, "train_id", "days", "demand", "reverses", "next_trips") == {
        "out": ["out", [1, 4], 0, False, ["back", "back@2026-03-09"]],
        "out@2026-03-07": ["out", [2, 3], 300, False, ["late"]],
        "back": ["back", [1], 0, False, []],
        "back@2026-03-09": ["back", [4], 0, True, []],
        "late": ["late", [2, 3], 0, False, []],  # Sunday's rule changes nothing
    }
    assert column(scenario, "operator_plan", "trip_id") == ["out", "out@2026-03-07"]
    assert scenario.warnings == []
    cancelled = load(tmp_path, overrides=Overrides(cancel=("back@2026-03-09",)))
    assert trips(cancelled, "next_trips")["out"] == [["back"]]
    assert "'3000' leaves trip 1A01 (id out) no valid formation" in refusal(
        tmp_path, overrides=Overrides(demand_scale=10)
    )


@pytest.mark.slow
def test_days_need_a_date_and_some_trip_must_run(tmp_path):
    scenario_in(tmp_path, trips=TRIPS.replace(",,back|late", ",Mon,").replace("Sat|Sun", "Sat"))
    (fault,) = refusal(tmp_path).splitlines()[1:]
    assert "row 2, column days: 'Mon' needs a date" in fault
    assert "no trip runs on the days planned, from 2026-03-08" in refusal(tmp_path, date=datetime.date(2026, 3, 8))


@pytest.mark.slow
def test_the_limits_of_a_period(tmp_path):
    scenario_in(tmp_path, trips=TRIPS.replace("09:30", "51:01"), toml=FROM_FRIDAY)
    assert "row 4, column arrival: '51:01' is more than 44 hours after" in refusal(tmp_path)
    assert "days in a period: 93, where the most is 92" in refusal(tmp_path, period=PeriodOverride(days=93))
    with pytest.raises(InputError, match="number of days must be a whole number of at least 1"):
        PeriodOverride(days=0)
    scenario_in(tmp_path, toml="[period]\ncyclic = 3\n[rules]\nwhen_short = 'go'")
    message = refusal(tmp_path)
    assert "[period] cyclic must be true or false" in message
    assert "when_short = 'go' must be one of stop, shorten, cancel" in message


@pytest.mark.slow
def test_the_example_week():
    scenario = load(str(files("unitplan.data") / "harbour-week"))
    counts = "select count(*) from (select unnest(days) as day from trips) group by day order by day"
    assert [count for (count,) in scenario.db.execute(counts).fetchall()] == [40] * 5 + [22, 18]
    assert (len(scenario.db.table("fleet")), scenario.warnings) == (10, [])
