"""A round on its relaxation's kernel, on the demo."""

import math
import time

import numpy as np
import pytest

from support.solving import plain_demo
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.model.block_model.decode import encode
from unitplan.tasks.model.block_model.kernel import Kernel
from unitplan.tasks.model.block_model.program import Program
from unitplan.tasks.model.mip.solver import Solver
from unitplan.tasks.model.mip.subproblem import opened_around
from unitplan.tasks.model.solution.criteria import weights_for
from unitplan.tasks.model.solution.plan import formations, is_workable
from unitplan.tasks.slim.engine.job import run_job
from unitplan.tasks.slim.engine.patience import Patience
from unitplan.tasks.slim.engine.state import State
from unitplan.tasks.slim.jobs.fifo import fifo
from unitplan.tasks.slim.jobs.subsolve import UNITS_ONLY, SubSolve
from unitplan.tasks.slim.operators.local import Deep


@pytest.fixture(scope="module")
def state():
    state = State(plain_demo()[1], SearchSettings())
    state.ranked.insert(state.scored(fifo(state.network)))
    return state


def morning(state):
    return opened_around(state.network, state.ranked.best.plan, range(30))


def solver_for(state):
    return Solver(Program(state.network, morning(state), soft=True), time.monotonic() + 60)


def test_kernels_nest_and_each_holds_the_start(state):
    solver, weights = solver_for(state), weights_for(state.network)
    start = encode(solver, state.ranked.best.plan, weights)
    kernel = Kernel.of(solver, weights, start, at_a_vertex=False)
    narrow, wide, whole = (kernel.limits(solver.upper, most) for most in (0.01, 1, math.inf))
    assert np.all(start <= narrow + 1e-6) and np.all(narrow <= wide) and np.all(wide <= whole)
    assert np.count_nonzero(narrow) < np.count_nonzero(wide) < np.count_nonzero(whole)
    assert np.array_equal(whole, solver.upper)
    assert kernel.bound <= start @ solver.objective(weights)


def test_a_relaxation_without_a_solution_gives_its_status(state):
    solver = solver_for(state)
    solver.limit("units", most=0)
    assert Kernel.of(solver, weights_for(state.network), None, at_a_vertex=False) == "infeasible"


def test_a_kernel_that_has_no_solution_widens(state, monkeypatch):
    widths = []

    def empty_unless_whole(kernel, upper, most):
        widths.append(most)
        return upper if most == math.inf else np.zeros_like(upper)

    monkeypatch.setattr(Kernel, "limits", empty_unless_whole)
    monkeypatch.setattr("unitplan.tasks.slim.jobs.subsolve.MANY_VARIABLES", 0)
    job = SubSolve("test", 0, morning(state), None, gap=UNITS_ONLY, nodes=1, most_reduced_cost=0.1)
    plan = run_job(state.network, job, 60).plan
    assert widths == [0.1, 0.5, math.inf]
    assert is_workable(state.network, plan) and len(formations(plan)) == len(state.network.trips)


def test_kernels_grow_wider_while_the_search_gains_nothing(state):
    patience, best = Patience(state), state.ranked.best
    deep = Deep(state, patience)

    def widest():
        return max(deep.sub_solve("test", 0, morning(state), best).most_reduced_cost for _ in range(30))

    assert widest() <= 4 * state.parameters.kernel
    for _ in range(30):
        patience.count_round()
    assert widest() > 100 * state.parameters.kernel
