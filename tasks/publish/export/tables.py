"""The tables that the workbook and the CSV files share."""

import json
from dataclasses import dataclass
from typing import Any

from unitplan.tasks.check.exported_run import RUN_FOLDER
from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.publish.report.diagram_list import by_days_words, diagram_list
from unitplan.tasks.publish.report.rows import Row, rows
from unitplan.tasks.publish.report.summary import summarise
from unitplan.tasks.publish.wording import (
    PLANNERS_OWN,
    RETIMED,
    cancelled_words,
    crowding_words,
    formation_words,
    heeds_delay,
    period_words,
)

EDITING = (
    "You can edit the diagrams and give {} to `unitplan check`, `unitplan publish` or `unitplan run --from`. "
    "To give a step to another unit, change its unit_id."
)
TERMS = "`unitplan check` takes the days, and where the fleet starts, from this run."
# Left out of a table where they hold nothing, so that a plan which uses none of the further rules has none of them.
FURTHER = (
    *("day", "date", "train_number", "position", "units_from_front", "departure_seconds", "service", "diagram_id"),
    *("next_unit_id", "arriving_train", "leaving_train", "location", "origin_id", "destination_id"),
    *("booking_id", "shift_minutes", "late_minutes"),
)
# The columns that lead each CSV file, whatever the plan.
FIXED = {
    "diagrams": "unit_id unit_type sequence activity trip_id origin destination departure_s arrival_s origin_name"
    " destination_name distance_km formation coupled_with",
    "formations": "trip_id route origin_name destination_name departure_s arrival_s formation unit_ids units cars seats"
    " demand first_class_seats first_class_demand couplings decouplings",
    "station_workings": "station arrival_s arrives_as arrives_from formation unit_ids departure_s leaves_as leaves_for"
    " standing_minutes",
}


@dataclass(frozen=True)
class Table:
    """Rows under a header. The columns in `times` hold seconds from the operating day's midnight."""

    name: str
    header: list[str]
    rows: list[tuple[Any, ...]]
    times: frozenset[int] = frozenset()


def export_tables(db: Database, for_programs: bool = False) -> list[Table]:
    """Summary, diagrams, formations and station workings; then those of sql/export/in_use.sql that apply."""
    run_sql(db, "export/days")
    [in_use] = rows(db, "export/in_use")
    names = ("diagrams", "formations", "station_workings", *(name for name in in_use if in_use[name]))
    return [_summary(db, in_use), *(table_from(db, f"export/{name}", for_programs) for name in names)]


def editing_notes(db: Database, what: str) -> list[str]:
    """How to give the diagrams back."""
    [(is_timed,)] = db.execute("select is_timed from rules").fetchall()
    notes = [EDITING.format(what)]
    if is_timed and db.execute("from diagrams where activity = 'empty' limit 1").fetchall():
        notes.append("An empty run's time is read from departure_s, in seconds from midnight, and not from departure.")
    return notes


def clock(seconds: int) -> str:
    """HH:MM, with seconds where there are any. It may pass 24:00."""
    minutes, rest = divmod(seconds % 86400 if seconds < 0 else seconds, 60)
    time = f"{minutes // 60:02d}:{minutes % 60:02d}" + (f":{rest:02d}" if rest else "")
    return f"{time} the day before" if seconds < 0 else time


def table_from(db: Database, query: str, for_programs: bool = False) -> Table:
    """The result of a file in sql/, under that file's name. For programs, no column moves and no value is reworded."""
    result, name = run_sql(db, query), query.rpartition("/")[2]
    columns, found = [column[0] for column in result.description], result.fetchall()
    kept = [i for i, column in enumerate(columns) if column not in FURTHER or any(row[i] is not None for row in found)]
    first = FIXED.get(name, "").split() if for_programs else []
    kept.sort(key=lambda i: first.index(columns[i]) if columns[i] in first else len(first))
    times = frozenset(index for index, i in enumerate(kept) if columns[i].endswith("_s"))
    header = [columns[i].removesuffix("_s").replace("_seconds", "_s") for i in kept]
    cells = [tuple(row[i] if for_programs else _worded(columns[i], row[i]) for i in kept) for row in found]
    return Table(name, header, cells, times)


def _worded(column: str, value: Any) -> Any:
    return formation_words(value) if column == "formation" and value else value


def _summary(db: Database, in_use: Row) -> Table:
    run = summarise(db)
    fleet = [
        (f"Units of type {row['unit_type']}", row["units"], _of_available(row["available"])) for row in run["fleet"]
    ]
    stopped = f"The search stopped because {run['stopped_because']}."
    diagrams = diagram_list(db) if run["days"] > 1 else []
    lines = [
        ("Scenario", run["scenario"], None),
        ("Date", run["date"] and run["date"].isoformat(), None),
        ("Run", run["run_id"], None),
        *([("What-if", "not the current plan", run["what_if_words"])] if run["what_if"] else []),
        *([("Days", run["days"], period)] if (period := period_words(run)) else []),
        *([("Situation", "a re-plan", run["situation_words"])] if run["situation_words"] else []),
        *([("Changes", run.get("changes"), run["kept_words"])] if run["kept_words"] else []),
        ("Trips", sum(run["trips_by_day"]), None),
        *(_shortage(db, run) if run["when_short"] != "stop" else []),
        ("Units", run["units"], run["proof"]),
        *fleet,
        ("Lower bound on units", run["units_bound"], None),
        *([("Diagrams", len(diagrams), by_days_words(diagrams))] if diagrams else []),
        ("Empty runs", run["empty_runs"], None),
        ("Empty km", round(run["empty_km"], 1), None),
        ("Couplings", run["couplings"], None),
        ("Decouplings", run["decouplings"], None),
        ("Cost", run["cost"], None),
        *_working(db, run, in_use),
        ("Method", run["method"], f"This plan is {PLANNERS_OWN}." if run["method"] == "planner" else stopped),
        *([(RUN_FOLDER, run["run_dir"], TERMS)] if period or run["situation_words"] or len(db.table("fleet")) else []),
        *(("Warning", warning["source"], warning["message"]) for warning in run["warnings"]),
    ]
    return Table("summary", ["item", "value", "note"], lines)


def _shortage(db: Database, run: Row) -> list[tuple[Any, ...]]:
    short = "from formations where not cancelled and seats_short + first_class_seats_short > 1e-6"
    return [
        ("Cancelled", run["cancelled"], cancelled_words(run) or None),
        ("Short of seats", len(db.sql(short)), None),
        ("Crowding", run["crowding"], crowding_words(run) or None),
    ]


def _working(db: Database, run: Row, in_use: Row) -> list[tuple[Any, ...]]:
    counts = (("Shunts", "shunts", "shunts"), ("Services", "services_done", "depot"))
    lines: list[tuple[Any, ...]] = [
        (item, len(db.table(table)), None) for item, table, sheet in counts if in_use[sheet]
    ]
    if retimed := rows(db, "report/retimed_trips"):
        lines.append(("Trips moved, held or late", len(retimed), RETIMED))
    [(buffer_s, delays)] = db.execute("select buffer_s, (select list(mean_delay_s) from trips) from rules").fetchall()
    if heeds_delay(json.loads(run["what_if"] or "{}"), buffer_s, delays or []):
        lines.append(("Knock-on minutes", run["knock_on_minutes"], "By a model of random delays."))
    return lines


def _of_available(available: int | None) -> str | None:
    return None if available is None else f"of {available:,} available"
