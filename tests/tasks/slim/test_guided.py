"""Freezing, contraction and merging, on the demo."""

from random import Random

import pytest

from support.solving import plain_demo
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.model.mip.subproblem import around
from unitplan.tasks.model.solution.criteria import Score
from unitplan.tasks.model.solution.plan import formations, is_workable
from unitplan.tasks.slim.engine.bounds import Bound
from unitplan.tasks.slim.engine.guide import Guide
from unitplan.tasks.slim.engine.job import run_job
from unitplan.tasks.slim.engine.parameters import Parameters
from unitplan.tasks.slim.engine.patience import Patience
from unitplan.tasks.slim.engine.state import State
from unitplan.tasks.slim.jobs.fifo import fifo
from unitplan.tasks.slim.jobs.subsolve import SubSolve
from unitplan.tasks.slim.operators.bounding import CUTS_ONLY, Bounding
from unitplan.tasks.slim.operators.merge import merge
from unitplan.tasks.slim.operators.neighbourhoods import KINDS, Neighbourhoods
from unitplan.tasks.slim.operators.offers import opened_around
from unitplan.tasks.slim.operators.whole_day import FirstRounding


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


def test_a_rounding_waits_for_the_construction_only_while_the_guide_has_given_no_plan(state):
    own = State(state.network, state.settings)
    own.ranked.insert(best := own.scored(fifo(own.network)))
    own.guide, own.in_flight = Guide(0, [], source="LP guide"), ["construction"]
    assert not FirstRounding(own, Patience(own)).applies(best)
    own.is_guide_rounded = True
    assert FirstRounding(own, Patience(own)).applies(best)


@pytest.mark.parametrize(("units", "is_urgent"), [(31, True), (32, False)])
def test_a_large_day_turns_to_cuts_once_one_unit_is_in_doubt(state, units, is_urgent):
    own = State(state.network, state.settings, parameters=Parameters(large_day=100))
    own.ranked.insert(best := own.scored(fifo(own.network))._replace(score=Score(0, units, 20, 0, 0)))
    own.bounds.add(Bound("units", 30))
    own.guide, bounding = Guide(30, []), Bounding(own, Patience(own))
    assert [bounding.job(best).cover_rounds for _ in range(2)] == [0, own.parameters.cover_rounds]
    assert bounding.is_urgent(best) == is_urgent
    assert (bounding.job(best).options == CUTS_ONLY) == is_urgent
