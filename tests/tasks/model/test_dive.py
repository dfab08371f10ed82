"""The first plan of a day that must end as it began."""

import pytest

from support.shared import SHARED, needs_shared
from support.solving import load, plain_demo
from unitplan.tasks.model.block_model.decode import decode
from unitplan.tasks.model.block_model.diving import dive
from unitplan.tasks.model.block_model.program import Program
from unitplan.tasks.model.evaluation import score
from unitplan.tasks.model.mip.solver import Solver
from unitplan.tasks.model.mip.subproblem import whole_day
from unitplan.tasks.model.solution.criteria import weights_for
from unitplan.tasks.model.solution.plan import formations, is_workable
from unitplan.tasks.slim.engine.job import run_job
from unitplan.tasks.slim.jobs.fifo import fifo
from unitplan.tasks.slim.jobs.relaxation import Relaxation


@needs_shared
def test_a_balanced_day_gets_a_valid_start_without_an_integer_solve(monkeypatch):
    network = load(SHARED / "scenarios" / "metra-overnight")[1]
    monkeypatch.delattr(Solver, "solve_whole")
    plan = run_job(network, Relaxation("start", 0, any_up_to=0, with_plan=True), 60).plan
    assert is_workable(network, plan)
    assert score(network, plan, {}).violation == 0


@pytest.mark.parametrize("deadline", [float("inf"), 0], ids=["in time", "too late"])
def test_a_dive_gives_a_workable_plan_or_nothing(deadline):
    network = plain_demo()[1]
    offered = {trip: [formation] for trip, formation in formations(fifo(network)).items()}
    solver, weights = Solver(Program(network, whole_day(network, offered), slack=True), deadline), weights_for(network)
    values = dive(solver, weights)
    assert (values is None) == (deadline == 0)
    assert values is None or is_workable(network, decode(solver.program, solver.settle(values, weights)))
