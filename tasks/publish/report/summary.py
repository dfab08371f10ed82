"""The answer of a run in words and figures, for the report and the exports."""

import json
import math
from pathlib import Path

from unitplan.tasks.check.verdict_words import price_words
from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.common.runs import open_run
from unitplan.tasks.publish.backlog import backlog
from unitplan.tasks.publish.report.changes import action_lines, changes_of, situation_words
from unitplan.tasks.publish.report.rows import Row, fetch, rows
from unitplan.tasks.publish.wording import (
    backlog_words,
    connections_kept,
    counted,
    stopped_because,
    what_if_words,
    with_id,
)

ROUNDING = 0.011  # crowding and its bound are stored to two decimals


def open_described(run_dir: Path) -> Database:
    """A run's database, with the wording macros and the tables of sql/report/steps.sql."""
    db = open_run(run_dir)
    for name in ("checks/wording", "report/named_locations", "report/steps", "report/run_days", "marts/diagram_days"):
        run_sql(db, name)
    return db


def summarise(db: Database) -> Row:
    """The run's metrics, with its fleet by type, its warnings, and what is proved."""
    [metrics] = fetch(db.execute("from metrics"))
    metrics |= changes_of(db)
    [totals] = rows(db, "report/totals")
    changes = json.loads(metrics["what_if"] or "{}")
    numbers = dict(db.execute("select trip_id, train_number from withdrawn").fetchall())
    what_if = what_if_words(changes, most_named=math.inf, numbers=numbers)
    return {
        **metrics,
        **totals,
        "fleet": rows(db, "report/fleet"),
        "warnings": fetch(db.execute("select source, message from warnings")),
        "what_if_words": f"This run is a what-if: {what_if}." if what_if else None,
        "kept_words": connections_kept(metrics),
        "situation_words": situation_words(metrics),
        "action_lines": action_lines(metrics),
        "backlog_words": backlog_words(backlog(db)),
        "withdrawn": changes.get("cancel") or [],
        "withdrawn_trains": [with_id(numbers.get(trip), trip) for trip in changes.get("cancel") or []],
        "proof": _proof(metrics),
        "shortage_proof": shortage_proof(metrics),
        "stopped_because": stopped_because(metrics["stop_reason"]),
    }


def _proof(run: Row) -> str:
    if run.get("price") is not None:
        return f"A re-plan seeks the least change, not the fewest units: {price_words(run)}."
    bound, gap = run["units_bound"], run["units"] - run["units_bound"]
    if not bound:
        return "No bound on the number of units is proved." if run["units"] else ""
    rival = "No plan"
    if run["when_short"] != "stop":  # any plan could do with fewer units by leaving more trains short
        short = run["cancelled"] or run["crowding"]
        rival += " with no more cancellations or crowding" if short else " that runs every train with seats enough"
    if gap > 0:
        return f"{rival} can use fewer than {bound:,} units, so this one is at most {gap:,} above the best."
    fleet = f"{rival} can use fewer than {bound:,}, so this is the smallest fleet possible."
    if "cost" in run["proved"]:
        return f"{fleet} With that fleet, its empty runs and then its cost are proved least too."
    if run["empty_runs_bound"] > 0:
        return f"{fleet} It needs at least {counted(run['empty_runs_bound'], 'empty run')}."
    return fleet


def shortage_proof(run: Row) -> str:
    """The cancellations and the crowding against their bounds."""
    cancelled, crowding, bound = run["cancelled"], run["crowding"], run["crowding_bound"]
    words = []
    if cancelled > run["cancelled_bound"]:
        words.append(f"The bound on cancellations is {run['cancelled_bound']:,}, so a plan with fewer may exist.")
    elif cancelled:
        words.append("No plan can cancel fewer.")
    if crowding:
        rival = "No plan that cancels no more" if run["when_short"] == "cancel" else "No plan"
        minutes = ", those of cancelled trains too" if cancelled else ""
        words.append(f"Crowding, the missing seats times their minutes{minutes}, is {crowding:,.0f}.")
        if run.get("price") is not None:
            words.append("It is part of the re-plan's price.")
        elif crowding - bound < ROUNDING:
            words.append(f"{rival} can have less.")
        elif bound < 1:
            words.append("No bound above 0 is proved for it.")
        else:
            gap = math.ceil(1000 * (crowding - bound) / crowding) / 1000
            words.append(f"{rival} can have less than {math.floor(bound):,}, so at most {gap:.1%} of it is avoidable.")
    return " ".join(words)
