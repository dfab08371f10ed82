"""All that a search knows so far, and the interface of the methods that add to it."""

import math
from dataclasses import dataclass, field
from random import Random
from typing import Protocol

from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.model.grain import day_grain
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.plan import Plan, as_plan, with_routes
from unitplan.tasks.model.score import score
from unitplan.tasks.roster.servicing import Roster
from unitplan.tasks.slim.answer import Answer
from unitplan.tasks.slim.bounds import Bounds
from unitplan.tasks.slim.job import Job, Outcome
from unitplan.tasks.slim.ranked import Ranked, RankedList


@dataclass(eq=False, repr=False)
class State:
    network: Network
    settings: SearchSettings
    earlier: Plan = field(default_factory=dict)  # the links that a re-plan should keep, without their routes
    looks_ahead: bool = False

    def __post_init__(self) -> None:
        self.ranked = RankedList(self.settings.list_size)
        self.bounds = Bounds(self.network)
        self.grain = day_grain(self.network)
        self.random = Random(self.settings.seed)
        self.has_services = bool(self.network.period and self.network.period.services)
        self.rostered: Answer | None = None  # the best of the plans that have a roster

    @property
    def answer(self) -> Answer | None:
        """The ranked list knows nothing of services. Where there are some, a plan without a roster is not valid."""
        if self.rostered or (best := self.ranked.best) is None:
            return self.rostered
        return Answer(best.score._replace(shortfall=best.score.shortfall + self.has_services), best.plan)

    def answer_of(self, roster: Roster) -> Answer:
        score, plan = self.scored(roster.plan)
        score = score._replace(shortfall=score.shortfall + math.ceil(roster.fault), units=roster.units)
        return Answer(score, plan, roster, roster.backlog * self.looks_ahead)

    @property
    def units_bound(self) -> int:
        """For plans that serve the passengers as well as the best so far."""
        return int(self.bounds.least("units", self.ranked.best.score)) if self.ranked.best else self.bounds.units

    def scored(self, plan: Plan) -> Ranked:
        plan = with_routes(self.network, as_plan(plan))
        return Ranked(score(self.network, plan, self.earlier), plan)


class Method(Protocol):
    """A way to search. It is made from the State, and reads the ranked list and the bounds there."""

    extraction: str

    def first_plans(self) -> list[Plan]:
        """Plans that need no solver. They keep rules 1 to 3, but may fall short of the rest."""

    def augment(self, incumbent: Ranked | None) -> Job | None:
        """The next sub-solve. None waits for one in flight; with none in flight, the search has converged."""

    def absorb(self, job: Job, outcome: Outcome, final: bool) -> list[Plan]:
        """The plans to rank, from a job's interim or final outcome. The loop has already taken its bounds."""
