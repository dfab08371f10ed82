"""The plan that `--from` names, on today's days and with its trips under today's ids."""

import logging
from pathlib import Path
from typing import TYPE_CHECKING

from unitplan.tasks.common.catalogue import folder_names, survey
from unitplan.tasks.common.database import Database
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.runs import is_run, parquet, require_whole
from unitplan.tasks.common.situation import Situation
from unitplan.tasks.common.steps import Step
from unitplan.tasks.replan.choice import choose_run
from unitplan.tasks.replan.matching import match_trips
from unitplan.tasks.replan.planners import is_planners
from unitplan.tasks.replan.running import Work
from unitplan.tasks.replan.spans import Span, paired_days, span_of, steps_by_day, with_bookings_held_over

if TYPE_CHECKING:
    import pandas as pd

log = logging.getLogger(__name__)

CHOSEN = ("latest", "similar")
GONE = "\0"  # before the id of a trip that does not run today
NOT_VALID, NOT_VALID_NOTE = "not-valid", "NOT-VALID.txt"  # the folder of nearest plans, and the mark beside each


class EarlierPlan:
    """Not a dataclass, since Prefect would walk through every step."""

    def __init__(
        self, source: str, steps: list[Step], matched: int, warnings: list[str], is_partial: bool = False
    ) -> None:
        self.source, self.steps, self.matched, self.warnings = source, steps, matched, warnings
        self.is_partial = is_partial  # it lacks some of the period's days, or its nights do not join them
        self.folder: Path | None = None  # of a run
        self.is_planners = False  # a run that a planner published
        self.gone: dict[tuple[int, str | None], Work] = {}  # a run's trips that do not run today, by day and id
        self.situation: Situation | None = None  # in which a re-plan replaces it

    @property
    def is_unfinished(self) -> bool:
        """Whether it is a search's nearest plan. Nobody works that, so it is a start and nothing to keep close to."""
        path = Path(self.source)
        return ((path if path.is_dir() else path.parent) / NOT_VALID_NOTE).is_file() and path.exists()


def require_plan(name: str, out: Path) -> None:
    """Refuse at once a name that can lead to no plan."""
    if name == "latest" and not (catalogue := survey(out, patrol=True)).whole:
        catalogue.warn()
        held = "no whole run" if catalogue.damaged else "no runs yet"
        raise InputError(f"--from latest: {out} holds {held}. `--from similar` plans afresh in that case.")
    if name not in CHOSEN:
        plan_named(name, out)


def earlier_plan(
    db: Database, scenario: str, name: str, out: Path, *, span: Span | None = None, plan: list[Step] | None = None
) -> EarlierPlan | None:
    """None where `similar` finds no earlier run. Given its `span`, the plan is taken whole, with all its times.

    `plan` has its steps, if they have been read already.
    """
    from unitplan.tasks.ingest.plan import read_steps

    require_plan(name, out)
    catalogue = survey(out, patrol=True) if name in CHOSEN else None
    path = choose_run(db, scenario, name, catalogue) if catalogue else plan_named(name, out)
    warnings = catalogue.warnings if catalogue else []
    if path is None:
        log.info("There is no earlier run of %s to start from, so planning afresh.", scenario)
        return None
    [(date, days, is_timed)] = db.execute("select date, days, is_timed from rules").fetchall()
    run_dir = path.parent if path.name == "diagrams.parquet" else path
    from_run = is_run(run_dir)
    plan = plan or [Step(**row) for row in read_steps(path, times=is_timed or bool(span), db=None if from_run else db)]
    if catalogue and catalogue.runs[path.name].is_what_if:
        warnings.append(f"--from {name} is the run {path.name}, which is a what-if and no day's current plan.")
    span = span or (span_of(run_dir) if from_run else Span(None, max((step.day for step in plan), default=1)))
    pairs = paired_days(span, Span(date, days))
    steps, known, matched, gone = carried_over(db, plan, pairs, run_dir if from_run else None)
    source = run_dir.resolve().name if from_run else str(path)
    log.info("Starting from %s: %s of its %s trips run today.", source, f"{len(matched):,}", f"{len(known):,}")
    if 2 * len(matched) < len(known):
        advice = "" if from_run else " A table's trips are matched by id; give a run's folder to match them by time."
        warnings.append(
            f"Only {len(matched)} of the {len(known)} trips of the earlier plan {source} run today.{advice}"
        )
    is_partial = len(pairs) < days or (not span.cyclic and sorted(set(pairs.values())) != list(pairs.values()))
    earlier = EarlierPlan(source, steps, len(matched), warnings, is_partial)
    earlier.folder, earlier.is_planners = run_dir if from_run else None, is_planners(run_dir)
    earlier.gone = gone
    return earlier


def carried_over(
    db: Database, plan: list[Step], pairs: dict[int, int], run_dir: Path | None
) -> tuple[list[Step], set[str], set[str], dict[tuple[int, str | None], Work]]:
    """Its steps on today's days and under today's ids; its trips; those that run today; and a run's that do not."""
    [(cyclic,)] = db.execute("select cyclic from rules").fetchall()
    ends = {trip: places for trip, *places in db.execute("select trip_id, origin, destination from trips").fetchall()}
    steps, known, matched = list[Step](), set[str](), set[str]()
    gone: dict[tuple[int, str | None], Work] = {}
    bookings = {name for (name,) in db.execute("select booking_id from bookings").fetchall()}
    plan = with_bookings_held_over(plan, pairs.get(1, 1), bookings)
    for day, of_day in steps_by_day(plan, pairs, cyclic).items():
        trips = _run_trips(db, run_dir, pairs[day]) if run_dir else _table_trips(of_day)
        today = match_trips(db, trips, day)
        known, matched = known | set(trips["trip_id"]), matched | today.keys()
        steps += (_translated(step, today, ends) for step in of_day)
        gone |= _gone(trips, today, day) if run_dir else {}
    return steps, known, matched, gone


def _gone(trips: "pd.DataFrame", today: dict[str, str], day: int) -> dict[tuple[int, str | None], Work]:
    found: dict[tuple[int, str | None], Work] = {}
    for trip in trips[~trips["trip_id"].isin(today)].to_dict("records"):
        name = number if isinstance(number := trip.get("train_number"), str) else trip["trip_id"]
        ends = (trip[column] for column in ("origin", "destination", "departure_s", "arrival_s"))
        found[day, GONE + trip["trip_id"]] = Work(name, *ends)
    return found


def _run_trips(db: Database, run_dir: Path, day: int) -> "pd.DataFrame":
    trips = db.sql(f"from {parquet(run_dir, 'inputs/trips.parquet')}")
    of_day: pd.DataFrame = (trips.filter(f"list_contains(days, {day})") if "days" in trips.columns else trips).df()
    return of_day


def _table_trips(steps: list[Step]) -> "pd.DataFrame":
    import pandas as pd

    ends = [(step.trip_id, step.origin, step.destination) for step in steps if step.activity == "trip" and step.trip_id]
    trips = pd.DataFrame(ends, columns=["trip_id", "origin", "destination"])
    return trips.drop_duplicates("trip_id").assign(departure_s=None, arrival_s=None)


def _translated(step: Step, today: dict[str, str], ends: dict[str, list[str]]) -> Step:
    """A trip that has gone stays, so that its neighbours do not look connected, but under an id that is nobody's."""
    if step.trip_id is None:
        return step
    if step.trip_id not in today:
        return step._replace(trip_id=GONE + step.trip_id)
    origin, destination = ends[trip_id := today[step.trip_id]]  # a table may leave a trip's places blank
    return step._replace(trip_id=trip_id, origin=step.origin or origin, destination=step.destination or destination)


def plan_named(name: str, out: Path) -> Path:
    path = Path(name).expanduser()
    if not path.exists():
        if (out / NOT_VALID / name / NOT_VALID_NOTE).is_file():
            return out / NOT_VALID / name
        path = out / "runs" / name
        if not is_run(path) and name not in folder_names(out):
            raise InputError(f"--from {name}: this is not a plan's file, a run's folder or the id of a run in {out}.")
    if is_run(run_dir := path.parent if path.name == "diagrams.parquet" else path):
        require_whole(run_dir)
    return path
