"""The two plans of a comparison, each judged against its own day."""

import datetime
import json
import math
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from unitplan.tasks.check.judge import Verdict, judge
from unitplan.tasks.check.structure import Steps
from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.runs import find_run, is_run, open_run
from unitplan.tasks.common.steps import Step
from unitplan.tasks.ingest.plan import read_steps
from unitplan.tasks.publish.actions.action import place_names
from unitplan.tasks.publish.report.rows import Row, rows
from unitplan.tasks.publish.wording import heeds_delay, what_if_words
from unitplan.tasks.replan.earlier import carried_over
from unitplan.tasks.replan.spans import paired_days, span_of

Counts = Literal["units", "blocks"]
OPERATOR = "operator"


@dataclass(frozen=True)
class Side:
    """One plan. `counts` says what its diagrams are: whole days of units, or blocks, which may be parts of them."""

    name: str
    counts: Counts
    verdict: Verdict
    fleet: dict[str, int]
    trains: Any  # an Arrow table: sql/compare/trains.sql
    empty_km: float
    trip_km: float
    operations: int
    followers: int  # diagrams that start where another of their type has already ended
    date: datetime.date | None = None  # of the first day
    days: int = 1
    heeds_delay: bool = False
    empty_moves: list[Row] = field(default_factory=list)  # sql/compare/empty_moves.sql
    links: list[Row] = field(default_factory=list)  # sql/compare/links.sql
    terms: int = 0  # sql/compare/terms.sql
    what_if: str = ""  # in words
    is_planners: bool = False  # a run that `publish` made
    is_best: bool = False  # proved so in every score
    steps: list[Step] = field(default_factory=list)  # sql/compare/steps.sql
    carried: list[Step] | None = None  # for B, if both are runs: A's steps, on B's days and under its ids
    numbers: dict[str, str] = field(default_factory=dict)  # by trip
    places: dict[str, str] = field(default_factory=dict)
    report: Path | None = None


def read_sides(a: str, b: str, out: Path, counts: Counts | None = None) -> tuple[Side, Side]:
    """Each name is a run, a PLAN table or `operator`. A plan that is no run is judged on the other's inputs."""
    run_a, run_b = _run(a, out), _run(b, out)
    if run_a and run_b:
        with open_run(run_a) as first, open_run(run_b) as second:
            one, other = _run_side(first), _run_side(second)
            pairs = paired_days(span_of(run_a), span_of(run_b))
            return one, replace(other, carried=carried_over(second, one.steps, pairs, run_a)[0])
    run = run_a or run_b
    if run is None:
        raise InputError("One of the two must be a run, which gives the timetable. To score a plan alone, use check.")
    with open_run(run) as db:
        ours = _run_side(db)
        theirs = _planners_side(db, b if run_a else a, ours, counts)
    return (ours, theirs) if run_a else (theirs, ours)


def _run(name: str, out: Path) -> Path | None:
    path = Path(name)
    if is_run(path):
        return path
    if name == OPERATOR or path.suffix or path.is_file() or (path / "diagrams.csv").is_file():
        return None
    return find_run(name, out)


def _run_side(db: Database) -> Side:
    [(run_id, what_if, method, proved)] = db.execute("select run_id, what_if, method, proved from metrics").fetchall()
    report = Path(db.execute("select run_dir from metrics").fetchall()[0][0]) / "report.html"
    numbers = dict(db.execute("select trip_id, train_number from withdrawn").fetchall())
    return replace(
        _side(db, run_id, db.execute("from diagrams").df()),
        what_if=what_if_words(json.loads(what_if or "{}"), math.inf, numbers),
        is_planners=method == "planner",
        is_best="cost" in proved,
        report=report if report.is_file() else None,
    )


def _planners_side(db: Database, name: str, ours: Side, counts: Counts | None) -> Side:
    plan = db.execute("from operator_plan").df() if name == OPERATOR else read_steps(Path(name), times=True, db=db)
    if not len(plan):
        raise InputError("The run's scenario has no operator_plan." if name == OPERATOR else f"{name} has no steps.")
    side = _side(db, "the operator's plan" if name == OPERATOR else Path(name).name, plan)
    [(from_block_ids,)] = db.execute("select operator_plan_is_blocks from metrics").fetchall()
    [(is_operators,)] = run_sql(db, "compare/is_operator_plan").fetchall()
    # A table does not say what it counts. A few diagrams that could follow others are slack; so many are parts of days.
    in_parts = side.followers - ours.followers >= max(3, side.verdict.units / 4)
    return replace(side, counts=counts or ("blocks" if (from_block_ids and is_operators) or in_parts else "units"))


def _side(db: Database, name: str, plan: Steps) -> Side:
    verdict = judge(db, plan)
    fleet = db.execute("select unit_type, count(*) from plan_units where unit_type is not null group by all").fetchall()
    [figures] = rows(db, "compare/side")
    run_sql(db, "plan/variants")
    places = place_names(db)
    run_sql(db, "compare/trains")
    trains = db.table("compared_trains").to_arrow_table()
    [(date, days, buffer_s, delays, what_if)] = db.execute(
        "select metrics.date, rules.days, buffer_s, (select list(mean_delay_s) from trips), what_if from rules, metrics"
    ).fetchall()
    delay = heeds_delay(json.loads(what_if or "{}"), buffer_s, delays or [])
    [(terms,)] = run_sql(db, "compare/terms").fetchall()
    side = Side(name, "units", verdict, dict(fleet), trains, **figures, date=date, days=days, heeds_delay=delay)
    numbers = dict(db.execute("select trip_id, coalesce(train_number, plain_trip_id(trip_id)) from trips").fetchall())
    side = replace(side, steps=[Step(**row) for row in rows(db, "compare/steps")], numbers=numbers, places=places)
    return replace(side, empty_moves=rows(db, "compare/empty_moves"), links=rows(db, "compare/links"), terms=terms)
