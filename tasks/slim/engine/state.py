"""All that a search knows so far, and the interface of the methods that add to it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from random import Random
from typing import Protocol

from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.common.steps import Step
from unitplan.tasks.model.evaluation import enough_units, evaluate
from unitplan.tasks.model.instance.day_types import on_period
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.instance.period import Period
from unitplan.tasks.model.instance.shifts import Shifts, shifted
from unitplan.tasks.model.mip.aggregation import day_aggregation
from unitplan.tasks.model.rules import needs_roster
from unitplan.tasks.model.solution.carrying import carried, carried_roster
from unitplan.tasks.model.solution.plan import Plan, as_plan, with_routes
from unitplan.tasks.model.solution.roster import Crews, Roster
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.replan.answer import with_earlier_ids, with_the_past
from unitplan.tasks.roster.diagrams import steps_of
from unitplan.tasks.roster.rostering import roster_of, rostered
from unitplan.tasks.slim.engine.bounds import Bounds
from unitplan.tasks.slim.engine.guide import Guide
from unitplan.tasks.slim.engine.job import Job, Outcome
from unitplan.tasks.slim.engine.parameters import Parameters
from unitplan.tasks.slim.engine.pool import Ranked, RankedList


@dataclass(eq=False, repr=False)
class State:
    network: Network
    settings: SearchSettings
    earlier: Plan = field(default_factory=dict)  # the links that a re-plan should keep, without their routes
    reference: Sequence[Step] = ()  # the plan whose units keep their names and work, where there is a choice
    parameters: Parameters = field(default_factory=Parameters)
    crews: Crews = field(default_factory=dict)  # of the earlier plan

    def __post_init__(self) -> None:
        self.ranked = RankedList(self.settings.list_size)
        self.bounds = Bounds(self.network)
        self.aggregation = day_aggregation(self.network)
        self.random = Random(self.settings.seed)
        self.guide: Guide | None = None
        self.is_guide_rounded = False  # into a plan, by the job that gave it
        self.in_flight: list[str] = []  # the operators of the running jobs
        self.taken: list[str] = []  # and those of all jobs so far
        self.has_start = False  # whether it was given a plan to start from
        fleet = self.network.period.fleet if self.network.period else ()
        self.names = {each.id for each in fleet} | {step.unit_id for step in self.reference}  # others are made up
        self._needs_roster = needs_roster(self.network)
        self._layouts: dict[Period | None, tuple[Network, Plan]] = {self.network.period: (self.network, self.earlier)}

    @property
    def units_bound(self) -> int:
        """For plans that serve the passengers as well as the best so far."""
        return int(self.bounds.least("units", self.ranked.best.score)) if self.ranked.best else self.bounds.units

    @property
    def fewest_units(self) -> int:
        """What the rounds can hope for. A guide's units are no bound, but a round will not beat them."""
        return max(self.guide.rounded_units if self.guide else 0, self.least_units)

    @property
    def least_units(self) -> int:
        """The same where trips may move, which no guide knows of."""
        return max(self.units_bound, enough_units(self.network))

    def layout(self, period: Period | None) -> tuple[Network, Plan]:
        """The network and the earlier links, with the period's days laid out so."""
        if (period := period or self.network.period) not in self._layouts:
            network = on_period(self.network, period)
            self._layouts[period] = network, carried(self.network, self.earlier, network)
        return self._layouts[period]

    def network_of(self, entry: Ranked) -> Network:
        return shifted(self.layout(entry.period)[0], entry.shifts)

    def scored(
        self, plan: Plan, roster: Roster | None = None, period: Period | None = None, shifts: Shifts = frozenset()
    ) -> Ranked:
        network, earlier = self.layout(period)
        network = shifted(network, shifts)
        plan = with_routes(network, as_plan(plan))
        if roster is None and self._needs_roster:
            plan, roster = rostered(network, plan, self.reference)
        score = evaluate(Schedule(network, plan, roster), earlier, self.crews).score
        return Ranked(score, plan, roster, network.period, shifts)

    def found_by(self, found: Outcome) -> Ranked | None:
        return None if found.plan is None else self.scored(found.plan, found.roster, found.period, found.shifts)

    def moved(self, entry: Ranked, period: Period | None) -> Ranked:
        """The same plan in a layout that parts more days."""
        old, new = self.layout(entry.period)[0], self.layout(period)[0]
        roster = entry.roster and carried_roster(old, entry.roster, new)
        return entry if old is new else entry._replace(plan=carried(old, entry.plan, new), roster=roster, period=period)

    def schedule(self, entry: Ranked) -> Schedule:
        """With a roster, even where no rule needs one."""
        network = self.network_of(entry)
        return Schedule(network, entry.plan, entry.roster or roster_of(network, entry.plan, self.reference))

    def steps(self, entry: Ranked) -> list[Step]:
        schedule, replan = self.schedule(entry), self.network.replan
        steps = steps_of(schedule.network, schedule.roster or [])
        if replan:
            return with_earlier_ids(with_the_past(replan, steps), [*replan.past, *replan.to_come])
        return with_earlier_ids(steps, self.reference) if self.crews else steps


class Method(Protocol):
    """A way to search. It is made from the State, and reads the ranked list and the bounds there."""

    extraction: str

    def first_plans(self) -> list[Plan]:
        """Plans that need no solver. They keep rules 1 to 3, but may violate the rest."""

    def augment(self, incumbent: Ranked | None) -> Job | None:
        """The next sub-solve. None waits for one in flight; with none in flight, the search has converged."""

    def absorb(self, job: Job, outcome: Outcome, final: bool) -> Sequence[Plan | Ranked]:
        """The plans to rank, from a job's interim or final outcome. The loop has already taken its bounds."""
