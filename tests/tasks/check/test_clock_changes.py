"""Stands over a change of the clocks, in real minutes."""

import pandas as pd
import pytest

from support.feeds import gtfs
from support.scenarios import write_scenario
from support.tiny_period import steps_of
from unitplan.tasks.check.judge import judge
from unitplan.tasks.scenario import load_scenario


def test_a_stand_that_only_its_written_times_allow_gets_a_warning(tmp_path):
    folder = write_scenario(
        tmp_path,
        "date = 2026-03-28\n[period]\ndays = 2\n[rules]\nmin_turnaround = 5\nmax_wait = 90",
        trips="trip_id,origin,destination,departure,arrival,days\n"
        "a,A,B,23:00,24:20,Sat\nb,B,A,00:40,00:58,Sun\nc,A,B,02:01,03:00,Sun\n",
        unit_types="unit_type,cars,seats\nE,3,200\n",
    )
    db = load_scenario(folder, quick=True).db
    plan = pd.DataFrame(steps_of("U1 E a / b c"), dtype=object)
    assert judge(db, plan).warnings == []

    def warning(*change):
        db.execute("delete from period_clock_changes")
        db.execute("insert into period_clock_changes (shift_s, first_day, from_s) values (?, ?, ?)", change)
        (only,) = judge(db, plan).warnings
        return only

    assert warning(-3600, 2, None) == (
        "The clocks go forward while unit U1 stands at B, from 24:20 on day 1 to 00:40 on day 2. "
        "So it really leaves 40 min before the arrival."
    )
    assert warning(-3600, None, 26 * 3600).endswith("That is really 3 min, but it takes 5 min.")
    assert warning(3600, None, 26 * 3600).endswith("That is really 123 min, but max_wait allows 90 min.")


@pytest.mark.slow
def test_a_feed_s_time_zone_gives_the_change(tmp_path):
    toml = "date = 2026-03-28\n[period]\ndays = 2\n[timetable]\nfile = 'gtfs.zip'"
    folder = write_scenario(tmp_path, toml, unit_types="unit_type,cars,seats\nE,3,200\n")
    gtfs(
        folder,
        {"a": "A 23:00, B 24:20", "b": "B 00:40, A 00:58"},
        agency="agency_id,agency_name,agency_timezone\nNR,North Rail,Europe/London\n",
        calendar=None,
        calendar_dates="service_id,date,exception_type\nweek,20260328,1\nweek,20260329,1\n",
    )
    [warning] = judge(load_scenario(folder, quick=True).db, steps_of("U1 E b a / b a")).warnings
    assert warning.startswith("The clocks go forward while unit U1 stands at Béal (B), from 24:20 on day 1")
