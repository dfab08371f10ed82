"""The answer of a run in words and figures, for the report and the exports."""

import json
from pathlib import Path

from unitplan.tasks.database import Database, run_sql
from unitplan.tasks.publish.report.rendering import counted
from unitplan.tasks.publish.report.rows import Row, fetch, rows
from unitplan.tasks.publish.runs import open_run

STOPS = {
    "optimal": "it had proved the plan best",
    "converged": "further rounds found nothing better",
    "time_limit": "it reached its time limit",
    "iteration_limit": "it reached its limit of rounds",
    "interrupted": "it was interrupted",
    "target": "it reached its target",
}


def open_described(run_dir: Path) -> Database:
    """A run's database, with the wording macros and the tables of sql/report/steps.sql."""
    db = open_run(run_dir)
    run_sql(db, "checks/wording")
    run_sql(db, "report/steps")
    return db


def summarise(db: Database) -> Row:
    """The run's metrics, with its fleet by type, its warnings, and what is proved."""
    [metrics] = fetch(db.execute("from metrics"))
    [totals] = rows(db, "report/totals")
    return {
        **metrics,
        **totals,
        "fleet": rows(db, "report/fleet"),
        "warnings": fetch(db.execute("select source, message from warnings")),
        "what_if_words": _what_if(json.loads(metrics["what_if"] or "{}")),
        "proof": _proof(metrics),
        "stopped_because": STOPS.get(metrics["stop_reason"], metrics["stop_reason"]),
    }


def _proof(run: Row) -> str:
    bound, gap = run["units_bound"], run["units"] - run["units_bound"]
    if gap > 0:
        return f"No plan can use fewer than {bound:,} units, so this one is at most {gap:,} above the best."
    fleet = f"No plan can use fewer than {bound:,}, so this is the smallest fleet possible."
    if "cost" in run["proved"]:
        return f"{fleet} With that fleet, its empty runs and then its cost are proved least too."
    if run["empty_runs_bound"] > 0:
        return f"{fleet} It needs at least {counted(run['empty_runs_bound'], 'empty run')}."
    return fleet


def _what_if(changes: Row) -> str | None:
    words = [f"{count} of type {name} available" for name, count in changes.get("available", {}).items()]
    if changes.get("demand_scale") is not None:
        words.append(f"demand × {changes['demand_scale']:g}")
    if changes.get("min_turnaround") is not None:
        words.append(f"turnarounds of {changes['min_turnaround']:g} min")
    if changes.get("cancel"):
        words.append(f"{', '.join(changes['cancel'])} cancelled")
    return f"This run is a what-if: {'; '.join(words)}." if words else None
