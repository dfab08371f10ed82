"""Rounds that look only for a valid plan, and then for fewer units. Every connection of the day is open in them.

Among plans with as many units they drift freely, from a plan of their own: the ranked list would hold them to the
cheapest, and they do not count couplings.
"""

from collections.abc import Collection, Iterable
from itertools import islice

from unitplan.tasks.model.blocks import Block
from unitplan.tasks.model.criteria import Score, ranks_before
from unitplan.tasks.model.grain import Grain
from unitplan.tasks.model.plan import formations
from unitplan.tasks.model.rules import rule_of
from unitplan.tasks.model.score import shortfalls
from unitplan.tasks.model.short_lists import short_list
from unitplan.tasks.slim.guide import SHARE, Guide
from unitplan.tasks.slim.guided.neighbourhoods import KINDS, Neighbourhoods
from unitplan.tasks.slim.guided.offers import reconnected
from unitplan.tasks.slim.guided.rounds import ROUND_NODES, Size
from unitplan.tasks.slim.job import Outcome
from unitplan.tasks.slim.ranked import Ranked
from unitplan.tasks.slim.state import State
from unitplan.tasks.slim.subsolve import UNITS_ONLY, SubSolve

ROUND_S = 15.0
WORK, GROWTH = 12_000, 1.3  # a neighbourhood grows by this after a round of fewer solver iterations
FAR = 1.05  # times the fewest units to hope for
MENDING_ROUNDS = 40  # that a start gets, to become valid, while another plan already is
SAVING_SHARE, MENDING_SHARE = 0.8, 0.4  # of the rounds: with single units, and where they must move blocks


class FleetRounds:
    """A round frees the trips of a place, a time or some diagrams; or lets two or three types trade their work."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._near = Neighbourhoods(state.network, state.random)
        self._sizes = {f"fleet {kind}": Size(80, 20, 600, WORK, GROWTH) for kind in KINDS}
        self._sizes["fleet types"] = Size(400, 50, 2_000, WORK, GROWTH)
        self._current: Ranked | None = None
        self._mending = 0  # rounds left in which a better plan from elsewhere does not replace it
        self._in_step: set[SubSolve] = set()  # running rounds that began from it, or from a forerunner of it
        self._rivals: dict[int, Block] = {}  # the formations of a gain that lost to another, for the next round to add

    def is_due(self, best: Score, has_start: bool) -> bool:
        """Blocks make these rounds slow, so there they only mend what the start has left."""
        state = self._state
        if state.grain is not Grain.FREE_UNITS:
            return best.shortfall > 0 and has_start and state.random.random() < MENDING_SHARE
        return best.shortfall > 0 or (
            ranks_before(state.bounds.first_open(best) or "cost", "empty_runs") and state.random.random() < SAVING_SHARE
        )

    def owns(self, job: SubSolve) -> bool:
        return job.heuristic in self._sizes

    def consider(self, start: Ranked, fewest_units: int) -> None:
        """Mending the relaxation's start saves more than chipping at a valid plan that is far from the bound."""
        best = self._state.ranked.entries[0].score
        if self._state.grain is Grain.FREE_UNITS and not best.shortfall and best.units > FAR * fewest_units:
            self._go_on_from(start)
            self._mending = MENDING_ROUNDS

    def _go_on_from(self, entry: Ranked) -> None:
        self._current, self._rivals, self._in_step = entry, {}, set()

    def next(self, best: Ranked, guide: Guide | None) -> SubSolve:
        network, random = self._state.network, self._state.random
        self._mending = max(self._mending - 1, 0) if self._current and self._current.score.shortfall else 0
        if self._current is None or (not self._mending and _fleet(best) < _fleet(self._current)):
            self._go_on_from(best)
        assert self._current
        current, heuristic = self._current, random.choice(list(self._sizes))
        offered = self._offers(current, heuristic, guide)
        size, now = len(offered), formations(current.plan)
        for trip, rival in self._rivals.items():
            offered[trip] = sorted({now[trip], rival, *offered.get(trip, ())})
        self._rivals = {}
        problem = reconnected(network, current.plan, offered)
        problem.grain, problem.has_few_cuts = Grain.FREE_UNITS, self._state.grain is not Grain.BLOCKS
        job = SubSolve(
            heuristic,
            size,
            problem,
            current,
            seed=random.randrange(2**31),
            gap=UNITS_ONLY,
            nodes=ROUND_NODES,
            most_seconds=ROUND_S,
            judged_up_to="units",
        )
        self._in_step.add(job)
        return job

    def learn(self, job: SubSolve, outcome: Outcome) -> None:
        assert job.incumbent and self._current
        self._sizes[job.heuristic].adapt(job.size, outcome)
        in_step, self._in_step = job in self._in_step, self._in_step - {job}
        if outcome.plan is None or not in_step:
            return
        self._current, loser = sorted((self._state.scored(outcome.plan), self._current), key=_fleet)
        if _fleet(loser) < _fleet(job.incumbent):
            before = formations(job.incumbent.plan)
            self._rivals = {trip: each for trip, each in sorted(formations(loser.plan).items()) if each != before[trip]}

    def _offers(self, current: Ranked, heuristic: str, guide: Guide | None) -> dict[int, list[Block]]:
        network, random, plan = self._state.network, self._state.random, current.plan
        kind, size, now = heuristic.split()[1], round(self._sizes[heuristic].trips), formations(plan)
        centres: list[int] = []
        types: Collection[int] = ()
        if current.score.shortfall:
            short = random.choice(list(shortfalls(network, plan)))
            rule = rule_of(network, short)
            centres, types = rule.trips_near(plan, short), rule.types_near(short)
        centre = random.choice(centres or range(len(network.trips)))

        def on_offer(trip: int) -> list[Block]:
            advised = [f for f, advice in guide.advice[trip].items() if advice.share > SHARE] if guide else []
            return sorted({*short_list(network.trips[trip].formations, now[trip]), *advised})

        if kind != "types":
            return {trip: on_offer(trip) for trip in self._near.around(kind, centre, size, plan)}
        trading = self._trading({*(types or [random.choice(now[centre] or range(len(network.types)))])})
        trades = (
            (trip, [each for each in on_offer(trip) if _others(each, trading) == _others(now[trip], trading)])
            for trip in self._near.around("location", centre, len(network.trips), plan)
        )
        return dict(islice(((trip, offers) for trip, offers in trades if len(offers) > 1), size))

    def _trading(self, types: set[int]) -> set[int]:
        """The types, and one or two more."""
        others = [unit for unit in range(len(self._state.network.types)) if unit not in types]
        return types.union(self._state.random.sample(others, min(len(others), self._state.random.choice((1, 2, 2)))))


def _others(formation: Iterable[int], types: Collection[int]) -> list[int]:
    return [unit for unit in formation if unit not in types]


def _fleet(entry: Ranked) -> tuple[float, ...]:
    return entry.score.up_to("units")
