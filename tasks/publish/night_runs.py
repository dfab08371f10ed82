"""Gives a re-plan back the planner's empty runs to and from the night, which a search drops as needless."""

from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from unitplan.tasks.check.judge import Verdict, judge
from unitplan.tasks.common.database import Database
from unitplan.tasks.common.steps import Step
from unitplan.tasks.replan.changes import diagrams_of
from unitplan.tasks.slim.engine.result import SearchResult

MOST_TRIED = 20  # one by one, where they cannot all be made: each takes a check of the whole plan


class _Return(NamedTuple):
    run: Step  # under the unit that is to make it
    opens: bool  # its day, or else closes it


def with_night_runs(db: Database, earlier: list[Step], result: SearchResult) -> SearchResult:
    """The result with each such run that still fits: a unit of its type starts or ends with its trip, and the plan
    stays valid. Empty runs and cost are then no longer proved least.
    """
    missing = _missing(earlier, result.steps)
    kept: list[_Return] = []
    verdict: Verdict | None = None
    for tried in [missing, *([each] for each in missing[:MOST_TRIED] if missing[1:])] if missing else []:
        found = judge(db, [step.record() for step in _with(result.steps, kept + tried)])
        if found.valid:
            kept, verdict = kept + tried, found
        if kept == missing:
            break
    if verdict is None:
        return result
    assert verdict.empty_runs is not None
    assert verdict.cost is not None
    proved = tuple(takewhile(lambda name: name not in ("empty_runs", "cost"), result.proved))
    steps = _with(result.steps, kept)
    return replace(result, steps=steps, empty_runs=verdict.empty_runs, cost=verdict.cost, proved=proved)


def _missing(earlier: list[Step], later: list[Step]) -> list[_Return]:
    found = []
    for opens in (True, False):
        ends = _ends(later, opens)
        made = [_key(inner, outer) for outer, inner in ends if outer.activity == "empty"]
        free = [outer for outer, _ in ends if outer.activity == "trip"]
        for run, trip in _ends(earlier, opens):
            if run.activity != "empty":
                continue
            if _key(trip, run) in made:
                made.remove(_key(trip, run))
            elif fit := [step for step in free if _key(step) == _key(trip)]:
                free.remove(step := max(fit, key=lambda step: step.unit_id == run.unit_id))
                names = {name: getattr(step, name) for name in ("unit_id", "next_unit_id", "diagram_id")}
                found.append(_Return(run._replace(**names), opens))
    return found


def _ends(steps: list[Step], opens: bool) -> list[tuple[Step, Step]]:
    """Each diagram's first move and the one next to it, or its last and the one before. A lone move is both."""
    days = ([step for step in day if step.activity != "service"][:: 1 if opens else -1] for day in diagrams_of(steps))
    return [(moves[0], moves[:2][-1]) for moves in days if moves]


def _key(trip: Step, run: Step | None = None) -> tuple[object, ...]:
    return trip.day, trip.unit_type, trip.trip_id, run and (run.origin, run.destination)


def _with(steps: list[Step], returns: list[_Return]) -> list[Step]:
    runs = {(run.unit_id, run.day, opens): [run] for run, opens in returns}
    whole: list[Step] = []
    for day in diagrams_of(steps):
        before, after = (runs.get((day[0].unit_id, day[0].day, opens), []) for opens in (True, False))
        in_order = sorted([*before, *day, *after], key=lambda step: step.activity == "service")
        whole += (step._replace(sequence=number) for number, step in enumerate(in_order, 1))
    return whole
