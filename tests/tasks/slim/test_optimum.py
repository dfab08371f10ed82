"""On tiny random days with six rules and legal formations, the search proves the optimum that brute force finds."""

import math
import os
from random import Random

import pytest
from hypothesis import HealthCheck, event, given, settings
from hypothesis import strategies as st

from support.brute_force import best_score
from support.random_days import random_day, staged
from support.solving import checked_score, network_of, solve
from unitplan.tasks.common.errors import NoPlanError
from unitplan.tasks.model.evaluation import score
from unitplan.tasks.model.mip.aggregation import Aggregation
from unitplan.tasks.model.solution.plan import is_workable
from unitplan.tasks.slim.engine import state
from unitplan.tasks.slim.engine.job import run_job
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.jobs.fifo import fifo
from unitplan.tasks.slim.jobs.proof import Proof

FEW, MANY = 30, int(os.environ.get("UNITPLAN_EXAMPLES", 100))


def hold_against_brute_force(day):
    best, db = best_score(day), staged(day)
    network = network_of(db)
    event("no plan" if best is None else f"{best[0]} units, {best[1]} empty runs")
    for method in ("guided", "exact"):
        if best is None:
            with pytest.raises(NoPlanError, match="No valid plan exists"):
                solve(network, method=method)
            continue
        result = solve(network, method=method)
        assert checked_score(db, result) == best
        assert (result.stop_reason, result.proved) == ("optimal", ("units", "empty_runs", "cost"))
        assert (result.units_bound, result.empty_runs_bound) == best[:2]
        assert all(row.units_bound <= best[0] for row in result.iterations)


@pytest.mark.parametrize("days", [FEW // 6, pytest.param(MANY, marks=pytest.mark.slow)])
def test_the_optimum_is_brute_forces_and_no_bound_passes_it(days):
    seeded = settings(
        max_examples=days, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
    )
    seeded(given(st.randoms(use_true_random=True).map(random_day))(hold_against_brute_force))()


def partly_free_day(seed, share):
    """Coupling costs as before, but at about this share of the places it is allowed and takes no time."""
    day = random_day(random := Random(seed))
    for place in day.places.values():
        if random.random() < share:
            vars(place).update(coupling_time_s=0, decoupling_time_s=0, coupling_allowed=True, decoupling_allowed=True)
    return day


@pytest.mark.parametrize("seed", range(FEW))
def test_single_units_are_exact_where_coupling_is_free_and_a_bound_elsewhere(seed):
    day = partly_free_day(seed, 0.7)
    best, network = best_score(day), network_of(staged(day))
    start = Ranked(score(network, fifo(network)), fifo(network))
    exact, relaxed = (
        run_job(network, Proof("test", 0, "units", start, aggregation=aggregation), 60)
        for aggregation in (Aggregation.FREE_UNITS, Aggregation.UNITS)
    )
    assert relaxed.plan is None
    assert relaxed.bounds[0].value <= exact.bounds[0].value == (best[0] if best else math.inf)
    if exact.plan:
        assert is_workable(network, exact.plan)
        assert score(network, exact.plan).up_to("units") == (0, best[0])


@pytest.mark.parametrize(("aggregation", "share"), [(Aggregation.FREE_UNITS, 1), (Aggregation.UNITS, 0.3)])
@pytest.mark.parametrize("seed", [*range(4), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(4, 20))])
def test_a_search_by_single_units_finds_the_fleet_that_brute_force_does(monkeypatch, aggregation, share, seed):
    monkeypatch.setattr(state, "day_aggregation", lambda network: aggregation)
    day = partly_free_day(seed, share)
    best, db = best_score(day), staged(day)
    if best is None:
        with pytest.raises(NoPlanError):
            solve(network_of(db), max_iterations=25)
        return
    result = solve(network_of(db), max_iterations=25)
    assert result.units_bound <= checked_score(db, result)[0] == best[0]
