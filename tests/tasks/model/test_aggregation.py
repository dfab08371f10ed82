"""The smallest model for a day, and what may be concluded from each."""

import pytest

from support.solving import network_of
from support.tiny_day import tiny_day
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.model.block_model.program import Program
from unitplan.tasks.model.block_model.short_lists import SMALLEST, short_list
from unitplan.tasks.model.instance.blocks import few_splits, splits
from unitplan.tasks.model.instance.link import Link
from unitplan.tasks.model.mip.aggregation import Aggregation, count_splits, day_aggregation, single_places
from unitplan.tasks.model.mip.solver import Solver
from unitplan.tasks.model.mip.subproblem import around, whole_day
from unitplan.tasks.model.solution.criteria import Score
from unitplan.tasks.slim.engine.bounds import Bound
from unitplan.tasks.slim.engine.job import run_job
from unitplan.tasks.slim.engine.state import State
from unitplan.tasks.slim.exact import Exact
from unitplan.tasks.slim.jobs.subsolve import SubSolve

FREE = "update locations set coupling_time_s = 0, decoupling_time_s = 0;"
LONG = "update trips set max_units = 8;"
SCORE = Score(0, 1, 0, 0, 0)


def day(change="", copies=1):
    network = network_of(tiny_day(change))
    network.trips *= copies
    return network


def test_the_cuts_are_counted_at_each_end_that_allows_them():
    short = "update trips set max_units = 2;"  # E3 and E4 have one split each, and the three pairs two
    assert count_splits(day(short)) == 4 * 8
    assert count_splits(day(short + "update locations set decoupling_allowed = false")) == 2 * 8


@pytest.mark.parametrize(
    ("change", "copies", "aggregation"),
    [
        (FREE, 1, Aggregation.BLOCKS),
        (FREE, 500, Aggregation.FREE_UNITS),
        ("", 2_000, Aggregation.BLOCKS),  # a large day, but of short trains
        (LONG, 1, Aggregation.BLOCKS),
        (LONG, 20, Aggregation.UNITS),
        (LONG + FREE + "update locations set coupling_allowed = location <> 'C'", 20, Aggregation.UNITS),
    ],
)
def test_the_grain_follows_from_the_rules_and_the_size(change, copies, aggregation):
    assert day_aggregation(day(change, copies)) is aggregation


def test_places_that_empty_runs_join_have_single_units_all_or_none():
    timed = FREE + "update locations set coupling_time_s = 1 where location = 'C';"
    assert single_places(day(timed), Aggregation.FREE_UNITS) == set()
    assert single_places(day(timed + "delete from empty_runs where origin = 'C'"), Aggregation.FREE_UNITS) == {0}
    assert single_places(day(FREE), Aggregation.FREE_UNITS) == {0, 1, 2}


def test_the_exact_method_refuses_a_day_that_would_not_fit_in_memory():
    with pytest.raises(InputError, match=r"ways to couple in one solve.*Use the guided method"):
        Exact(State(day(LONG, 500), SearchSettings()))


def test_a_long_train_is_offered_few_formations_and_cuts():
    valid, current = day(LONG).trips[0].formations, (0,) * 6
    assert short_list(valid, current)[SMALLEST:] == ((0,) * 5, current, (0,) * 5 + (1,), (0,) * 7, (*current, 1))
    assert few_splits((0, 0, 1, 1)) == splits((0, 0, 1, 1))
    assert [len(split) for split in few_splits((0,) * 8)] == [1, 2, 2, 2, 2, 8]


def test_only_a_relaxation_of_the_rules_gives_a_bound():
    network = day()
    few = whole_day(network)
    few.has_few_splits = True
    for restricted in (few, whole_day(network, {0: [(0,)], 1: [(0,)]})):
        with pytest.raises(ValueError, match="a restriction"):
            Bound.of(Program(network, restricted), "units", 1, SCORE)
    singly = Program(network, whole_day(network, aggregation=Aggregation.UNITS))
    assert Bound.of(singly, "units", 0.5, SCORE).value == 1
    with pytest.raises(ValueError, match="no bound on empty_runs"):
        Bound.of(singly, "empty_runs", 0, SCORE)


def test_half_a_train_of_two_cannot_make_a_through_working():
    # OUT is a pair of E3 or one E4, and BACK an E3. Half of each would hand on a whole E3, with 1.5 units.
    network = day(FREE + "update trips set next_trips = ['BACK'] where trip_id = 'OUT'")
    program = Program(network, whole_day(network, {0: [(0, 0), (1,)], 1: [(0,)]}, Aggregation.FREE_UNITS))
    assert Solver(program, float("inf")).relax({"units": 1}).bound == pytest.approx(2)


def test_a_frozen_pair_can_feed_a_trip_where_units_flow_singly():
    network = day(FREE + "delete from empty_runs; update rules set coupling_cost = 0; update trips set demand = 400")
    pair = {Link.night(0, 0, 0): (0, 0), Link.night(1, 1, 0): (0, 0)}
    apart = pair | {Link.night(0, 1, 1): (0, 0), Link.night(1, 0, 1): (0, 0)}
    problem = around(network, apart, {1}, pair)
    found = run_job(network, SubSolve("test", 0, problem, None), 60).plan
    assert found[Link(0, 1)] == (0, 0)
