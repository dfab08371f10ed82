"""A run as a folder of CSV files."""

import csv
from pathlib import Path

from unitplan.tasks.common.database import Database
from unitplan.tasks.publish.export.tables import Table, clock, editing_notes, export_tables

# A spreadsheet runs text that starts like this as a formula. The apostrophe is here so that the guard can be undone.
GUARDED = ("=", "+", "-", "@", "\t", "\r", "'")


def export(db: Database, folder: Path) -> list[str]:
    """Write one file for each table."""
    folder.mkdir()
    for table in export_tables(db, for_programs=True):
        write_table(table, folder)
    return editing_notes(db, "diagrams.csv")


def write_table(table: Table, folder: Path) -> None:
    """In UTF-8, with the mark by which Excel knows it."""
    with (folder / f"{table.name}.csv").open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(table.header)
        writer.writerows([_cell(value, i in table.times) for i, value in enumerate(row)] for row in table.rows)


def guarded(text: str) -> str:
    """As a spreadsheet will not run it."""
    return f"'{text}" if text.startswith(GUARDED) else text


def _cell(value: object, is_time: bool) -> object:
    if is_time and isinstance(value, int):
        return clock(value)
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return guarded(value) if isinstance(value, str) else value
