"""What a published run says of its changes: the list of what to do and, for a re-plan, why."""

import datetime
from collections.abc import Mapping
from typing import Any

from unitplan.tasks.common.database import Database
from unitplan.tasks.ingest.names import clock
from unitplan.tasks.publish.report.rows import Row, fetch, rows
from unitplan.tasks.publish.wording import MOST_NAMED, and_list, counted


def has_table(db: Database, name: str) -> bool:
    return bool(db.execute("from information_schema.tables where table_name = ?", [name]).fetchall())


def changes_of(db: Database) -> Row:
    """Of a run's database: `actions` if it kept close to a plan, and `at` and `incidents` if it is a re-plan."""
    found: Row = {}
    if has_table(db, "actions"):
        found["actions"] = fetch(db.execute("select * exclude (run_id) from actions order by turn"))
    for (at_s,) in db.execute("select at_s from situation").fetchall() if has_table(db, "situation") else ():
        found |= {"at": None if at_s is None else clock(at_s), "incidents": rows(db, "replan/incidents")}
    return found


def action_lines(run: Mapping[str, Any]) -> list[str]:
    """As they are read out: with their days, unless all are of the first."""
    actions = run.get("actions") or []
    has_days = any(each["day"] > 1 for each in actions)
    return [f"{day_words(each['day'], run['date'])}, " * has_days + each["instruction"] for each in actions]


def day_words(day: int, first: datetime.date | None) -> str:
    if first is None:
        return f"day {day}"
    date = first + datetime.timedelta(day - 1)
    return f"{date:%a} {date.day} {date:%b}"


def situation_words(run: Mapping[str, Any]) -> str:
    """Such as `at 07:40; failed: E09; late: 409 by 15 min`. Blank unless it is a re-plan."""
    if "incidents" not in run:
        return ""

    def named(each: Row) -> str:
        on = f" on {day_words(each['day'], run['date'])}" if each["day"] > 1 else ""
        return f"{each['unit_id'] or each['train_number']}{on}" + f" by {each['minutes']} min" * bool(each["minutes"])

    parts = [f"at {run['at']}"] if run["at"] else []
    for kind, noun in (("failed", "unit"), ("late", "train"), ("cancelled", "train")):
        if names := list(dict.fromkeys(named(each) for each in run["incidents"] if each["incident"] == kind)):
            many = len(names) > MOST_NAMED
            parts.append(f"{counted(len(names), noun)} {kind}" if many else f"{kind}: {and_list(names)}")
    return "; ".join(parts) or "no incident, but the scenario as it now stands"
