"""The day with all its types taken as one: its bounds hold in truth, and its sketch gives a real plan."""

import math
from dataclasses import replace
from random import Random

import pytest

from support.brute_force import best_score
from support.railway import tables
from support.railway.examples import example
from support.random_days import random_day, staged
from support.solving import checked_score, network_of, plain_demo, solve
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.model.criteria import Score
from unitplan.tasks.model.one_type import may_merge_types, one_type
from unitplan.tasks.model.plan import is_workable
from unitplan.tasks.slim.fifo import fifo
from unitplan.tasks.slim.guided.day_jobs import DayJobs
from unitplan.tasks.slim.job import run_job
from unitplan.tasks.slim.ranked import Ranked
from unitplan.tasks.slim.sketch import PricedGuide, Sketch
from unitplan.tasks.slim.state import State

POOR = 99  # a score to beat that caps no bound


def bounds(network, units):
    """On the units, and on the empty runs of plans with so many. Each is worked out with cuts."""
    jobs, found = DayJobs(State(network, SearchSettings())), []
    for criterion, score in (("units", Score(0, POOR, POOR, 0, 0)), ("empty_runs", Score(0, units, POOR, 0, 0))):
        outcome = run_job(network, jobs.bound_in_one_type(Ranked(score, fifo(network)), criterion, with_cuts=True), 60)
        assert outcome.plan is None
        found.append(outcome.bounds[0].value)
    return tuple(found)


def test_no_bound_passes_brute_force_and_most_meet_it():
    days = [(day, best) for day in map(random_day, map(Random, range(40))) if (best := best_score(day))]
    pairs = [(bounds(network_of(staged(day)), best[0]), best[:2]) for day, best in days]
    assert all(found[0] <= best[0] and found[1] <= best[1] for found, best in pairs)
    assert sum(found == best for found, best in pairs) > len(pairs) / 2


@pytest.mark.parametrize("seed", [2, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (0, 1, 3, 5, 6, 7))])
@pytest.mark.parametrize("family", ["room", "order", "period", "services", "buffer", "links"])
def test_no_bound_passes_brute_force_under_the_further_rules(family, seed):
    case, best = example(family, seed)
    network = network_of(tables.staged(case))
    if not may_merge_types(network):
        with pytest.raises(ValueError, match="cannot be taken as one"):
            one_type(network)
        return
    units, empty_runs = bounds(network, best.score.units)
    assert units <= best.score.units
    assert empty_runs <= best.score.empty_runs


def test_it_gives_no_bound_on_cost():
    network = plain_demo()[1]
    state = State(network, SearchSettings())
    with pytest.raises(ValueError, match="no bound on cost"):
        run_job(network, DayJobs(state).bound_in_one_type(state.scored(fifo(network)), "cost"), 60)


@pytest.fixture(scope="module")
def network():
    """The demo, with no limit on any type or on stabling."""
    demo = plain_demo()[1]
    types = [kind._replace(available=math.inf) for kind in demo.types]
    places = [place._replace(stabling_cars=math.inf) for place in demo.places]
    return replace(demo, types=types, places=places, overnight_balance=False)


def test_a_sketch_and_its_guide_each_give_a_valid_plan_near_the_bound(network):
    reported = []
    state = State(network, SearchSettings())
    sketch = run_job(network, Sketch("sketch", 0), 60, reported.append)
    guided = run_job(network, PricedGuide("guide", 0, reported[0].guide), 60, reported.append)
    for plan in (sketch.plan, guided.plan, *(each.plan for each in reported if each.plan)):
        assert is_workable(network, plan)
        assert not state.scored(plan).score.shortfall
    least = math.ceil(reported[0].guide.units - 1e-3)
    assert least <= state.scored(guided.plan).score.units <= least + 2


def test_a_periods_sketch_joins_its_days_up_and_reports_one_guide():
    network, reported = network_of(tables.staged(example("period", 8)[0])), []
    assert network.period and may_merge_types(network)
    outcome = run_job(network, Sketch("sketch", 0), 60, reported.append)
    assert not State(network, SearchSettings()).scored(outcome.plan).score.shortfall
    assert [bool(each.guide) for each in (*reported, outcome)].count(True) == 1


def test_the_first_job_gives_a_plan_where_the_types_do_not_fit_the_sketch():
    db, network = plain_demo()
    assert checked_score(db, solve(network, max_iterations=1))


def test_the_first_bound_comes_before_any_round(network):
    result = solve(network, max_iterations=2)
    assert [row.heuristic for row in result.iterations] == ["sketch", "bound units"]
    assert result.units - 2 <= result.units_bound <= result.units
