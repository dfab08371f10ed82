"""A plan's shifts as rows of an amendments table, by which a scenario adopts them."""

import csv
from pathlib import Path

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.publish.export.csv_files import guarded
from unitplan.tasks.publish.wording import counted


def export(db: Database, path: Path) -> list[str]:
    """Write a row for each trip that the plan moves or holds."""
    run_sql(db, "plan/variants")
    moves = run_sql(db, "export/amendments").fetchall()
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["action", "trip", "dates", "location", "minutes"])
        writer.writerows(["move", guarded(trip), dates, "", minutes] for trip, dates, minutes in moves)
    if not moves:
        return ["The plan moves no train, so the file has no rows."]
    return [
        f"To adopt its {counted(len(moves), 'move')}, put the file in the scenario as amendments.csv, or add its rows "
        "to the one that is there. A row with blank dates holds on all dates.",
        "Paths and passengers' connections are not modelled: check each move against them.",
    ]
