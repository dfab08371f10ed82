"""The plan that `--from` names, with its trips under today's ids."""

import logging
from pathlib import Path

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.runs import find_run, is_run, list_runs, parquet, pattern
from unitplan.tasks.common.steps import Step
from unitplan.tasks.replan.matching import match_trips

log = logging.getLogger(__name__)


class EarlierPlan:
    """Not a dataclass, since Prefect would walk through every step."""

    def __init__(self, source: str, steps: list[Step], matched: int, warnings: list[str]) -> None:
        self.source, self.steps, self.matched, self.warnings = source, steps, matched, warnings


def require_plan(name: str, out: Path) -> None:
    """Refuse at once a name that can lead to no plan."""
    if name == "similar" or (name != "latest" and Path(name).expanduser().exists()):
        return
    if name != "latest" and not is_run(out / "runs" / name):
        raise InputError(f"--from {name}: this is not a plan's file, a run's folder or the id of a run in {out}.")
    if not list_runs(out):
        raise InputError(f"--from latest: {out} holds no runs yet. `--from similar` plans afresh in that case.")


def earlier_plan(db: Database, scenario: str, name: str, out: Path) -> EarlierPlan | None:
    """None where `similar` finds no earlier run."""
    from unitplan.tasks.ingest.plan import read_plan

    require_plan(name, out)
    path = _locate(db, scenario, name, out)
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
    steps = [_translated(Step(*row), today) for row in rows]
    source = run_dir.resolve().name if from_run else str(path)
    log.info("Starting from %s: %s of its %s trips run today.", source, f"{len(today):,}", f"{len(trips):,}")
    warnings = []
    if 2 * len(today) < len(trips):
        advice = "" if from_run else " A table's trips are matched by id; give a run's folder to match them by time."
        warnings.append(f"Only {len(today)} of the {len(trips)} trips of the earlier plan {source} run today.{advice}")
    return EarlierPlan(source, steps, len(today), warnings)


def _translated(step: Step, today: dict[str, str]) -> Step:
    """A trip that has gone stays, so that its neighbours do not look connected, but under an id that is nobody's."""
    if step.trip_id is None:
        return step
    return step._replace(trip_id=today.get(step.trip_id, f"\0{step.trip_id}"))


def _locate(db: Database, scenario: str, name: str, out: Path) -> Path | None:
    if name not in ("latest", "similar"):
        path = Path(name).expanduser()
        return path if path.exists() else find_run(name, out)
    if not list_runs(out):
        return None
    files = {"metrics": pattern(out, "runs/*/metrics.parquet"), "trips": pattern(out, "runs/*/inputs/trips.parquet")}
    found = run_sql(db, f"replan/{name}_run", scenario=scenario, **files).fetchall()
    return Path(found[0][0]).parent if found else None
