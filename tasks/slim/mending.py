"""Mends a plan whose only faults are those that no program can see, as with the order of units.

Each round bans one cut that is to blame, or the formation of a train that meets it, for that round alone. It frees the
trips that pass the same places at about the same time. So only the combination in conflict is cut off (Lei, Kwan and
Lin, 2022).
"""

from collections import Counter

from unitplan.tasks.model.blocks import Cut
from unitplan.tasks.model.finishing import finished_at_a_price, priced_shortfall
from unitplan.tasks.model.link import END, START
from unitplan.tasks.model.plan import Plan, formations, links_by_end
from unitplan.tasks.model.rules import rule_of, rules_of
from unitplan.tasks.model.rules.rule import Shortfall
from unitplan.tasks.model.score import shortfalls
from unitplan.tasks.model.short_lists import short_listed
from unitplan.tasks.model.subproblem import Chain, Subproblem, opened_around
from unitplan.tasks.slim.job import Job, Outcome
from unitplan.tasks.slim.ranked import Ranked
from unitplan.tasks.slim.state import Method, State
from unitplan.tasks.slim.subsolve import COARSE, SubSolve

MENDING = "mend order"
TRIES = 6  # in a row that mend nothing, before a plan is given up
TRIPS, MORE_TRIPS = 6, 4  # at each cut, and for each further try
NODES, ROUND_S = 10, 15.0


def with_mending(state: State, method: Method) -> Method:
    return method if all(rule.has_rows for rule in rules_of(state.network)) else Mending(state, method)


class Mending:
    """A Method that puts its own rounds before another's, while there is a plan worth mending."""

    def __init__(self, state: State, method: Method) -> None:
        self._state, self._method, self.extraction = state, method, method.extraction
        self._patient: Ranked | None = None
        self._running: SubSolve | None = None
        self._tries = 0
        self._in_vain: Counter[Shortfall] = Counter()  # rounds, by breach
        self._breach: Shortfall | None = None  # that the running round is for

    def first_plans(self) -> list[Plan]:
        return self._method.first_plans()

    def augment(self, incumbent: Ranked | None) -> Job | None:
        if self._patient and not self._running and self._tries < TRIES and self._is_promising(self._patient):
            self._running = self._round(self._patient)
            return self._running
        return self._method.augment(incumbent)

    def absorb(self, job: Job, outcome: Outcome, final: bool) -> list[Plan]:
        if job is not self._running:
            plans, best = self._method.absorb(job, outcome, final), self._state.ranked.best
            if final and (plan := outcome.unmended or outcome.plan):
                self._consider(entry := self._state.scored(plan))
                if entry is self._patient and (best is None or best.score.shortfall):  # any valid plan will do
                    return [*plans, finished_at_a_price(self._state.network, entry.plan)]
            return plans
        assert self._running and self._running.incumbent
        if final:
            began, self._running = self._running.incumbent, None
            if began is self._patient:
                self._tries += 1
                found = self._state.scored(outcome.plan or began.plan)
                if found.score.shortfall < began.score.shortfall and self._is_promising(found):
                    self._patient, self._tries = found if found.score.shortfall else None, 0
                elif self._breach:
                    self._in_vain[self._breach] += 1
                    if self._tries == 2:
                        return [finished_at_a_price(self._state.network, began.plan), found.plan]
        return [outcome.plan] if outcome.plan else []

    def _consider(self, entry: Ranked) -> None:
        if (
            not entry.score.shortfall
            or not self._is_promising(entry)
            or priced_shortfall(self._state.network, entry.plan)
        ):
            return
        patient = self._patient
        tried = max(self._in_vain[short] for short in shortfalls(self._state.network, entry.plan))
        if tried > TRIES and self._state.random.random() > TRIES / tried / 2:  # or it would take most of the rounds
            return
        if not patient or self._tries >= TRIES or not self._is_promising(patient) or _worth(entry) < _worth(patient):
            self._patient, self._tries = entry, 0

    def _is_promising(self, entry: Ranked) -> bool:
        best = self._state.ranked.best
        return best is None or best.score.shortfall > 0 or _worth(entry) < _worth(best)

    def _round(self, patient: Ranked) -> SubSolve:
        network, random, plan = self._state.network, self._state.random, patient.plan
        self._breach = short = random.choice(list(shortfalls(network, plan)))
        blamed = rule_of(network, short).cuts_to_blame(plan, short)
        trips = sorted({near for end, trip, _ in blamed for near in self._near(end, trip)})
        problem = short_listed(opened_around(network, plan, trips), plan)
        problem.has_few_cuts = True
        if self._tries % 2 == 0 or not self._ban_a_formation(problem, plan, blamed):
            problem.banned = {random.choice(blamed)}
        problem.earlier = {link: block for link, block in self._state.earlier.items() if link not in problem.frozen}
        seed = random.randrange(2**31)
        return SubSolve(MENDING, len(trips), problem, patient, seed, gap=COARSE, nodes=NODES, most_seconds=ROUND_S)

    def _ban_a_formation(self, problem: Subproblem, plan: Plan, blamed: list[tuple[int, int, Cut]]) -> bool:
        """Two types may then trade their ways, with the same cuts."""
        links, now = links_by_end(plan), formations(plan)
        met = {other for end, trip, _ in blamed for link in links[end][trip] for other in link.trips}
        able = [n for n, chain in enumerate(problem.chains) if len(chain.formations) > 1 and met & set(chain.trips)]
        for number in self._state.random.sample(able, min(len(able), 1)):
            trips, offered = problem.chains[number]
            problem.chains[number] = Chain(trips, tuple(each for each in offered if each != now[trips[0]]))
        return bool(able)

    def _near(self, end: int, centre: int) -> list[int]:
        trips = self._state.network.trips
        place, time_s = trips[centre].places[end], trips[centre].times_s[end]
        gaps = sorted(
            (abs(trip.times_s[each] - time_s), number)
            for number, trip in enumerate(trips)
            for each in (START, END)
            if trip.places[each] == place
        )
        return [centre, *(number for _, number in gaps[: TRIPS + MORE_TRIPS * self._tries])]


def _worth(entry: Ranked) -> tuple[float, ...]:
    """Of a plan once it is mended. A gain in cost alone is not worth the rounds."""
    return entry.score._replace(shortfall=0).before("cost")
