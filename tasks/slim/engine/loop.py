"""The SLIM loop: the paper's Algorithm 1 with one worker, and its Algorithms 4 and 5 with more."""

from unitplan.tasks.slim.engine.journal import Journal
from unitplan.tasks.slim.engine.result import StopReason
from unitplan.tasks.slim.engine.running import RunningJobs
from unitplan.tasks.slim.engine.state import Method, State
from unitplan.tasks.slim.engine.stop import StopRules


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
            return stop.reason(running) or ("failed" if journal.has_lost_rounds else "converged")
        if arrival := running.wait_for_one():
            started, outcome, final = arrival
            for bound in outcome.bounds:
                state.bounds.add(bound)
            for found in method.absorb(started.job, outcome, final):
                journal.rank(found, started)
            if final:
                journal.record(started, outcome)
            if journal.is_hopeless:
                return "failed"
    return reason
