"""The SLIM loop: the paper's Algorithm 1 with one worker, and its Algorithms 4 and 5 with more."""

from unitplan.tasks.slim.journal import Journal
from unitplan.tasks.slim.result import StopReason
from unitplan.tasks.slim.running import RunningJobs
from unitplan.tasks.slim.state import Method, State
from unitplan.tasks.slim.stop import StopRules


def slim(state: State, method: Method, running: RunningJobs, stop: StopRules, journal: Journal) -> StopReason:
    """Extract, augment, sub-solve and rank, until a rule says stop."""
    for plan in method.first_plans():
        journal.rank(plan)
    while (reason := stop.reason(running)) is None:
        while len(running) < state.settings.workers and stop.allows_another(running):
            incumbent = state.ranked.extract(method.extraction, state.random)
            if (job := method.augment(incumbent)) is None:
                break
            running.launch(job, stop.seconds_left)
        if not running:
            return stop.reason(running) or "converged"
        if arrival := running.wait_for_one():
            started, outcome, final = arrival
            for bound in outcome.bounds:
                state.bounds.add(bound)
            if outcome.roster:
                journal.take(outcome.roster, started)
            for plan in method.absorb(started.job, outcome, final):
                journal.rank(plan, started)
            if final:
                journal.record(started, outcome)
    return reason
