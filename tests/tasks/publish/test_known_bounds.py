"""A plan that had no search keeps what was proved for the same inputs."""

from dataclasses import replace

import pytest

from support.runs import RESULT, TRIPS, checked, publish_run
from unitplan.tasks.publish.known_bounds import bounds_for, with_known_bounds

SCORE = {"cancelled": 1, "crowding": 50.0, "units": 10, "empty_runs": 4, "cost": 900.0}
RUN = SCORE | {"cancelled_bound": 1, "crowding_bound": 50.0, "units_bound": 9, "empty_runs_bound": 3, "proved": []}


@pytest.mark.parametrize(
    ("change", "bounds"),
    [
        ({}, [1, 50, 9, 3, 0]),
        ({"units": 9, "empty_runs": 8}, [1, 50, 9, 3]),
        ({"units": 11, "empty_runs": 0}, [1, 50, 9]),  # a unit more may save empty runs
        ({"crowding": 60.0, "units": 5}, [1, 50]),
        ({"cancelled": 2, "crowding": 10.0}, [1]),
        ({"units": 8}, []),  # which that run said could not be
    ],
)
def test_a_bound_holds_only_for_a_plan_that_is_no_worse_in_what_ranks_before_it(change, bounds):
    assert list(bounds_for(SCORE | change, RUN).values()) == bounds


def test_only_runs_of_the_same_inputs_count(tmp_path):
    scenario, out = checked(tmp_path / "north"), tmp_path / "out"
    given = replace(RESULT, units_bound=1, proved=())
    assert with_known_bounds(given, scenario, out) == given

    best = replace(RESULT, empty_runs_bound=1, proved=("units", "empty_runs", "cost"))
    publish_run(scenario, out, best)
    publish_run(scenario, out, given)
    assert with_known_bounds(given, scenario, out) == best
    assert with_known_bounds(replace(given, cost=1300.0), scenario, out).proved == ("units", "empty_runs")
    assert with_known_bounds(replace(given, units=3), scenario, out) == replace(given, units=3, units_bound=2)
    assert with_known_bounds(given, checked(tmp_path / "other", TRIPS.replace(",300", ",150")), out) == given


def test_moved_minutes_rank_before_empty_runs_and_a_replan_proves_nothing_for_others():
    score = {"units": 5, "moved_minutes": 4, "empty_runs": 3}
    run = score | {"proved": ["units", "moved_minutes", "empty_runs"]}
    assert bounds_for(score | {"moved_minutes": 6}, run) == {"units": 5, "moved_minutes": 4}
    assert bounds_for(score, run | {"price": 50.0}) == {}
