"""The operator that proves. For each open criterion it tries the relaxations in turn, the quickest first."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from unitplan.tasks.model.block_model.one_type import BOUNDED, may_merge_types
from unitplan.tasks.model.instance.day_types import days_apart, trips_by_day_type
from unitplan.tasks.model.mip.aggregation import MOST_SPLITS, Aggregation, count_splits
from unitplan.tasks.model.rules import sees_more_in_units
from unitplan.tasks.model.solution.criteria import CRITERIA, ranks_before
from unitplan.tasks.model.unit_model.scope import Scope
from unitplan.tasks.slim.engine.bounds import IN_SINGLE_UNITS
from unitplan.tasks.slim.engine.job import Job, Outcome
from unitplan.tasks.slim.engine.patience import Patience
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.engine.state import State
from unitplan.tasks.slim.jobs.construction import SMALL_DAY
from unitplan.tasks.slim.jobs.proof import Proof
from unitplan.tasks.slim.jobs.unit_solve import UnitProof
from unitplan.tasks.slim.operators.opening import Construct
from unitplan.tasks.slim.operators.operator import Operator

_FEW_NODES = {"mip_max_nodes": 50, "mip_pool_soft_limit": 1}
# HiGHS's cuts alone. They raise a bound within seconds, where its search for plans would take minutes.
CUTS_ONLY = {
    "mip_max_nodes": 1,
    "mip_lp_solver": "ipx",
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}

Key = tuple[str, str, object]  # a relaxation, a criterion, and what is held of the score


class Bounding(Operator):
    name, is_long, is_round = "bound", True, False

    def __init__(self, state: State, patience: Patience) -> None:
        super().__init__(state, patience)
        self._taken: set[Key] = set()
        self._timeouts = 0  # of the exact model, in search of any valid plan
        self._splits = count_splits(state.network) + self.trips

    def applies(self, best: Ranked) -> bool:
        return not self.state.bounds.impossible and any(self._due(best))

    def is_urgent(self, best: Ranked) -> bool:
        """A relaxation of the fleet is soon solved, and tells every other operator whether a unit is left to save.

        On a small day that of any criterion is, and may end the search.
        """
        state, name = self.state, self.first_open(best)
        if not state.guide or state.network.may_shift:
            return False
        if self.trips > self.parameters.large_day:
            is_due, quick = name == "units" and self._is_near(best), {"cuts"}
        elif name == "units":
            is_due, quick = state.fewest_units > state.units_bound, {"blocks"}
        else:
            is_due, quick = self.trips <= SMALL_DAY and ranks_before("units", name), {"blocks", "cuts"}
        return is_due and any(key[0] in quick and key[1] == name for key, _ in islice(self._due(best), 1))

    def job(self, best: Ranked) -> Job:
        key, job = next(self._due(best))
        self._taken.add(key)
        if isinstance(job, UnitProof):
            job.incumbent = self.state.moved(best, days_apart(self.state.network).period)
            job.earlier = self.state.layout(job.incumbent.period)[1]
        return job

    def learn(self, job: Job, outcome: Outcome, found: Ranked | None) -> None:
        self._timeouts += isinstance(job, UnitProof) and job.criterion == "violation" and outcome.status == "limit"

    def _due(self, best: Ranked) -> Iterator[tuple[Key, Job]]:
        """A gain outdates the bounds on all that ranks after it. So until those settle, each gets just one."""
        score, first_open = best.score, self.first_open(best)
        names = [name for name in score.goals if ranks_before(name, "changes") or name == first_open]
        for name in [*(each for each in names if each != "empty_runs"), "violation"] if score.violation else names:
            value = getattr(score, name)
            is_open = value > self.state.bounds.least(name, score) + CRITERIA[name].tolerance
            if not (is_open or (name == "units" and score.price is None and not self._taken)):
                continue
            has_settled = name in (first_open, score.goals[0]) or self.patience.has_rested
            held = tuple(score.held(name).values()) if has_settled else None
            for relaxation, job in self._relaxations(best, name):
                if relaxation in self.parameters.without:
                    continue
                again = isinstance(job, UnitProof) and (
                    value,
                    self._timeouts,
                )  # it stops at a plan, or in time
                if (key := (relaxation, name, (held, again))) not in self._taken:
                    yield key, job
                if not has_settled:
                    break

    def _relaxations(self, best: Ranked, name: str) -> Iterator[tuple[str, Job]]:
        """Those that can bound the criterion, and are worth their time by now."""
        state, parameters, network = self.state, self.parameters, self.state.network
        at_once, at_last = parameters.block_variables
        is_large, has_rested = self.trips > parameters.large_day, self.patience.has_rested
        is_last, in_blocks = self.patience.spent(best.score), state.aggregation is Aggregation.BLOCKS
        start = best._replace(roster=None, period=network.period)  # whose plan is read only if that is its layout
        proof = Proof(f"bound {name}", self.trips, name, start, state.earlier, state.settings.seed)
        proof = replace(proof, most_variables=at_once, options=_FEW_NODES, aggregation=state.aggregation)
        proof = replace(proof, most_copies=max(2, MOST_SPLITS // self._splits) if in_blocks else math.inf)
        has_holds = network.replan and name in ("cancelled", "price")
        for copies in (2, 4, 8) if has_holds else ():  # every hold of every train is too much for most days
            coarse = replace(proof, aggregation=Aggregation.BLOCKS, most_copies=copies, most_variables=0)
            yield f"{copies} holds", coarse
        cuts = replace(proof, most_variables=at_last, options=CUTS_ONLY, most_seconds=self.long_s)
        merges = in_blocks and name in BOUNDED and may_merge_types(network)
        in_one_type: dict[str, Any] = {"in_one_type": merges, "earlier": {}, "most_copies": math.inf}
        if name == "units" and (network.may_shift or (is_large if merges else in_blocks and network.is_timed)):
            yield "single units", replace(proof, **in_one_type, aggregation=Aggregation.UNITS)
        if merges and (name == "units" or (is_large and name != self.first_open(best))):
            yield "one type", replace(proof, **in_one_type, cover_rounds=parameters.cover_rounds * is_large)
        elif merges:
            yield "cuts", replace(cuts, **in_one_type, most_variables=math.inf)
        if name == "reassigned":
            pass
        elif name == "violation":
            yield from [("blocks", proof)] if has_rested else ()
        elif name == "units":
            # A guide is a solution of the relaxation, so that bounds no higher than the guide's own units.
            is_telling = state.guide and not (is_large and state.guide.source == Construct.name)  # few were on offer
            may_rise = best.score.violation or (is_telling and state.fewest_units > state.units_bound)
            yield from [("blocks", proof)] if not merges or (may_rise and not network.may_shift) or is_last else ()
        elif (in_blocks or name in IN_SINGLE_UNITS) and (is_last or not (merges and is_large)):
            yield "blocks", cuts if merges else proof
        if name == "crowding" and has_rested and in_blocks:
            yield "branching", replace(proof, branches=True, most_seconds=self.long_s)
        if name != self.first_open(best):
            return
        if name == "units" and merges and (has_rested or (is_large and self._is_near(best))) and not network.period:
            yield "cuts", replace(cuts, **in_one_type, most_variables=math.inf)
        if is_last and not is_large and in_blocks and name != "reassigned":
            yield "last proof", replace(proof, most_variables=at_last)
        sees_more = sees_more_in_units(network) or network.may_shift or not in_blocks
        if sees_more and self._unit_arcs(best) <= parameters.unit_arcs[is_last or (name == "violation" and has_rested)]:
            exact = UnitProof(f"exact {name}", self.trips, name, best, {}, state.names, state.settings.seed)
            exact.crews = state.crews
            exact.seed += self._timeouts
            yield "exact model", replace(exact, most_seconds=self.long_s * 2**self._timeouts)

    def _is_near(self, best: Ranked) -> bool:
        """On a large day, cuts take less time to prove the last unit than a rounding takes to look for it."""
        return best.score.units == self.state.units_bound + 1

    def _unit_arcs(self, best: Ranked) -> float:
        """About how many variables the exact model has at full size."""
        network = self.state.network
        days = [len(each) for each in trips_by_day_type(days_apart(network))] if network.period else [self.trips]
        if (pairs := sum(count * count / 2 for count in days)) > self.parameters.unit_arcs[1]:
            return pairs
        most = math.inf if best.score.violation else best.score.units
        return pairs * len(Scope.whole(days_apart(network), most).units)
