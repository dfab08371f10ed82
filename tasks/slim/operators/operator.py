"""The one shape of an operator. docs/model.md lists them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.mip.aggregation import Aggregation
from unitplan.tasks.model.mip.subproblem import Subproblem
from unitplan.tasks.model.solution.criteria import ranks_before
from unitplan.tasks.slim.engine.job import Job, Outcome
from unitplan.tasks.slim.engine.patience import Patience
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.engine.state import State
from unitplan.tasks.slim.jobs.subsolve import COARSE, FINE, SubSolve


class Operator(ABC):
    name: ClassVar[str]
    is_long: ClassVar[bool] = False  # such jobs leave half the workers to the others
    is_long_later: ClassVar[bool] = False  # the same, once the fleet is proved
    is_round: ClassVar[bool] = True  # it could go on for ever, so it uses up the search's patience

    def __init__(self, state: State, patience: Patience) -> None:
        self.state, self.patience = state, patience
        self.random, self.parameters, self.trips = state.random, state.parameters, len(state.network.trips)

    @abstractmethod
    def applies(self, best: Ranked) -> bool:
        """Reading this changes nothing."""

    def is_urgent(self, best: Ranked) -> bool:
        """Whether it goes before its turn, while none of its jobs is running."""
        return False

    @abstractmethod
    def job(self, best: Ranked) -> Job: ...

    def learn(self, job: Job, outcome: Outcome, found: Ranked | None) -> None:  # noqa: B027
        """From the last outcome of one of its jobs."""

    def network(self, entry: Ranked) -> Network:
        return self.state.network_of(entry)

    def first_open(self, entry: Ranked) -> str:
        return self.state.bounds.first_open(entry.score) or "cost"

    def lacks_a_first_plan(self, best: Ranked) -> bool:
        """Whether the construction has left a few violations, which local rounds mend sooner than any other."""
        is_over = self.state.aggregation is Aggregation.BLOCKS and not self.is_constructing
        return is_over and 0 < best.score.violation <= self.parameters.tries

    def may_save_a_unit(self, entry: Ranked) -> bool:
        return entry.score.units > self.state.fewest_units and self.first_open(entry) == "units"

    @property
    def is_constructing(self) -> bool:
        return "construction" in self.state.in_flight

    @property
    def long_s(self) -> float:
        return self.parameters.long_share * self.state.settings.time_limit

    def sub_solve(self, heuristic: str, size: int, problem: Subproblem, incumbent: Ranked) -> SubSolve:
        """A round in the block model."""
        state, earlier = self.state, self.state.layout(incumbent.period)[1]
        problem.earlier = {link: block for link, block in earlier.items() if link not in problem.frozen}
        problem.has_few_splits = state.aggregation is not Aggregation.BLOCKS
        is_coarse = ranks_before(self.first_open(incumbent), "changes") and not earlier and self.random.random() < 0.75
        return SubSolve(
            heuristic,
            size,
            problem,
            incumbent,
            seed=self.random.randrange(2**31),
            fewest_units=min(state.fewest_units, incumbent.score.units),
            gap=COARSE if is_coarse else FINE,
            nodes=self.parameters.round_nodes,
            most_seconds=self.parameters.round_s,
            most_reduced_cost=self._kernel(incumbent),
        )

    def _kernel(self, incumbent: Ranked) -> float | None:
        """Some rounds get a wider one, and the more so the longer the search has gained nothing.

        None where seats or a price rank first: their relaxations are too far from any plan to say what is dear.
        """
        if self.state.network.crowding or self.state.network.replan:
            return None
        doublings = 2 + self.patience.rounds_in_vain(incumbent.score) / 3
        return float(self.parameters.kernel * 2 ** self.random.uniform(-1, min(doublings, 12)))


@dataclass
class Size:
    """A neighbourhood's trips. It grows while its rounds are solved outright, and shrinks when they are hard."""

    trips: float
    least: int
    most: int
    work: int
    growth: float = 1.15

    def adapt(self, offered: int, outcome: Outcome) -> None:
        easy = outcome.status in ("optimal", "skipped", "infeasible") and outcome.work < self.work
        self.trips = min(max(min(self.trips, offered) * (self.growth if easy else 0.7), self.least), self.most)
