"""The SLIM loop: the paper's Algorithm 1 with one worker, and its Algorithms 4 and 5 with more."""

from unitplan.tasks.slim.flight import Flights
from unitplan.tasks.slim.journal import Journal
from unitplan.tasks.slim.result import StopReason
from unitplan.tasks.slim.state import Method, State
from unitplan.tasks.slim.stop import StopRules


def slim(state: State, method: Method, flights: Flights, stop: StopRules, journal: Journal) -> StopReason:
    """Extract, augment, sub-solve and rank, until a rule says stop."""
    for plan in method.first_plans():
        journal.rank(plan)
    while (reason := stop.reason(flights)) is None:
        while len(flights) < state.settings.workers and stop.allows_another(flights):
            incumbent = state.ranked.extract(method.extraction, state.random)
            if (job := method.augment(incumbent)) is None:
                break
            flights.launch(job, stop.seconds_left)
        if not flights:
            return stop.reason(flights) or "converged"
        if arrival := flights.wait_for_one():
            flight, outcome, final = arrival
            for bound in outcome.bounds:
                state.bounds.add(bound)
            for plan in method.absorb(flight.job, outcome, final):
                journal.rank(plan, flight)
            if final:
                journal.record(flight, outcome)
    return reason
