"""A sub-solve as it travels: a small picklable job out to a worker, and an outcome back."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.instance.period import Period
from unitplan.tasks.model.instance.shifts import Shifts
from unitplan.tasks.model.solution.plan import Plan
from unitplan.tasks.model.solution.roster import Roster
from unitplan.tasks.slim.engine.bounds import Bound
from unitplan.tasks.slim.engine.guide import Guide


@dataclass
class Outcome:
    status: str  # the solver's optimal, limit, infeasible or failed; or skipped, crashed, overran, stopped
    plan: Plan | None = None
    work: int = 0  # solver iterations
    bounds: list[Bound] = field(default_factory=list)
    guide: Guide | None = None
    message: str = ""  # for the log
    roster: Roster | None = None
    period: Period | None = None  # the layout that the plan is in, if not the search's own
    shifts: Shifts = frozenset()


Report = Callable[[Outcome], None]


class Context(NamedTuple):
    """What a job is given where it runs."""

    network: Network
    deadline: float  # on this machine's monotonic clock
    report: Report  # hands over what it has so far, in case it is stopped


class Job(Protocol):
    @property
    def heuristic(self) -> str: ...

    @property
    def size(self) -> int:
        """How much it offers the solver: arcs for the paper's method, trips for the others."""

    @property
    def most_seconds(self) -> float:
        """How long it may take, if the search has that long left."""

    def run(self, context: Context) -> Outcome: ...


@dataclass(eq=False, repr=False)
class Wrapper:
    """The base of a Job that runs another, under that one's name, size and time."""

    job: Job

    @property
    def heuristic(self) -> str:
        return self.job.heuristic

    @property
    def size(self) -> int:
        return self.job.size

    @property
    def most_seconds(self) -> float:
        return self.job.most_seconds


def run_job(network: Network, job: Job, seconds: float, report: Report = lambda _: None) -> Outcome:
    """Run a job in this process."""
    return job.run(Context(network, time.monotonic() + seconds, report))
