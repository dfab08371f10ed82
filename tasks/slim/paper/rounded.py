"""The start from the rounded LP relaxation (section 3.1)."""

import math
from collections import defaultdict
from dataclasses import dataclass

from unitplan.tasks.model.blocks import Block
from unitplan.tasks.model.program import Program
from unitplan.tasks.model.solver import Solver
from unitplan.tasks.model.subproblem import whole_day
from unitplan.tasks.slim.job import Context, Outcome
from unitplan.tasks.slim.subsolve import COARSE, SubSolve, weights_for


@dataclass(eq=False, repr=False)
class RoundedRelaxation:
    """A Job. Each trip takes the formation with its largest share, and the flows are solved again, so bans hold."""

    heuristic: str
    size: int
    most_seconds: float = math.inf

    def run(self, context: Context) -> Outcome:
        network = context.network
        solver = Solver(Program(network, whole_day(network)), context.deadline)
        relaxed = solver.relax(weights_for(network), solver="ipx", run_crossover="choose")
        if relaxed.values is None:
            return Outcome(relaxed.status)
        shares: dict[int, dict[Block, float]] = defaultdict(dict)
        for offer in solver.program.offers:
            shares[offer.chain][offer.formation] = sum(relaxed.values[variable.index] for variable in offer.variables)
        problem = whole_day(network, {trip: [max(each, key=each.__getitem__)] for trip, each in shares.items()})
        return SubSolve(self.heuristic, self.size, problem, None, gap=COARSE, nodes=1).run(context)
