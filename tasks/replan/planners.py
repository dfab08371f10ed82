"""Which stored runs are a planner's: published as they were given, or kept whole from such a run."""

import datetime
from contextlib import suppress
from pathlib import Path

from unitplan.tasks.common.catalogue import survey
from unitplan.tasks.common.catalogue_entry import PLANNER as PLANNER
from unitplan.tasks.common.damage import Damaged, opened
from unitplan.tasks.common.runs import is_run
from unitplan.tasks.replan.choice import best_of_days, latest_run, planners_own


def is_planners(run_dir: Path) -> bool:
    """False for a table, and for a run that cannot be read."""
    with suppress(Damaged, OSError):
        if is_run(run_dir):
            with opened(run_dir, "metrics") as file:
                return bool(file.read(columns=["method"], use_threads=False).to_pylist() == [{"method": PLANNER}])
    return False


def may_mean_planners(name: str, scenario: str, out: Path, date: datetime.date | None = None) -> bool:
    """Whether `--from NAME` can lead to a planner's run. It needs no timetable, so it is quick to ask."""
    if name == "similar":
        if planners_own(scenario, date, catalogue := survey(out)):
            return True
        names = list(best_of_days(scenario, catalogue).values())
    elif name == "latest":
        names = list(filter(None, [latest_run(scenario, survey(out))]))
    else:
        path = Path(name).expanduser()
        return is_planners(path.parent if path.name == "diagrams.parquet" else path) or is_planners(out / "runs" / name)
    return any(is_planners(out / "runs" / each) for each in names)
