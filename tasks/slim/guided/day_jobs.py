"""Makes the relaxations and proofs of the whole day, for the agenda to choose among."""

import math

from unitplan.tasks.model.grain import Grain
from unitplan.tasks.slim.proof import Proof
from unitplan.tasks.slim.ranked import Ranked
from unitplan.tasks.slim.relaxation import Relaxation
from unitplan.tasks.slim.state import State

SMALL_MODEL, LAST_MODEL = 1_500, 8_000  # variables that a proof takes on at once, and where it is given time
LONG_SHARE = 0.25  # of the time limit, for a job that could take all of it

# HiGHS's cuts alone. They raise the bound on empty runs within seconds, where its search for plans would take minutes.
_CUTS_ONLY = {
    "mip_max_nodes": 1,
    "mip_lp_solver": "ipx",
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


class DayJobs:
    def __init__(self, state: State) -> None:
        self._state, self._size = state, len(state.network.trips)
        self._long_s = LONG_SHARE * state.settings.time_limit

    def relaxation(self, name: str, any_up_to: float, fewest_units: int = 0, with_plan: bool = False) -> Relaxation:
        return Relaxation(name, self._size, any_up_to, fewest_units, with_plan, self._state.earlier)

    def start_in_units(self) -> Relaxation:
        return Relaxation("start", self._size, any_up_to=2, with_plan=True, grain=self._state.grain)

    def guide_in_blocks(self) -> Relaxation:
        """For a day of single units."""
        guide = self.relaxation("guide", any_up_to=2)
        guide.most_seconds, guide.has_few_cuts = self._long_s, True
        return guide

    def full_guide(self) -> Relaxation:
        return self.relaxation("full guide", math.inf, self._state.units_bound)

    def proof(self, incumbent: Ranked, criterion: str, most_variables: float = SMALL_MODEL) -> Proof:
        return Proof(
            f"bound {criterion}",
            self._size,
            criterion,
            incumbent,
            self._state.earlier,
            self._state.settings.seed,
            most_variables=most_variables,
            options={"mip_max_nodes": 50, "mip_pool_soft_limit": 1},
            grain=self._state.grain,
        )

    def bound_in_units(self, incumbent: Ranked) -> Proof:
        """Timed runs and kinds of day make the program in blocks slow. This is weaker, but often enough."""
        proof = self.proof(incumbent, "units")
        proof.grain = Grain.UNITS
        return proof

    def bound_in_one_type(
        self, incumbent: Ranked, criterion: str, with_cuts: bool = False, advises: bool = False
    ) -> Proof:
        proof = self.bound_with_cuts(incumbent, criterion, math.inf) if with_cuts else self.proof(incumbent, criterion)
        proof.in_one_type, proof.earlier, proof.advises = True, {}, advises
        return proof

    def quick_bound(self, incumbent: Ranked) -> Proof:
        """Single units of one type: a network flow, which takes a fifth of the time of one in blocks."""
        proof = self.bound_in_one_type(incumbent, "units")
        proof.grain = Grain.UNITS
        return proof

    def bound_with_cuts(self, incumbent: Ranked, criterion: str, most_variables: float = LAST_MODEL) -> Proof:
        proof = self.proof(incumbent, criterion, most_variables)
        proof.options, proof.most_seconds = _CUTS_ONLY, self._long_s
        return proof

    def branching(self, incumbent: Ranked) -> Proof:
        proof = self.proof(incumbent, "crowding")
        proof.branches, proof.most_seconds = True, self._long_s
        return proof
