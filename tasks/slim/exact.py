"""`--method exact`: the whole day's model with every formation on offer, left to HiGHS on all the workers' cores."""

from unitplan.tasks.model.plan import Plan
from unitplan.tasks.slim.fifo import fifo
from unitplan.tasks.slim.job import Job, Outcome
from unitplan.tasks.slim.proof import Proof
from unitplan.tasks.slim.ranked import Ranked
from unitplan.tasks.slim.state import State


class Exact:
    """One solve for each criterion, in the order of the ranking, each starting from the plan before."""

    extraction = "elite"

    def __init__(self, state: State) -> None:
        self._state = state
        self._tried: set[str] = set()
        self._busy = False

    def first_plans(self) -> list[Plan]:
        return [fifo(self._state.network)]

    def augment(self, incumbent: Ranked | None) -> Job | None:
        state = self._state
        assert incumbent
        criterion = state.bounds.first_open(incumbent.score)
        if criterion == "shortfall" and "units" not in self._tried:  # the shortfall matters only if no plan is valid
            criterion = "units"
        if self._busy or criterion is None or criterion in self._tried:
            return None
        self._busy = True
        self._tried.add(criterion)
        return Proof(
            f"exact {criterion}",
            len(state.network.trips),
            criterion,
            incumbent,
            state.earlier,
            state.settings.seed,
            relax_first=False,
            options={"mip_lp_solver": "ipx", "parallel": "on"},
            threads=state.settings.workers,
        )

    def absorb(self, job: Job, outcome: Outcome, final: bool) -> list[Plan]:
        self._busy = not final
        return [outcome.plan] if outcome.plan else []
