"""What a search would give if it ended now: its best plan and, where there are services, that plan's roster."""

from typing import NamedTuple

from unitplan.tasks.common.steps import Step
from unitplan.tasks.model.criteria import Score
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.plan import Plan
from unitplan.tasks.roster.diagrams import diagrams
from unitplan.tasks.roster.servicing import Roster


class Answer(NamedTuple):
    score: Score
    plan: Plan
    roster: Roster | None = None
    backlog: int = 0  # the roster's, in a run that looks ahead. It then ranks just before the units.

    @property
    def lacks(self) -> tuple[float, int]:
        return round(self.roster.fault, 6) if self.roster else 0.0, self.backlog

    @property
    def rank(self) -> tuple[float, ...]:
        """Less is better."""
        before, whole = self.score.before("units"), self.score.up_to("cost")
        return *before, self.backlog, *whole[len(before) :]

    @property
    def worth(self) -> tuple[float, ...]:
        """The same, less the changes and the cost."""
        return self.rank[:-2]

    def steps(self, network: Network, earlier: list[Step] | None = None) -> list[Step]:
        return self.roster.steps if self.roster else diagrams(network, self.plan, earlier)
