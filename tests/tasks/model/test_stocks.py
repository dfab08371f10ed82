"""Where no block runs empty, one timeline does the work of two. And a train's units of a type are counted."""

import math
from random import Random

import pytest

from support.railway import tables
from support.railway.examples import example
from support.random_days import random_day, staged
from support.scenarios import write_scenario
from support.solving import load, network_of
from unitplan.tasks.model.block_model.decode import decode
from unitplan.tasks.model.block_model.program import Program
from unitplan.tasks.model.block_model.timeline import STOCK
from unitplan.tasks.model.evaluation import score
from unitplan.tasks.model.mip.aggregation import Aggregation
from unitplan.tasks.model.mip.solver import Solver
from unitplan.tasks.model.mip.subproblem import around, whole_day
from unitplan.tasks.model.solution.criteria import weights_for
from unitplan.tasks.model.solution.plan import is_workable
from unitplan.tasks.slim.jobs.fifo import fifo

TYPES = "unit_type,family,cars,seats,daily_cost,cost_per_km\nS,F,2,100,10,1\nL,F,3,170,14,2\n"
FREE = "coupling_time = 0\ndecoupling_time = 0\n"
RULES = [FREE, FREE + "overnight_balance = true\n", "coupling_cost = 3\n", "buffer = 12\n"]


def shuttle(folder, seed, rules="", **further):
    """Trains each way between A and B, at uneven times."""
    random, rows = Random(seed), ["trip_id,origin,destination,departure,arrival,demand,distance_km"]
    for hour in range(6, 12):
        for ends in ("A,B", "B,A"):
            minute = random.randrange(25)
            rows.append(f"{hour}{ends[0]},{ends},{hour}:{minute:02},{hour}:{minute + 30},{random.randrange(260)},10")
    settings = f"[rules]\nmax_units = 2\n{rules}"
    return load(write_scenario(folder, settings, trips="\n".join(rows), unit_types=TYPES, **further))[1]


def stocks(program):
    return {line.owner.id for line in program.timelines.lines() if line.role == STOCK}


def best(network, problem, least_units=0):
    solver, weights = Solver(Program(network, problem), math.inf), weights_for(network)
    solver.limit("units", least_units)
    plan = decode(solver.program, solver.settle(solver.solve_integer(weights, mip_abs_gap=1e-6).values, weights))
    assert is_workable(network, plan)
    return score(network, plan)


@pytest.mark.parametrize("seed", range(len(RULES)))
def test_the_best_plan_is_that_of_two_timelines(tmp_path, monkeypatch, seed):
    network = shuttle(tmp_path, seed, RULES[seed])
    plan = fifo(network)
    problems = whole_day(network), around(network, plan, range(3, 9), set(plan))
    with_stocks = [best(network, problem) for problem in problems]
    assert stocks(Program(network, problems[0])) or network.buffer_s
    monkeypatch.setattr("unitplan.tasks.model.block_model.stocks.LEAST_MOVES", math.inf)
    assert not stocks(Program(network, problems[0]))
    assert with_stocks == [best(network, problem) for problem in problems]


def test_a_unit_that_only_stands_in_a_stock_is_left_out_of_the_plan(tmp_path):
    network = shuttle(tmp_path, 0)
    fewest = best(network, whole_day(network))
    assert best(network, whole_day(network), least_units=30).units < 30
    assert best(network, whole_day(network), least_units=fewest.units) == fewest


def test_a_place_that_blocks_leave_or_reach_empty_keeps_both_timelines(tmp_path):
    network = shuttle(tmp_path, 0, empty_runs="origin,destination,minutes\nA,B,20")
    assert not stocks(Program(network, whole_day(network)))


def test_units_are_counted_only_where_they_flow_singly_into_a_plan(tmp_path):
    def counts(rules, aggregation=Aggregation.BLOCKS):
        (folder := tmp_path / str(len(list(tmp_path.iterdir())))).mkdir()
        network = shuttle(folder, 0, rules)
        program = Program(network, whole_day(network, aggregation=aggregation), named=True)
        return sum(variable.name.startswith("units(") for variable in program.variables)

    assert counts(FREE + "coupling_cost = 0") > 0
    assert counts(FREE + "coupling_cost = 1", Aggregation.FREE_UNITS) > 0
    assert counts(FREE + "coupling_cost = 1") == counts(FREE, Aggregation.UNITS) == 0


def least(network, is_loose):
    problem = whole_day(network)
    problem.is_loose = is_loose
    solver = Solver(Program(network, problem), math.inf)
    return solver.solve_integer(weights_for(network), mip_abs_gap=1e-6).bound


@pytest.mark.slow
@pytest.mark.parametrize("family", ["plain", "room", "order", "buffer", "links"])
def test_with_a_stock_wherever_one_can_be_tiny_days_have_the_same_optimum_and_bound(monkeypatch, family):
    with_stocks = 0
    for seed in range(20):
        db = staged(random_day(Random(seed))) if family == "plain" else tables.staged(example(family, seed)[0])
        db.execute("delete from empty_runs where hash(origin, destination) % 3 > 0")
        network, found = network_of(db), []
        for least_moves in (math.inf, 1):
            monkeypatch.setattr("unitplan.tasks.model.block_model.stocks.LEAST_MOVES", least_moves)
            found.append([least(network, is_loose) for is_loose in (False, True)])
        assert found[1] == pytest.approx(found[0], abs=1e-4)
        with_stocks += bool(stocks(Program(network, whole_day(network))))
    assert with_stocks >= 3
