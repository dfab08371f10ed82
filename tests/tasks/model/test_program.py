"""Each rule in the model: a day that just keeps it, and one where it binds."""

import pytest

from support.solving import checked_score, network_of, solve
from support.tiny_day import INTO_TRIPS, tiny_day
from unitplan.tasks.common.errors import NoPlanError

# OUT needs two units. They part at B, for BACK and for a branch trip, both ten minutes later.
DIVIDES = f"""
update trips set allowed_types = ['E3'], demand = if(trip_id = 'OUT', 400, 0), max_units = if(trip_id = 'OUT', 2, 1);
{INTO_TRIPS} values ('BRANCH', 'BRANCH', null, 'B', 'C', 29400, 33000, 30, 0, 0, ['E3'], null, 1, []);
"""
# BACK needs two units, which come from OUT and from a branch trip.
JOINS = f"""
update trips set allowed_types = ['E3'], demand = if(trip_id = 'BACK', 400, 0), max_units = if(trip_id = 'BACK', 2, 1);
{INTO_TRIPS} values ('BRANCH', 'BRANCH', null, 'C', 'B', 25200, 28800, 30, 0, 0, ['E3'], null, 1, []);
"""
THROUGH = "update trips set next_trips = ['BACK'] where trip_id = 'OUT';"
# The branch trip leaves from C, so its unit must stand at B, to turn round and be decoupled, and then run empty.
RUNS_ON = """
update trips set origin = 'C', departure_s = 31380 where trip_id = 'BRANCH';
update trips set next_trips = ['BACK'] where trip_id = 'OUT';
"""
ONE_WAY = "delete from trips where trip_id = 'BACK';"


@pytest.mark.parametrize(
    ("change", "score"),
    [
        ("", (1, 0, 460)),  # an E3: 100 a day, and 120 km at 3
        ("update trips set demand = 200", (1, 0, 460)),
        ("update trips set demand = 201", (1, 0, 630)),  # an E4: 150, and 120 km at 4
        ("update trips set first_class_demand = 1", (1, 0, 630)),
        ("update trips set demand = 460", (2, 0, 1090)),  # one of each
        ("update trips set demand = 460; update unit_types set family = unit_type", (2, 0, 1260)),  # two E4
        ("update locations set min_turnaround_s = 600", (1, 0, 460)),
        ("update locations set min_turnaround_s = 601", (2, 0, 560)),
        ("update locations set max_wait_s = 599", (2, 0, 560)),
        (DIVIDES + "update locations set decoupling_time_s = 300", (2, 0, 850)),  # 210 km, one decoupling
        (DIVIDES + "update locations set decoupling_time_s = 301", (4, 0, 1030)),
        (DIVIDES + "update locations set decoupling_allowed = false", (4, 0, 1030)),
        (DIVIDES + RUNS_ON + "update locations set max_wait_s = 480", (2, 1, 940)),
        (DIVIDES + RUNS_ON + "update locations set max_wait_s = 479", (3, 0, 950)),  # it stays at B for the night
        (JOINS + "update locations set coupling_time_s = 300", (2, 0, 850)),
        (JOINS + "update locations set coupling_time_s = 301", (4, 0, 1030)),
        (JOINS + "update locations set coupling_allowed = false", (4, 0, 1030)),
        (THROUGH + "update locations set min_turnaround_s = 3600", (1, 0, 460)),
        ("update unit_types set available = 1", (1, 0, 460)),
        ("update unit_types set available = 0 where unit_type = 'E3'", (1, 0, 630)),
        (ONE_WAY + "update locations set stabling_cars = 3", (1, 0, 280)),
        (ONE_WAY + "update locations set stabling_cars = 2 where location = 'B'", (1, 1, 370)),  # on to C, 30 km
        (ONE_WAY + "update locations set stabling_allowed = location <> 'A'", (1, 1, 400)),  # out of C, 40 km
        (ONE_WAY + "update rules set overnight_balance = true", (1, 2, 490)),  # out of C and back to it
    ],
)
def test_the_best_plan_under_each_rule(change, score):
    db = tiny_day(change)
    assert checked_score(db, solve(network_of(db))) == score


@pytest.mark.parametrize(
    ("change", "short"),
    [
        (
            "update trips set demand = 780; update unit_types set available = 1",
            "It needs 2 more E4 than the 1 available.",
        ),
        (
            "delete from empty_runs; update trips set demand = 780; update locations set stabling_cars = 4",
            "Alpha needs room for 8 more cars at the start of the day",
        ),
        (
            "delete from empty_runs; update locations set stabling_allowed = false",
            "3 cars must end the day at Alpha, which has no stabling",
        ),
        (
            ONE_WAY + "delete from empty_runs; update rules set overnight_balance = true",
            "1 more E3 start the day at Alpha than end it there",
        ),
        (
            DIVIDES + THROUGH + "update locations set decoupling_allowed = false",
            "The through working from OUT to BACK at B .10 min between them. cannot be made",
        ),
    ],
)
def test_with_no_plan_it_says_what_is_short(change, short):
    with pytest.raises(NoPlanError, match=f"(?s)No valid plan exists.*{short}"):
        solve(network_of(tiny_day(change)))
