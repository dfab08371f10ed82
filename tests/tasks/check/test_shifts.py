"""Rule 13 on the tiny day, where OUT reaches B at 08:00, BACK leaves at 08:10, and turning round takes 5 minutes."""

import pytest

from support.feeds import gtfs
from support.scenarios import write_scenario
from support.tiny_period import TWO_DAYS, steps_of, tiny_period
from unitplan.tasks.check.judge import judge
from unitplan.tasks.scenario import Overrides, load_scenario

FREE = "update trips set max_earlier = 3, max_later = 4;"
THROUGH = "update trips set next_trips = ['BACK'] where trip_id = 'OUT';"


def test_the_rules_hold_at_the_moved_times_and_a_trip_counts_once():
    tight = TWO_DAYS + FREE + "update locations set min_turnaround_s = 900;"
    verdict = judge(*tiny_period(tight, "U1 E3 OUT~-3 BACK~2 / OUT~-3 BACK~2"))
    assert (verdict.faults, verdict.figures()) == ([], {"moved_trips": 2, "moved_minutes": 5})


def test_where_no_trip_may_move_a_shift_is_a_fault_and_there_is_no_figure():
    verdict = judge(*tiny_period("", "U1 E3 OUT~1 BACK"))
    assert verdict.faults == [
        "Shift: trip OUT, the 07:00 from Alpha (A), is moved 1 min later, but its max_later is 0."
    ]
    assert "moved_trips" not in verdict.as_json()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "plan", "fault"),
    [
        ("", ["U1 E3 OUT~-4 BACK"], "is moved 4 min earlier, but its max_earlier is 3"),
        ("", ["U1 E3 OUT~4 BACK~-2"], "That gives 4 min, but it takes 5 min"),
        ("", ["U1 E3 OUT~1 BACK", "U2 E3 OUT BACK"], "has units that differ on its shift_minutes: 0, 1"),
        (TWO_DAYS, ["U1 E3 OUT~1 BACK / OUT BACK"], "on day 2, is not moved, but on day 1 it is moved 1 min later"),
        (THROUGH, ["U1 E3 OUT~1 BACK"], "but trip BACK, which it runs through to, is not moved"),
        ("", ["U1 E3 OUT BACK~2000000000"], "but its max_later is 4"),
    ],
    ids=["too far", "too tight", "units", "days", "legs", "absurd"],
)
def test_faults(change, plan, fault):
    [found] = judge(*tiny_period(FREE + change, *plan)).faults
    assert fault in found


@pytest.mark.slow
def test_a_shift_that_breaks_a_headway_or_shortens_a_timed_transfer_gets_a_warning(tmp_path):
    toml = "date = 2026-03-02\n[timetable]\nfile = 'gtfs.zip'"
    folder = write_scenario(tmp_path, toml, unit_types="unit_type,cars,seats\nE,3,200\n")
    calls = {"slow": "A 07:00, B 07:10, C 07:20", "fast": "A 07:04, C 07:30", "back": "C 06:52, B 07:12, A 07:40"}
    gtfs(folder, calls, transfers="from_stop_id,to_stop_id,transfer_type\nB,B,1\n")
    db = load_scenario(folder, overrides=Overrides(max_shift=3), quick=True).db

    def warnings(slow, back=0):
        return judge(db, steps_of(f"U1 E slow~{slow}", "U2 E fast", f"U3 E back~{back}")).warnings

    assert warnings(1, back=1) == []  # three minutes are enough, and `back` goes the other way
    assert warnings(3) == [
        "Headway: trip slow, moved 3 min later, and trip fast leave Ash 1 min apart, at 07:03. The headway is 3 min. "
        "Paths are not modelled.",
        "Transfer: the feed has a timed transfer of 2 min from trip slow to trip back at Béal, at 07:13. "
        "With the shifts it is missed by 1 min.",
    ]
