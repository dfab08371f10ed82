"""The day with all its types taken as one: its bounds hold in truth."""

from random import Random

import pytest

from support.brute_force import best_score
from support.railway import tables
from support.railway.examples import example
from support.random_days import random_day, staged
from support.solving import network_of, plain_demo
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.model.block_model.one_type import may_merge_types, one_type
from unitplan.tasks.model.mip.aggregation import Aggregation
from unitplan.tasks.model.solution.criteria import Score
from unitplan.tasks.slim.engine.job import run_job
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.engine.state import State
from unitplan.tasks.slim.jobs.fifo import fifo
from unitplan.tasks.slim.jobs.proof import Proof
from unitplan.tasks.slim.operators.bounding import CUTS_ONLY

POOR = 99  # a score to beat that caps no bound


def bounds(network, units):
    """On the units, and on the empty runs of plans with so many."""
    found = []
    for criterion, score in (("units", Score(0, POOR, POOR, 0, 0)), ("empty_runs", Score(0, units, POOR, 0, 0))):
        job = Proof("", 0, criterion, Ranked(score, fifo(network)), in_one_type=True, cover_rounds=2)
        outcome = run_job(network, job, 60)
        assert outcome.plan is None
        found.append(outcome.bounds[0].value)
    return tuple(found)


def quick_bound(network):
    start = Ranked(Score(0, POOR, POOR, 0, 0), fifo(network))
    job = Proof("", 0, "units", start, aggregation=Aggregation.UNITS, in_one_type=True)
    return run_job(network, job, 60).bounds[0].value


def test_no_bound_passes_brute_force_and_most_meet_it():
    days = [(day, best) for day in map(random_day, map(Random, range(40))) if (best := best_score(day))]
    pairs = [(bounds(network_of(staged(day)), best[0]), best[:2]) for day, best in days]
    assert all(found[0] <= best[0] and found[1] <= best[1] for found, best in pairs)
    assert sum(found == best for found, best in pairs) > len(pairs) / 2
    spare = [best[0] - quick_bound(network_of(staged(day))) for day, best in days]
    assert min(spare) == 0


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
    assert max(units, quick_bound(network)) <= best.score.units
    assert empty_runs <= best.score.empty_runs


def test_cuts_raise_no_bound_on_units_past_brute_force():
    days = [(day, best) for day in map(random_day, map(Random, range(40, 60))) if (best := best_score(day))]
    spare = []
    for day, best in days:
        network = network_of(staged(day))
        start = Ranked(Score(0, POOR, POOR, 0, 0), fifo(network))
        outcome = run_job(network, Proof("", 0, "units", start, in_one_type=True, options=CUTS_ONLY), 60)
        spare.append(best[0] - outcome.bounds[0].value)
    assert min(spare) == 0


def test_it_gives_no_bound_on_cost():
    network = plain_demo()[1]
    state = State(network, SearchSettings())
    with pytest.raises(ValueError, match="no bound on cost"):
        run_job(network, Proof("", 0, "cost", state.scored(fifo(network)), in_one_type=True), 60)
