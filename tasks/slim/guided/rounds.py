"""Chooses each round: where it looks, how widely, and what it offers."""

from dataclasses import dataclass
from itertools import cycle

from unitplan.tasks.model.plan import formations, link_places
from unitplan.tasks.model.score import shortfalls
from unitplan.tasks.slim.guide import Guide
from unitplan.tasks.slim.guided.neighbourhoods import KINDS, Neighbourhoods
from unitplan.tasks.slim.guided.offers import guided, opened_around
from unitplan.tasks.slim.ranked import Ranked
from unitplan.tasks.slim.state import State
from unitplan.tasks.slim.subsolve import COARSE, FINE, SubSolve

TURNS = ("wide", "wide", "wide", "deep")
OTHERS = (0.3, 1.5)  # formations for each chain that a wide round adds to the plan's and the relaxation's
WIDE_WORK, DEEP_WORK = 15_000, 5_000
NODES = 10
WHOLE_DAY_TRIPS = 1000  # up to this size, the first round after a guide takes the whole day
ROUND_S = 30.0


@dataclass
class Size:
    """A neighbourhood's trips, steered by its rounds' work in solver iterations, which repeat where seconds do not."""

    trips: float
    least: int
    most: int
    work: int

    def adapt(self, work: int) -> None:
        self.trips = min(max(self.trips * (1.1 if work < self.work else 0.85), self.least), self.most)


class Rounds:
    """A wide round offers many trips a few formations each, by the guide. A deep one offers a few trips all of theirs."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._near = Neighbourhoods(state.network, state.random)
        self._kinds = cycle(KINDS)
        self._turns = cycle(TURNS)
        self._sizes = {"wide": Size(400, 100, 1000, WIDE_WORK), "deep": Size(50, 20, 150, DEEP_WORK)}

    def learn(self, job: SubSolve, work: int) -> None:
        self._sizes[job.heuristic.split()[0]].adapt(work)

    def next(self, incumbent: Ranked, guide: Guide | None, fewest_units: int, fresh: bool) -> SubSolve:
        """`fresh` says that the guide has yet to be rounded."""
        state, random, plan = self._state, self._state.random, incumbent.plan
        depth = "deep" if guide is None else "wide" if fresh else next(self._turns)
        kind = random.choice(KINDS)
        if fresh and len(state.network.trips) <= WHOLE_DAY_TRIPS:
            kind, trips = "day", list(range(len(state.network.trips)))
        else:
            trips = self._near.around(kind, self._centre(incumbent, guide), round(self._sizes[depth].trips), plan)
        problem = opened_around(state.network, plan, trips, with_chains=True)
        problem.earlier = {link: block for link, block in state.earlier.items() if link not in problem.frozen}
        if guide and depth == "wide":
            guided(problem, plan, guide, 0.3 if fresh else random.uniform(*OTHERS), random)
        chasing = state.bounds.first_open(incumbent.score) in ("shortfall", "units", "empty_runs")
        return SubSolve(
            f"{depth} {kind}",
            len(trips),
            problem,
            incumbent,
            seed=random.randrange(2**31),
            fewest_units=min(fewest_units, incumbent.score.units),
            relax_first=depth == "deep",
            gap=COARSE if chasing and random.random() < 0.75 else FINE,
            nodes=NODES,
            most_seconds=ROUND_S,
        )

    def _centre(self, incumbent: Ranked, guide: Guide | None) -> int:
        """A trip where there is most to gain: at a broken rule, an empty run, or a quarrel with the relaxation."""
        network, plan, random = self._state.network, incumbent.plan, self._state.random
        likely: list[int] = []
        if incumbent.score.shortfall:
            short = random.choice(list(shortfalls(network, plan)))
            if short.rule == "through":
                likely = list(short.subject)
            elif short.rule != "fleet":
                likely = [max(link) for link in plan if ~short.subject[0] in link]
        elif guide and random.random() < 0.7:
            shares = ((trip, guide.advice[trip].get(formation)) for trip, formation in formations(plan).items())
            likely = [trip for trip, advice in shares if not advice or advice.share < 0.5]
        elif random.random() < 0.5:
            likely = [max(link) for link in plan if len(set(link_places(network, link))) > 1]
        return random.choice(likely or range(len(network.trips)))
