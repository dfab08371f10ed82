"""What makes a program quicker to solve, each taken out in turn. It runs in this process, on one core."""

import math
import time
from contextlib import nullcontext
from statistics import median
from unittest.mock import patch

from support.shared import SHARED
from support.solving import load
from unitplan.tasks.model.block_model.covers import relaxations
from unitplan.tasks.model.block_model.one_type import one_type
from unitplan.tasks.model.block_model.program import Program
from unitplan.tasks.model.mip.aggregation import day_aggregation
from unitplan.tasks.model.mip.solver import Solver
from unitplan.tasks.model.mip.subproblem import whole_day
from unitplan.tasks.model.solution.criteria import weights_for

HEADING = ("without", "what is solved", "objective", "with it, s", "objective", "without it, s")
INTERIOR = {"solver": "ipx", "run_crossover": "off"}


def timed(network, solve, seed=0):
    solver = Solver(Program(network, whole_day(network, aggregation=day_aggregation(network))), math.inf, seed)
    began = time.monotonic()
    return solve(solver, weights_for(network)).bound, time.monotonic() - began


def stocks(is_on):
    with nullcontext() if is_on else patch("unitplan.tasks.model.block_model.stocks.LEAST_MOVES", math.inf):
        return timed(load(SHARED / "railway/dsb-1004")[1], lambda solver, weights: solver.relax(weights, **INTERIOR))


def counts(is_on):
    def solve(solver, weights):
        return solver.solve_integer(weights, mip_abs_gap=0.002)

    network = load(SHARED / "scenarios/schrijver")[1]
    with nullcontext() if is_on else patch.object(Program, "_count_units"):
        return map(median, zip(*(timed(network, solve, seed) for seed in range(7)), strict=True))


def sifting(is_on):
    def solve(solver, weights):
        return list(relaxations(solver, weights, 2, INTERIOR, sifted=is_on))[-1]

    return timed(one_type(load(SHARED / "railway/septa-yards")[1], is_loose=False), solve)


def rows():
    for part, what in (
        (stocks, "dsb-1004's relaxation"),
        (counts, "schrijver in integers, median of seven seeds"),
        (sifting, "septa-yards' relaxation in one type, and two with covers"),
    ):
        yield part.__name__, what, *(f"{figure:,.1f}" for is_on in (True, False) for figure in part(is_on))
