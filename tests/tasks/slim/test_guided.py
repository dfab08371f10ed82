"""Freezing, contraction and merging, on the demo."""

from random import Random

import pytest

from support.solving import plain_demo
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.model.mip.subproblem import around
from unitplan.tasks.model.solution.criteria import Score
from unitplan.tasks.model.solution.plan import formations, is_workable
from unitplan.tasks.slim.engine.bounds import Bound
from unitplan.tasks.slim.engine.job import run_job
from unitplan.tasks.slim.engine.patience import Patience
from unitplan.tasks.slim.engine.state import State
from unitplan.tasks.slim.jobs.fifo import fifo
from unitplan.tasks.slim.jobs.subsolve import SubSolve
from unitplan.tasks.slim.operators.merge import merge
from unitplan.tasks.slim.operators.neighbourhoods import KINDS, Neighbourhoods
from unitplan.tasks.slim.operators.offers import opened_around
from unitplan.tasks.slim.operators.whole_day import CROSSINGS, Crossover


@pytest.fixture(scope="module")
def state():
    return State(plain_demo()[1], SearchSettings())


def improved(state, plan, problem):
    job = SubSolve("test", 0, problem, state.scored(plan), relax_first=True, nodes=5)
    return run_job(state.network, job, 60).plan


@pytest.mark.parametrize("kind", KINDS)
def test_a_round_improves_its_neighbourhood_and_leaves_the_rest(state, kind):
    plan = fifo(state.network)
    trips = Neighbourhoods(state.network, Random(0)).around(kind, 40, 25, plan)
    problem = opened_around(state.network, plan, trips)
    result = improved(state, plan, problem)
    assert 40 in trips
    assert is_workable(state.network, result)
    assert state.scored(result).score < state.scored(plan).score
    assert problem.frozen and problem.frozen.keys() <= result.keys()
    assert all(link in result for chain in problem.chains for link in chain.links())


def test_a_round_that_must_save_a_unit_saves_one_or_gives_the_plan_back(state):
    plan = fifo(state.network)
    problem = around(state.network, plan, range(80, 100), ())

    def outcome(plan):
        return run_job(state.network, SubSolve("test", 0, problem, state.scored(plan), must_save_unit=True), 60)

    best = outcome(plan).plan
    assert is_workable(state.network, best)
    assert state.scored(best).score.units < state.scored(plan).score.units
    again = outcome(best)
    assert (again.status, again.plan) == ("infeasible", best)


def rounds_by_family(state, plan):
    """A morning round for each of the demo's two families. No link joins them, so they change different trips."""
    morning = {trip: formation for trip, formation in formations(plan).items() if trip < 100}
    first = {trip for trip, formation in morning.items() if 0 in formation}
    return [improved(state, plan, around(state.network, plan, free, ())) for free in (first, morning.keys() - first)]


def test_the_gains_of_two_rounds_on_different_trips_add_up(state):
    plan = fifo(state.network)
    one, other = rounds_by_family(state, plan)
    both = merge(state, plan, other, state.scored(one))
    saved = [state.scored(plan).score.units - state.scored(each).score.units for each in (one, other, both)]
    assert is_workable(state.network, both)
    assert min(saved) > 0
    assert saved[2] == saved[0] + saved[1]


def test_of_two_rounds_that_overlap_the_merge_keeps_what_fits(state):
    plan = fifo(state.network)
    early, late = (improved(state, plan, around(state.network, plan, range(at, at + 40), ())) for at in (20, 50))
    both = merge(state, plan, late, state.scored(early))
    assert is_workable(state.network, both)
    assert state.scored(both).score <= state.scored(early).score


def test_a_crossover_offers_each_trip_its_two_parents_formations_a_few_times(state):
    own = State(state.network, state.settings)
    plan = fifo(own.network)
    other = improved(own, plan, around(own.network, plan, range(100), ()))
    best = own.scored(other)._replace(score=Score(0, 30, 20, 0, 0))
    own.bounds.add(Bound("units", 30))
    crossover = Crossover(own, Patience(own))
    for units, empty_runs, applies in ((30, 10, False), (31, 20, False), (31, 19, True)):
        own.guides_plan = own.scored(plan)._replace(score=Score(0, units, empty_runs, 0, 0))
        assert crossover.applies(best) == applies
    jobs = [crossover.job(best) for _ in range(CROSSINGS)]
    ours, theirs = formations(other), formations(plan)
    assert ours != theirs
    assert [set(chain.formations) for chain in jobs[0].problem.chains] == [{ours[n], theirs[n]} for n in sorted(ours)]
    assert not crossover.applies(best)
