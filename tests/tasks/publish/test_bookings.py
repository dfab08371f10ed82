"""A published day with bookings, and the night after it. U1 works `down` to B and U2 `up` to A. U3 stands at A."""

from datetime import datetime
from unittest.mock import patch

import pandas as pd
import pytest

import unitplan
from support.nights import line, night
from support.published import publish_plan
from unitplan.tasks.common.steps import Step
from unitplan.tasks.publish.marts import open_results
from unitplan.tasks.publish.result import Run
from unitplan.tasks.publish.summary import summary_rows

BOOKINGS = """
    booking_id,location,starts,ends,unit_id,service,required,km_left
    works,A,2026-03-02 09:00,2026-03-04 15:00,,exam,no,4000
    early,B,2026-03-03 01:00,2026-03-03 02:00,,,yes,
    slot,A,2026-03-03 08:00,2026-03-03 12:00,,exam,no,
    missed,B,2026-03-02 20:00,2026-03-03 04:00,,exam,no,
    """
FIRST = ["U1 down early B>A", "U2 up slot", "U3 works"]


def publish(scenario, out, lines, **facts):
    places = {"down": "AB", "up": "BA", "B>A": "BA", "A>B": "AB", "works": "AA", "early": "BB", "slot": "AA"}
    steps = []
    for unit, *words in map(str.split, lines):
        for place, word in enumerate(words, 1):
            activity = "trip" if word in ("down", "up") else "empty" if ">" in word else "booking"
            trip, booking = (word if activity == kind else None for kind in ("trip", "booking"))
            steps.append(Step(unit, "E", place, activity, trip, *places[word], booking_id=booking).record())
    with patch("unitplan.tasks.publish.record.write_report"):
        return publish_plan(scenario, pd.DataFrame(steps, dtype=object), out, **facts)


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    home = tmp_path_factory.mktemp("booked")
    folder = line(home / "line", bookings=BOOKINGS, empty_runs="origin,destination,minutes\nB,A,30\nA,B,30\n")
    return folder, home / "out", publish(night(folder, home / "out", 2)[1], home / "out", FIRST)


def test_the_views_and_the_summary_show_who_keeps_each(first):
    _, out, run = first
    with open_results(out, "bookings services_done empty_runs stands fleet_by_type", only=run.name) as db:
        assert db.execute("select booking_id, unit_id, starts_at from bookings order by starts_at").fetchall() == [
            ("works", "U3", datetime(2026, 3, 2, 9)),
            ("missed", None, datetime(2026, 3, 2, 20)),
            ("early", "U1", datetime(2026, 3, 3, 1)),
            ("slot", "U2", datetime(2026, 3, 3, 8)),
        ]
        done = db.execute("select booking_id, km_since, days_since from services_done order by 1").fetchall()
        assert done == [("slot", 260, 3), ("works", 300, 4)]
        assert db.execute("select after_trip, after_booking from empty_runs").fetchall() == [(None, "early")]
        before = "select after_trip, before_trip, length_s from stands where before_booking = 'early'"
        assert db.execute(before).fetchall() == [("down", None, 1800)]
        assert db.execute("select units from fleet_by_type").fetchall() == [(2,)]
    rows = dict(summary_rows(Run.open(run)))
    assert (rows["Units"][:9], rows["Bookings"]) == ("2 (2 × E)", "3 kept; 1 other not taken")


def test_the_next_night_keeps_a_unit_on_its_booking_and_plans_one_that_is_to_come_afresh(first):
    folder, out, run = first
    _, scenario = night(folder, out, 3, after=str(run))

    def rows(query):
        return scenario.db.execute(f"{query} order by 1").fetchall()

    # U1 has left `early` behind, and nobody took `missed`.
    assert rows("select booking_id, unit_id, required, km_left from bookings") == [
        ("slot", None, False, 0),
        ("works", "U3", True, 0),
    ]
    assert rows("select unit_id, location, ready_s from fleet") == [
        ("U1", "A", 2 * 3600 + 50 * 60),
        ("U2", "A", -20 * 60),
        ("U3", "A", None),
    ]
    assert rows("select unit_id, km_since, days_since from last_services")[1:] == [("U2", 260, 3), ("U3", 0, 0)]


@pytest.mark.slow
def test_a_chained_run_is_checked_on_its_own_terms_and_hands_the_booking_on(first):
    folder, out, run = first
    lines = ["U1 down", "U2 slot A>B up", "U3 works"]
    second = publish(night(folder, out, 3, after=str(run))[1], out, lines, after_run_id=run.name)
    assert unitplan.check(folder, second).faults == []
    for day, held in ((3, [("slot", None), ("works", "U3")]), (4, [("works", "U3")])):
        db = night(folder, out, day, after=str(second))[1].db
        assert db.execute("select booking_id, unit_id from bookings order by 1").fetchall() == held


@pytest.mark.slow
@pytest.mark.parametrize(
    ("slots", "units"),
    [
        ("a,B,2026-03-04 09:00,2026-03-04 12:00,,exam,no", ["U2", "U3"]),
        ("a,B,2026-03-05 00:00,2026-03-05 12:00,,exam,no", ["U1", "U2", "U3"]),  # too late
        ("a,B,2026-03-04 09:00,2026-03-04 12:00,U2,exam,yes", ["U1", "U3"]),
    ],
)
def test_the_backlog_counts_slots_on_offer(tmp_path, slots, units):
    """Each unit can work two more days, and the depot takes none at night. No `wash` is due within a week."""
    folder = line(
        tmp_path / "line",
        services="service,locations,every_days,units_per_night\nexam,B,7,0\nwash,B,9,0",
        last_services="unit_id,service,days_since\nU1,exam,4\nU2,exam,4\nU3,exam,4",
        bookings=f"booking_id,location,starts,ends,unit_id,service,required\n{slots}",
    )
    run = publish(night(folder, tmp_path / "out", 2)[1], tmp_path / "out", ["U1 down", "U2 up"])
    assert Run.open(run).metrics["backlog_units"] == {"exam": units}
