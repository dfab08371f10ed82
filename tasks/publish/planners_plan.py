"""A planner's plan in the place of a search's: one that is given, or a published one that still holds."""

from collections import defaultdict
from dataclasses import replace

from unitplan.tasks.check.judge import Verdict, judge
from unitplan.tasks.common.database import Database
from unitplan.tasks.common.runs import open_run
from unitplan.tasks.common.steps import Step
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.replan.changes import connections
from unitplan.tasks.replan.earlier import EarlierPlan
from unitplan.tasks.slim.engine.result import SearchResult, StopReason

PUBLISHED: StopReason = "published"  # no search ends so

_MEANS = """select
    (select list((unit_type, seats, available) order by unit_type) from unit_types),
    (select list(unit_id order by unit_id) from fleet where in_service)"""


class PlannersPlan:
    """A valid plan and its verdict. Not a dataclass, since Prefect would walk through every step."""

    def __init__(self, steps: list[Step], verdict: Verdict, earlier: EarlierPlan | None = None) -> None:
        self.steps, self.verdict, self.earlier = steps, verdict, earlier

    def result(self, network: Network) -> SearchResult:
        """As a search would report it, with the only bound that needs none. `with_known_bounds` adds the rest."""
        from unitplan.tasks.slim.engine.bounds import busiest_moment  # which loads PuLP

        verdict = self.verdict
        result = SearchResult(
            steps=self.steps,
            units=verdict.units,
            empty_runs=verdict.empty_runs or 0,
            cost=verdict.cost or 0.0,
            units_bound=busiest_moment(network),
            empty_runs_bound=0,
            proved=(),
            stop_reason=PUBLISHED,
            iterations=[],
            seconds_to_plan=0.0,
            seconds_to_fleet=0.0,
            search_seconds=0.0,
            cancelled=verdict.cancelled or 0,
            crowding=verdict.crowding or 0.0,
            moved_trips=verdict.moved_trips,
            moved_minutes=verdict.moved_minutes,
        )
        if self.earlier:
            return replace(result, connections_kept=len(connections(self.steps)), connections_changed=0)
        return result


def kept_whole(db: Database, earlier: EarlierPlan) -> PlannersPlan | None:
    """The earlier plan as today's, if it is a planner's run that covers every day and keeps today's rules."""
    if not earlier.is_planners or earlier.is_partial:
        return None
    for steps in _ways_to_work(db, earlier.steps):
        verdict = judge(db, [step.record() for step in steps])
        if verdict.valid and _is_no_shorter_than_need_be(db, earlier, verdict):
            return PlannersPlan(steps, verdict, earlier)
    return None


def _ways_to_work(db: Database, steps: list[Step]) -> list[list[Step]]:
    """By the same units or, where an actual fleet has moved on, by those of their types that stand in their places."""
    standing: dict[tuple[str, str], list[str]] = defaultdict(list)
    fleet = "select unit_id, unit_type, location from fleet where in_service order by ready_s nulls first, unit_id"
    for unit_id, unit_type, location in db.execute(fleet).fetchall():
        standing[unit_type, location].append(unit_id)
    departures = dict(db.execute("select trip_id, departure_s from trips").fetchall())
    starts: dict[str, Step] = {}
    for step in sorted(steps, key=lambda step: (step.day, step.sequence)):
        starts.setdefault(step.unit_id, step)
    heirs = {}
    for step in sorted(starts.values(), key=lambda s: (s.day, departures.get(s.trip_id, s.departure_s) or 0)):
        if not (units := standing[step.unit_type, step.origin]):
            return [steps]
        heirs[step.unit_id] = units.pop(0)
    return [steps, [step._replace(unit_id=heirs[step.unit_id]) for step in steps]]


def _is_no_shorter_than_need_be(db: Database, earlier: EarlierPlan, verdict: Verdict) -> bool:
    """Cancelled and short trains are kept only if the planner chose as many, with the same units to hand."""
    if not (verdict.cancelled or verdict.crowding):
        return True
    assert earlier.folder
    with open_run(earlier.folder) as run:
        [(cancelled, crowding)] = run.execute("select cancelled, crowding from metrics").fetchall()
        same_means = run.execute(_MEANS).fetchall() == db.execute(_MEANS).fetchall()
    return bool(same_means and verdict.cancelled <= cancelled and verdict.crowding <= crowding + 0.011)
