"""Betters the best plan in what its score does not count: regular diagrams, and no more services than it needs."""

from unitplan.tasks.model.instance.day_types import days_apart, trips_by_day_type
from unitplan.tasks.model.instance.link import END, START, Link
from unitplan.tasks.model.mip.subproblem import around
from unitplan.tasks.model.solution.carrying import day_of
from unitplan.tasks.model.solution.criteria import Score
from unitplan.tasks.model.solution.roster import plan_of
from unitplan.tasks.roster.reference import ReferenceRoster
from unitplan.tasks.roster.rostering import polished
from unitplan.tasks.slim.engine.job import run_job
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.engine.state import State
from unitplan.tasks.slim.jobs.on_layout import OnLayout
from unitplan.tasks.slim.jobs.subsolve import SubSolve

SECONDS = 2.0  # for each step


def with_a_regular_first_day(state: State, best: Ranked) -> Ranked:
    """An actual fleet's first day takes the diagrams of the next like day, but for the runs that place the fleet.

    That may cost no unit, and nothing at all of a plan that is proved best. An earlier plan is kept to instead.
    """
    period = state.network.period
    if not (period and period.fleet) or state.crews or state.network.replan:
        return best
    entry = state.moved(best, days_apart(state.network).period)
    network = state.network_of(entry)
    days = trips_by_day_type(network)
    ids = [[network.trips[trip].id for trip in trips] for trips in days]
    if ids[0] not in ids[1:]:
        return best
    plan = {link: block for link, block in entry.plan.items() if network.day_type_of_trip(link.trips[0])}
    plan |= (first := day_of(network, entry.plan, ids.index(ids[0], 1) + 1, network, 1))
    problem = around(network, plan, (), {link for link in first if not link.is_connection})
    problem.arcs = [
        Link.night(end, night, trip)
        for trip in days[0]
        for end in (START, END)
        for night in network.night_places[end][network.trips[trip].places[end]]
    ]
    job = OnLayout(
        SubSolve("regular", len(first), problem, None, may_violate=False), entry, period, [], state.settings.seed
    )
    found = state.found_by(run_job(state.network, job, SECONDS)) if problem.loose_ends else None
    up_to = "cost" if state.bounds.first_open(best.score) is None else "moved_minutes"
    return found if found and found.score.up_to(up_to) <= best.score.up_to(up_to) else best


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
