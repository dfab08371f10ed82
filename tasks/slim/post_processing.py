"""Betters the best plan in what its score does not count: regular diagrams, and no more services than it needs."""

import time
from collections import defaultdict
from collections.abc import Collection, Mapping

from unitplan.tasks.model.instance.day_types import days_apart, trips_by_day_type
from unitplan.tasks.model.instance.link import END, START, Link
from unitplan.tasks.model.mip.subproblem import around
from unitplan.tasks.model.solution.carrying import day_of
from unitplan.tasks.model.solution.criteria import Score
from unitplan.tasks.model.solution.roster import plan_of
from unitplan.tasks.roster.reference import ReferenceRoster
from unitplan.tasks.roster.rostering import polished
from unitplan.tasks.slim.engine.job import run_job
from unitplan.tasks.slim.engine.patience import Patience
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.engine.state import State
from unitplan.tasks.slim.jobs.on_layout import OnLayout
from unitplan.tasks.slim.jobs.subsolve import SubSolve
from unitplan.tasks.slim.operators.repair import Repair

SECONDS = 2.0  # for each step


def with_regular_days(state: State, best: Ranked) -> Ranked:
    """Like days take the diagrams that most of them have, but for their runs to and from the night.

    That may cost no unit, and nothing at all of a plan that is proved best. An earlier plan is kept to instead.
    """
    if not best.period or state.crews or state.network.replan:
        return best
    apart = days_apart(state.network)
    like: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for day, trips in enumerate(trips_by_day_type(apart), 1):
        like[tuple(apart.trips[trip].id for trip in trips)].append(day)
    deadline = time.monotonic() + 3 * SECONDS
    for days in (days for ids, days in like.items() if ids):
        assert best.period
        sharing: dict[int, list[int]] = defaultdict(list)
        for day in days:
            sharing[best.period.day_type_of(day)].append(day)
        for usual in sorted(sharing.values(), key=lambda each: (len(each), each), reverse=True)[:2]:
            odd, now = [day for day in days if day not in usual], time.monotonic()
            if odd and now < deadline and (found := _copied(state, best, usual[0], odd, (now + deadline) / 2)):
                best = found
                break
    return best


def _copied(state: State, best: Ranked, usual: int, days: Collection[int], deadline: float) -> Ranked | None:
    """With one day's diagrams on these days too; None if that is worse."""
    entry = state.moved(best, days_apart(state.network).period)
    network = state.network_of(entry)
    copies = {link: block for day in days for link, block in day_of(network, entry.plan, usual, network, day).items()}
    plan = {link: block for link, block in entry.plan.items() if network.first_day_of_trip(link.trips[0]) not in days}
    problem = around(network, plan | copies, (), {link for link in copies if not link.is_connection})
    problem.arcs = [
        Link.night(end, night, trip)
        for day in days
        for trip in trips_by_day_type(network)[day - 1]
        for end in (START, END)
        for night in network.night_places[end][network.trips[trip].places[end]]
    ]
    solve = SubSolve("regular", len(copies), problem, None, may_violate=False)
    job = OnLayout(solve, entry, state.network.period, [], state.settings.seed)
    found = state.found_by(run_job(state.network, job, SECONDS)) if problem.loose_ends else None
    found = found and _repaired(state, found, best.score.held("moved_minutes"), deadline)
    up_to = "cost" if state.bounds.first_open(best.score) is None else "moved_minutes"
    return found if found and found.score.up_to(up_to) <= best.score.up_to(up_to) else None


def _repaired(state: State, entry: Ranked, most: Mapping[str, float], deadline: float) -> Ranked:
    """A unit that falls due may need a diagram or two of its own."""
    repair = Repair(state, Patience(state))
    while entry.score.violation and (seconds := deadline - time.monotonic()) > 0:
        job = repair.job_for(entry, most)
        on_layout = OnLayout(job, job.incumbent, state.network.period, [], job.seed)
        outcome = run_job(state.network, on_layout, min(seconds, SECONDS / 2))
        repair.learn(job, outcome, found := state.found_by(outcome))
        entry = found if found and found.score < entry.score else entry
    return entry


def with_services_polished(state: State, best: Ranked) -> Ranked:
    """By annealing, or with no time for that, by dropping the services to spare alone."""
    if not (best.roster and best.period and best.period.services):
        return best
    network, earlier = state.network_of(best), ReferenceRoster.of(state.reference)
    rosters = [
        polished(network, best.roster, state.reference, state.settings.seed, seconds) for seconds in (SECONDS, 0)
    ]
    plans = (plan_of(network, roster) if network.twins.real else best.plan for roster in rosters)
    found = [state.scored(plan, roster, best.period, best.shifts) for plan, roster in zip(plans, rosters, strict=True)]

    def rank(entry: Ranked) -> tuple[Score, int]:
        services = ReferenceRoster.of_roster(network, entry.roster or []).services
        return entry.score, len(services ^ earlier.services) if state.crews else 0

    return min(*found, best, key=rank)
