"""Chooses each round: where it looks, how widely, and what it offers."""

from dataclasses import dataclass
from itertools import cycle

from unitplan.tasks.model.criteria import SERVICE, ranks_before
from unitplan.tasks.model.grain import Grain
from unitplan.tasks.model.itinerary import stops
from unitplan.tasks.model.plan import formations
from unitplan.tasks.model.rules import rule_of
from unitplan.tasks.model.score import shortfalls
from unitplan.tasks.model.short_lists import short_listed
from unitplan.tasks.model.subproblem import Subproblem, around, opened_around, whole_day
from unitplan.tasks.slim.guide import Guide
from unitplan.tasks.slim.guided.neighbourhoods import KINDS, Neighbourhoods
from unitplan.tasks.slim.guided.offers import guided
from unitplan.tasks.slim.job import Outcome
from unitplan.tasks.slim.ranked import Ranked
from unitplan.tasks.slim.state import State
from unitplan.tasks.slim.subsolve import COARSE, FINE, UNITS_ONLY, SubSolve

ROUNDING, REGION = "rounding", "wide region"
OTHERS = (0.3, 1.5)  # formations for each chain that a wide round adds to the plan's and the relaxation's
ROUND_S = 30.0
REGION_SHARES = (0.6, 0.25)  # of the rounds while a unit may be saved: at first, and after so many sweeps of the day
REGION_SWEEPS = 12
ROUND_NODES, ROUNDING_NODES = 10, 300


@dataclass
class Size:
    """A neighbourhood's trips. It grows while its rounds are solved outright, and shrinks when they are hard.

    Work is counted in solver iterations, which repeat from run to run where seconds do not.
    """

    trips: float
    least: int
    most: int
    work: int
    growth: float = 1.15

    def adapt(self, offered: int, outcome: Outcome) -> None:
        easy = outcome.status in ("optimal", "skipped", "infeasible") and outcome.work < self.work
        self.trips = min(max(min(self.trips, offered) * (self.growth if easy else 0.7), self.least), self.most)


class Rounds:
    """A wide round offers many trips a few formations each, by the guide. A deep one offers a few trips all."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._near = Neighbourhoods(state.network, state.random)
        self._others = 0.6
        self._in_vain = 0  # roundings in a row that have saved no unit
        self._turns = cycle(("wide", "deep", "deep"))
        self._sizes = {f"wide {kind}": Size(200, 25, 600, 15_000) for kind in KINDS}
        self._sizes |= {f"deep {kind}": Size(40, 15, 150, 5_000) for kind in KINDS}
        self.begin_regions_anew()

    def begin_regions_anew(self) -> None:
        """With other formations on offer, small ones are worth trying again."""
        self._sizes[REGION] = Size(300, 100, 1_500, 30_000, growth=1.04)
        self._swept = 0.0  # days' worth of trips that regions have freed since one saved a unit

    def learn(self, job: SubSolve, outcome: Outcome) -> None:
        if job.heuristic == ROUNDING:
            assert job.incumbent
            spent = outcome.status in ("optimal", "infeasible")  # it had too little to choose from
            self._others = min(max(self._others * (1.4 if spent else 0.8), OTHERS[0]), 3.0)
            saved = outcome.plan and self._state.scored(outcome.plan).score.units < job.incumbent.score.units
            self._in_vain = 0 if saved else self._in_vain + 1
        elif job.heuristic in self._sizes:
            self._sizes[job.heuristic].adapt(job.size, outcome)
        if job.heuristic == REGION:
            self._swept = 0 if outcome.status == "optimal" else self._swept + job.size / len(self._state.network.trips)

    def rounding(self, incumbent: Ranked, guide: Guide, fewest_units: int, first: bool) -> SubSolve:
        """The whole day, with little but the relaxation's formations. It moves what no neighbourhood can."""
        state, size = self._state, len(self._state.network.trips)
        is_for_units = state.bounds.first_open(incumbent.score) not in SERVICE and not state.earlier
        spare_units = incumbent.score.units - fewest_units if is_for_units else 0
        # Two in three at most: only a rounding that starts from the plan can search close to it. That comes first,
        # unless there is just one unit to save.
        is_turn = self._in_vain % 3 < 2 if spare_units == 1 else not first and self._in_vain % 3 > 0
        must_save = spare_units > 0 and is_turn and not incumbent.score.shortfall
        others = OTHERS[0] if first and not must_save else self._others * state.random.uniform(0.7, 1.5)
        problem = guided(whole_day(state.network), incumbent.plan, guide, others, state.random)
        job = self._job(ROUNDING, size, problem, incumbent, fewest_units)
        job.nodes = 1 if first and not must_save else ROUNDING_NODES  # branching often works where the root has failed
        job.most_seconds = 2 * ROUND_S * max(1, size / 1000)
        if spare_units > 0:
            job.gap, job.must_save_unit, job.nights_later = UNITS_ONLY, must_save, first or must_save
        return job

    def as_before(self) -> SubSolve:
        """The whole day with an earlier plan's formations, where they are still valid, whatever that breaks."""
        network, before = self._state.network, formations(self._state.earlier)
        offered = {
            number: [before[number] if before.get(number) in trip.formations else trip.formations[0]]
            for number, trip in enumerate(network.trips)
        }
        problem = whole_day(network, offered)
        problem.earlier, problem.has_few_cuts = self._state.earlier, True
        return SubSolve("as before", len(offered), problem, None, nodes=1, most_seconds=ROUND_S)

    def reconnection(self, incumbent: Ranked) -> SubSolve:
        """The whole day in blocks, with the formations that it has, or had in an earlier plan."""
        network, now, before = self._state.network, formations(incumbent.plan), formations(self._state.earlier)
        offered = {
            number: [each for each in trip.formations if each in (now[number], before.get(number))]
            for number, trip in enumerate(network.trips)
        }
        job = self._job("reconnect", len(offered), whole_day(network, offered), incumbent, 0)
        job.gap, job.nodes = FINE, 1
        return job

    def retyping(self, incumbent: Ranked) -> SubSolve:
        """The whole day with the trains that it has, each as long as it is, for the types that cost least."""
        network, now = self._state.network, formations(incumbent.plan)
        problem = around(network, incumbent.plan, now, ())
        problem.chains = [
            chain._replace(formations=tuple(f for f in chain.formations if len(f) == len(now[chain.trips[0]])))
            for chain in problem.chains
        ]
        job = self._job("retype", len(now), problem, incumbent, incumbent.score.units)
        job.gap, job.nodes, job.relax_first = COARSE * max(1, len(now) / 500), 1, True
        return job

    def _saving(self, incumbent: Ranked, guide: Guide, fewest_units: int) -> SubSolve:
        """Some stations' whole day, for a plan with a unit fewer. Most of these are shown at once to have none."""
        network, random, plan = self._state.network, self._state.random, incumbent.plan
        size = round(min(self._sizes[REGION].trips, 0.6 * len(network.trips)))
        trips = self._near.around("region", self._centre(incumbent, guide), size, plan)
        problem = guided(opened_around(network, plan, trips), plan, guide, random.uniform(*OTHERS), random)
        job = self._job(REGION, len(trips), problem, incumbent, fewest_units)
        job.gap, job.must_save_unit = UNITS_ONLY, True
        return job

    def _may_save(self, incumbent: Ranked, fewest_units: int) -> bool:
        return incumbent.score.units > fewest_units and self._state.bounds.first_open(incumbent.score) == "units"

    def neighbourhood(self, incumbent: Ranked, guide: Guide | None, fewest_units: int) -> SubSolve:
        network, random, plan = self._state.network, self._state.random, incumbent.plan
        share = REGION_SHARES[self._swept > REGION_SWEEPS]
        if guide and self._may_save(incumbent, fewest_units) and random.random() < share:
            return self._saving(incumbent, guide, fewest_units)
        depth, kind = next(self._turns) if guide else "deep", random.choice(KINDS)
        heuristic = f"{depth} {kind}"
        trips = self._near.around(kind, self._centre(incumbent, guide), round(self._sizes[heuristic].trips), plan)
        problem = opened_around(network, plan, trips)
        if guide and depth == "wide":
            guided(problem, plan, guide, random.uniform(*OTHERS), random)
        elif self._state.grain is not Grain.BLOCKS:
            short_listed(problem, plan)
        job = self._job(heuristic, len(trips), problem, incumbent, fewest_units)
        job.relax_first = depth == "deep"
        return job

    def _job(self, heuristic: str, size: int, problem: Subproblem, incumbent: Ranked, fewest_units: int) -> SubSolve:
        state = self._state
        problem.earlier = {link: block for link, block in state.earlier.items() if link not in problem.frozen}
        problem.has_few_cuts = state.grain is not Grain.BLOCKS
        chasing = ranks_before(state.bounds.first_open(incumbent.score) or "cost", "changes")
        return SubSolve(
            heuristic,
            size,
            problem,
            incumbent,
            seed=state.random.randrange(2**31),
            fewest_units=min(fewest_units, incumbent.score.units),
            gap=COARSE if chasing and not state.earlier and state.random.random() < 0.75 else FINE,
            nodes=ROUND_NODES,
            most_seconds=ROUND_S,
        )

    def _centre(self, incumbent: Ranked, guide: Guide | None) -> int:
        """A trip where there is most to gain: at a broken rule, a quarrel with the relaxation, or an empty run."""
        network, plan, random = self._state.network, incumbent.plan, self._state.random
        likely: list[int] = []
        if incumbent.score.shortfall:
            short = random.choice(list(shortfalls(network, plan)))
            likely = rule_of(network, short).trips_near(plan, short)
        elif guide and random.random() < 0.7:
            now = formations(plan)
            trips = range(len(network.trips)) if network.may_cancel else now
            shares = ((trip, guide.advice[trip].get(now[trip])) for trip in trips)
            likely = [trip for trip, advice in shares if not advice or advice.share < 0.5]
        elif random.random() < 0.5:
            likely = [link.trips[-1] for link in plan if len(stops(network, link)) > 1]
        return random.choice(likely or range(len(network.trips)))
