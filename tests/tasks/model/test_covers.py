"""Flow covers cut relaxations off, and never a plan."""

import time
from random import Random

import numpy as np
import pytest

from support.railway import tables
from support.railway.examples import example
from support.random_days import random_day, staged
from support.shared import SHARED, needs_shared
from support.solving import load, network_of, plain_demo
from unitplan.tasks.model.block_model.covers import covers, relaxations
from unitplan.tasks.model.block_model.one_type import one_type
from unitplan.tasks.model.block_model.program import Program
from unitplan.tasks.model.mip.solver import Solver
from unitplan.tasks.model.mip.subproblem import around, whole_day
from unitplan.tasks.model.solution.criteria import weights_for
from unitplan.tasks.slim.jobs.fifo import fifo

INTERIOR = {"solver": "ipx", "run_crossover": "off"}


def solver_for(network, problem=None):
    return Solver(Program(network, problem or whole_day(network), soft=bool(problem)), time.monotonic() + 60)


def cuts_that_hold(solver, seed, tries=3):
    """Random costs give relaxations that are far from any plan. No integer solution may be below a cut of theirs."""
    random, count = np.random.default_rng(seed), 0
    for _ in range(tries):
        solver.vectors["random"] = random.random(len(solver.columns)) * (random.random(len(solver.columns)) < 0.2)
        values = solver.relax({"random": 1.0}, **INTERIOR).values
        for cut in list(covers(solver.program, values))[:4] if values is not None else ():
            solver.vectors["cut"] = np.zeros(len(solver.columns))
            for variable, amount in cut.terms:
                solver.vectors["cut"][variable.index] = amount
            assert values @ solver.vectors["cut"] + cut.constant < 0
            assert solver.solve_integer({"cut": 1.0}).bound + cut.constant > -1e-5
            count += 1
    return count


def test_no_plan_of_a_tiny_day_breaks_one():
    networks = (network_of(staged(random_day(Random(seed)))) for seed in range(20))
    assert sum(cuts_that_hold(solver_for(network), seed) for seed, network in enumerate(networks)) >= 5


def test_nor_of_a_part_of_a_day_with_blocks_from_outside():
    network = plain_demo()[1]
    plan, trips = fifo(network), range(40, 56)
    opened = {link for link in plan if set(link.trips) & set(trips)}
    solver = solver_for(network, around(network, plan, trips, opened))
    assert any(solver.program.flow.given.values())
    assert cuts_that_hold(solver, 0) >= 3


@pytest.mark.slow
@pytest.mark.parametrize("family", ["room", "order", "period", "services", "buffer", "links"])
def test_nor_under_the_further_rules(family):
    networks = (network_of(tables.staged(example(family, seed)[0])) for seed in range(8))
    assert sum(cuts_that_hold(solver_for(network), seed, tries=6) for seed, network in enumerate(networks)) >= 1


@needs_shared
@pytest.mark.slow
def test_they_raise_a_real_days_bound_on_empty_runs_but_not_past_a_known_plan():
    solver = solver_for(one_type(load(SHARED / "scenarios/lirr-956")[1]))
    solver.limit("units", most=175)
    plain, tightened = (each.bound for each in relaxations(solver, {"empty_runs": 100}, 1, INTERIOR))
    assert plain + 200 < tightened <= 5900


def test_with_no_rounds_there_is_only_the_relaxation():
    solver = solver_for(one_type(plain_demo()[1]))
    rows = len(solver.program.rows)
    assert len(list(relaxations(solver, {"units": 1}, 0, INTERIOR))) == 1
    assert len(solver.program.rows) == solver.highs.getNumRow() == rows


def test_sifting_leaves_out_only_what_costs_little_to_lose():
    network = one_type(plain_demo()[1])
    solver, weights = solver_for(network), weights_for(network)
    full = solver.relax(weights, **INTERIOR)
    is_dear = (before := solver.reduced_costs()) > 0.3
    sifted = solver.sift(weights, 0.3, full.bound + 1, **INTERIOR)
    assert is_dear.any() and not sifted.values[is_dear].any()
    assert sifted.bound == pytest.approx(full.bound, abs=0.01)
    assert (solver.reduced_costs()[is_dear] == before[is_dear]).all()
    # With nothing sifted in there is no solution, so all is offered again.
    assert solver.sift(weights, -np.inf, np.inf, **INTERIOR).bound == pytest.approx(full.bound, abs=0.01)
