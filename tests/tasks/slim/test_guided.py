"""Freezing, contraction and merging, on the demo."""

from random import Random

import pytest

from support.solving import load
from unitplan.tasks.model.plan import is_workable
from unitplan.tasks.model.subproblem import around
from unitplan.tasks.slim.fifo import fifo
from unitplan.tasks.slim.guided.merge import merge
from unitplan.tasks.slim.guided.neighbourhoods import KINDS, Neighbourhoods
from unitplan.tasks.slim.guided.offers import opened_around
from unitplan.tasks.slim.job import run_job
from unitplan.tasks.slim.settings import SearchSettings
from unitplan.tasks.slim.state import State
from unitplan.tasks.slim.subsolve import SubSolve


@pytest.fixture(scope="module")
def state():
    return State(load("demo")[1], SearchSettings())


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


def test_the_gains_of_two_rounds_far_apart_add_up(state):
    plan = fifo(state.network)
    last = len(state.network.trips)
    morning = improved(state, plan, around(state.network, plan, range(20, 60), ()))
    evening = improved(state, plan, around(state.network, plan, range(last - 60, last - 20), ()))
    both = merge(state, plan, evening, state.scored(morning))
    assert is_workable(state.network, both)
    assert state.scored(both).score < min(state.scored(morning).score, state.scored(evening).score)
