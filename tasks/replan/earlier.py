"""The plan that `--from` names, with its trips under today's ids."""

import logging
from pathlib import Path

from unitplan.tasks.common.catalogue import folder_names, survey
from unitplan.tasks.common.database import Database
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.runs import is_run, parquet, require_whole
from unitplan.tasks.common.steps import Step
from unitplan.tasks.replan.choice import choose_run
from unitplan.tasks.replan.matching import match_trips

log = logging.getLogger(__name__)

CHOSEN = ("latest", "similar")
GONE = "\0"  # before the id of a trip that does not run today
NOT_VALID, NOT_VALID_NOTE = "not-valid", "NOT-VALID.txt"  # the folder of nearest plans, and the mark beside each


class EarlierPlan:
    """Not a dataclass, since Prefect would walk through every step."""

    def __init__(self, source: str, steps: list[Step], matched: int, warnings: list[str]) -> None:
        self.source, self.steps, self.matched, self.warnings = source, steps, matched, warnings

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
        _named(name, out)


def earlier_plan(db: Database, scenario: str, name: str, out: Path) -> EarlierPlan | None:
    """None where `similar` finds no earlier run."""
    from unitplan.tasks.ingest.plan import read_plan

    require_plan(name, out)
    catalogue = survey(out, patrol=True) if name in CHOSEN else None
    path = choose_run(db, scenario, name, catalogue) if catalogue else _named(name, out)
    warnings = catalogue.warnings if catalogue else []
    if path is None:
        log.info("There is no earlier run of %s to start from, so planning afresh.", scenario)
        return None
    plan = read_plan(path)
    run_dir = path.parent if path.name == "diagrams.parquet" else path
    if from_run := is_run(run_dir):
        trips = db.execute(f"from {parquet(run_dir, 'inputs/trips.parquet')}").df()
    else:
        trips = plan[plan["activity"] == "trip"].drop_duplicates("trip_id").assign(departure_s=None, arrival_s=None)
    today = match_trips(db, trips)

    rows = plan[list(Step._fields)].astype(object).where(plan.notna(), None).itertuples(index=False)
    ends = {trip: places for trip, *places in db.execute("select trip_id, origin, destination from trips").fetchall()}
    steps = [_translated(Step(*row), today, ends) for row in rows]
    source = run_dir.resolve().name if from_run else str(path)
    log.info("Starting from %s: %s of its %s trips run today.", source, f"{len(today):,}", f"{len(trips):,}")
    if 2 * len(today) < len(trips):
        advice = "" if from_run else " A table's trips are matched by id; give a run's folder to match them by time."
        warnings.append(f"Only {len(today)} of the {len(trips)} trips of the earlier plan {source} run today.{advice}")
    return EarlierPlan(source, steps, len(today), warnings)


def _translated(step: Step, today: dict[str, str], ends: dict[str, list[str]]) -> Step:
    """A trip that has gone stays, so that its neighbours do not look connected, but under an id that is nobody's."""
    if step.trip_id is None:
        return step
    if step.trip_id not in today:
        return step._replace(trip_id=GONE + step.trip_id)
    origin, destination = ends[trip_id := today[step.trip_id]]  # a table may leave a trip's places blank
    return step._replace(trip_id=trip_id, origin=step.origin or origin, destination=step.destination or destination)


def _named(name: str, out: Path) -> Path:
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
