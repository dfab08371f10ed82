"""The answer of a run in words and figures, for the report and the exports."""

import json
import math
from pathlib import Path

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.common.runs import open_run
from unitplan.tasks.publish.report.rows import Row, fetch, rows
from unitplan.tasks.publish.wording import connections_kept, counted, stopped_because, what_if_words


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
    what_if = what_if_words(json.loads(metrics["what_if"] or "{}"), most_named=math.inf)
    return {
        **metrics,
        **totals,
        "fleet": rows(db, "report/fleet"),
        "warnings": fetch(db.execute("select source, message from warnings")),
        "what_if_words": f"This run is a what-if: {what_if}." if what_if else None,
        "kept_words": connections_kept(metrics),
        "proof": _proof(metrics),
        "stopped_because": stopped_because(metrics["stop_reason"]),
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
