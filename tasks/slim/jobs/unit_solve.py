"""The two uses of the exact model: the best plan within a scope, and at full size a plan or a proof."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.mip.solver import Solution, Solver, Vector
from unitplan.tasks.model.rules import rules_of
from unitplan.tasks.model.solution.criteria import CRITERIA, Weights, ranks_before, weights_for
from unitplan.tasks.model.solution.plan import Plan, is_workable, network_for
from unitplan.tasks.model.solution.roster import Crews
from unitplan.tasks.model.unit_model.decode import decode_units, present_work
from unitplan.tasks.model.unit_model.keeping import KEPT, add_keeping
from unitplan.tasks.model.unit_model.program import UnitProgram
from unitplan.tasks.model.unit_model.scope import Scope
from unitplan.tasks.slim.engine.bounds import Bound
from unitplan.tasks.slim.engine.job import Context, Outcome
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.jobs.subsolve import BRIEF, COARSE

# A big-M of a day's seconds, times HiGHS's own tolerance, would come to most of a second.
_PRECISE: dict[str, Any] = {"mip_feasibility_tolerance": 1e-7}
HELD_WITHIN = 1e-4
KEEPING_S = 2.0  # past the deadline, to complete a solution whose links are settled
SPARE_RUNS = 1  # that a repair may add and still stop at once


@dataclass(eq=False, repr=False)
class UnitSolve:
    """A Job. It minimises the violation and then the score, and its plan has a roster."""

    heuristic: str
    size: int
    scope: Scope
    incumbent: Ranked
    earlier: Plan
    names: Collection[str]  # of the units that are not numbered anew
    most: Mapping[str, float] = field(default_factory=dict)  # by criterion
    seed: int = 0
    nodes: int = 1
    most_seconds: float = math.inf
    crews: Crews = field(default_factory=dict)
    broken: Collection[str] = ()  # the rules that the incumbent violates
    amount: int = 0  # of the violation that it is to repair. It stops at a plan without that which is hardly worse.

    def run(self, context: Context) -> Outcome:
        """Most scopes of a repair fail even without the lazy rules. In the others, those mostly only fix times."""
        lazy = {rule.name for rule in rules_of(context.network) if rule.is_lazy and self.amount} - {*self.broken}
        solver, weights = self._solver(context, without=lazy), self._weights(context.network)
        solution = self._solve(solver)
        if lazy and solution.values is not None:
            links, work = _links_of(solver, solution.values), solver.work
            solver = self._solver(context)
            solver.work, solver.deadline = work, context.deadline + KEEPING_S
            values, solver.deadline = _with_links(solver, links, weights, self._options(weights)), context.deadline
            solution = self._solve(solver) if values is None else replace(solution, values=values)
        if self.crews and solution.values is not None:
            gap, solver.deadline = self._options(weights)["mip_abs_gap"], solver.deadline + KEEPING_S
            weights, options = {**weights, KEPT: gap}, BRIEF | _PRECISE | {"mip_abs_gap": gap / 100}
            kept = _with_links(solver, _links_of(solver, solution.values), weights, options)
            solution = solution if kept is None else replace(solution, values=kept)
        return _outcome(solver, solution, weights, self.names)

    def _solver(self, context: Context, without: Collection[str] = ()) -> Solver[UnitProgram]:
        program = unit_program(context.network, self.scope, self.earlier, self.broken, self.crews, without)
        if self.crews:
            add_keeping(program)
        return _solver(context, program, self.most, self.seed)

    def _weights(self, network: Network) -> Weights:
        return weights_for(network, bool(self.earlier))

    def _options(self, weights: Weights) -> dict[str, Any]:
        gap = weights["reassigned"] / 2 if self.earlier else COARSE
        return BRIEF | _PRECISE | {"mip_max_nodes": self.nodes, "mip_abs_gap": gap}

    def _solve(self, solver: Solver[UnitProgram]) -> Solution:
        options = self._options(weights := self._weights(solver.program.network))
        start = _with_links(solver, present_work(solver.program), weights, options)
        if self.amount and start is not None:
            target = start @ solver.objective(weights) - weights["violation"] * self.amount
            options["objective_target"] = float(target) + SPARE_RUNS * weights["empty_runs"] + options["mip_abs_gap"]
            if (violation := float(start @ solver.vectors["violation"])) > 0.5:
                solver.limit("violation", most=violation - 0.5)
                start = None
        return solver.solve_integer(weights, start, **options)


def _links_of(solver: Solver[UnitProgram], values: Vector) -> dict[int, float]:
    """The arcs' columns come first, so they are the same whatever the rules."""
    return {column: round(values[column]) for column in present_work(solver.program)}


def _with_links(
    solver: Solver[UnitProgram], links: Mapping[int, float], weights: Weights, options: Mapping[str, Any]
) -> Vector | None:
    """The best solution in which the units take these arcs, given by column."""
    lower, upper = np.zeros(len(solver.columns)), solver.upper.copy()
    for column, value in links.items():
        lower[column] = upper[column] = value
    solver.restrict(lower, upper)
    values = solver.solve_integer(weights, **options).values
    solver.restrict()
    solver.highs.clearSolver()
    return values


@dataclass(eq=False, repr=False)
class UnitProof:
    """A Job that finds a plan that beats the incumbent on one criterion, or proves that there is none."""

    heuristic: str
    size: int
    criterion: str
    incumbent: Ranked
    earlier: Plan
    names: Collection[str]
    seed: int = 0
    most_seconds: float = math.inf
    crews: Crews = field(default_factory=dict)

    def run(self, context: Context) -> Outcome:
        score, name = self.incumbent.score, self.criterion
        step, most, attained = CRITERIA[name].step, score.held(name), getattr(score, name)
        objective, gap = {name: 1.0}, max(0.99 * step, 1e-3)
        if score.violation:  # any valid plan will do
            objective, gap = {"units": 1.0}, math.inf
        else:
            most[name] = attained - (step or CRITERIA[name].tolerance)
        scope = Scope.whole(context.network, most.get("units", math.inf))
        earlier = {} if ranks_before(name, "changes") else self.earlier
        solver = _solver(context, unit_program(context.network, scope, earlier, (), self.crews), most, self.seed)
        solution = solver.solve_integer(objective, mip_abs_gap=gap, **_PRECISE)
        outcome = _outcome(solver, solution, objective, self.names)
        if score.violation:
            outcome.bounds = [Bound(name, solution.status == "infeasible")]
        else:
            least = min(solution.bound + solver.program.constants[name], attained)
            outcome.bounds = [Bound.proved(name, least, score)]
        return outcome


def unit_program(
    network: Network,
    scope: Scope,
    earlier: Plan,
    soft: Collection[str] = (),
    crews: Crews | None = None,
    without: Collection[str] = (),
) -> UnitProgram:
    """Only the rules named in `soft` may be broken. A repair that broke another would only move the fault."""
    program = UnitProgram(network, scope, {} if network.replan else earlier)
    for rule in (rule for rule in rules_of(network) if rule.name not in without):
        program.soft = program.builder.soft = rule.name in soft
        rule.add_unit_rows(program)
    program.add_reassigned(crews or {})
    if network.replan:
        program.add_price()
    return program


def _solver(context: Context, program: UnitProgram, most: Mapping[str, float], seed: int) -> Solver[UnitProgram]:
    solver = Solver(program, context.deadline, seed)
    for name, value in most.items():
        solver.limit(name, most=value - solver.program.constants[name] + HELD_WITHIN)
    return solver


def _outcome(solver: Solver[UnitProgram], solution: Solution, weights: Weights, names: Collection[str]) -> Outcome:
    if solution.values is None:
        return Outcome(solution.status, work=solver.work)
    plan, roster = decode_units(solver.program, solver.at_a_vertex(solution.values, weights), names)
    if not is_workable(
        network_for(solver.program.network, plan), plan
    ):  # a time that the solver's tolerance let through
        return Outcome("failed", work=solver.work)
    return Outcome(solution.status, plan, solver.work, roster=roster)
