"""The run that `--from latest` or `--from similar` means. It opens a few runs, however many are stored."""

import datetime
from pathlib import Path

import duckdb

from unitplan.tasks.common import likeness
from unitplan.tasks.common.catalogue import Catalogue
from unitplan.tasks.common.current import plans_of
from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.common.sql_paths import pattern

SHORTLIST = 30  # timetables that are compared with today's trip by trip


def choose_run(db: Database, scenario: str, name: str, catalogue: Catalogue) -> Path | None:
    """A whole run's folder. A damaged one that is met on the way is noted in the catalogue, and passed over."""
    while chosen := latest_run(scenario, catalogue) if name == "latest" else _similar(db, scenario, catalogue):
        if catalogue.verify([chosen]):
            return catalogue.out / "runs" / chosen
    return None


def latest_run(scenario: str, catalogue: Catalogue) -> str | None:
    """The scenario's latest run or, where it has none (its folder was copied, say), the latest of any."""
    return max(reversed(catalogue.whole), key=lambda name: catalogue.runs[name].scenario == scenario, default=None)


def best_of_days(scenario: str, catalogue: Catalogue) -> dict[str, str]:
    """For each timetable that the scenario has had, its latest finished run that is no what-if."""
    runs = catalogue.runs
    best_of_day: dict[str, str] = {}
    latest_first = catalogue.whole[::-1]
    for name in sorted(latest_first, key=lambda name: runs[name].interrupted):
        if runs[name].scenario == scenario and not runs[name].is_what_if:
            best_of_day.setdefault(runs[name].day, name)
    return best_of_day


def planners_own(scenario: str, date: datetime.date | None, catalogue: Catalogue) -> str | None:
    """The date's current plan, if it is a planner's."""
    current = plans_of(catalogue, scenario, date)[:1] if date else []
    return next((name for name in current if catalogue.runs[name].is_planners), None)


def _similar(db: Database, scenario: str, catalogue: Catalogue) -> str | None:
    """The planner's plan of this very date, or else the best run of the day that is most like today's."""
    [(date,)] = db.execute("select date from rules").fetchall()
    if own := planners_own(scenario, date, catalogue):
        return own
    if not (best_of_day := best_of_days(scenario, catalogue)):
        return None
    today = likeness.fingerprint(db.execute(f"select {', '.join(likeness.COLUMNS)} from trips").fetchall())
    days = set(likeness.most_alike(today, best_of_day, SHORTLIST))
    names = [name for day, name in best_of_day.items() if day in days]
    files = [pattern(catalogue.out / "runs" / name, "inputs/trips.parquet") for name in names]
    try:
        shares = dict(run_sql(db, "replan/similar_run", trips=files).fetchall())
    except duckdb.Error:
        if catalogue.verify(names):
            raise
        return _similar(db, scenario, catalogue)
    return names[max(range(len(names)), key=shares.__getitem__)]
