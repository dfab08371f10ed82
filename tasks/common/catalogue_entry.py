"""What the catalogue keeps of one run."""

import hashlib
import os
from pathlib import Path
from typing import Any, NamedTuple

from unitplan.tasks.common import likeness
from unitplan.tasks.common.damage import Damaged, contents, examine, glance_at, opened, stored_tables
from unitplan.tasks.common.database import connect
from unitplan.tasks.common.sql_paths import parquet

Columns = dict[str, dict[str, str]]  # for each table, its columns and their types in SQL
Layouts = dict[str, Columns]

PLANNER = "planner"  # the method of a run that a planner published
AMENDED = "amended"  # and of a re-plan of such a run, which ranks as it does


class Entry(NamedTuple):
    """A run. `stamp` changes with any of its tables' files, and `layout` with their columns."""

    stamp: str
    damage: str | None = None
    layout: str = ""
    scenario: str = ""
    published_at: str = ""
    is_what_if: bool = False
    interrupted: bool = False
    day: str = ""  # its timetable's fingerprint
    first_date: str = ""  # as the views give it
    days: int = 1
    is_planners: bool = False
    input_hash: str = ""


def read_entry(folder: Path, stamp: str, layouts: Layouts, alike: dict[str, str] | None = None) -> Entry:
    """Open the run. Its layout is added to `layouts` if it is the first to have it.

    `alike` is for opening many: it gathers the layout of each list of contents, and a run with a known list gets only
    a glance at each file.
    """
    listed = contents(folder)
    try:
        if alike is not None and (layout := alike.get(repr(listed))):
            for table in listed:
                glance_at(folder, table)
        else:
            layout = _layout(folder, layouts)
        wanted = ("scenario", "published_at", "what_if", "stop_reason", "date", "method", "input_hash")
        period = ("days",) if "days" in layouts[layout]["metrics"] else ()
        [row, *_] = _rows(folder, "metrics", wanted + period)
        day = likeness.fingerprint(_rows(folder, "inputs/trips", likeness.COLUMNS))
    except Damaged as damage:
        return Entry(stamp, str(damage))
    if alike is not None:
        alike[repr(listed)] = layout
    scenario, published_at, what_if, stop_reason, date, method, input_hash, *days = row
    facts = (scenario, str(published_at), bool(what_if), stop_reason == "interrupted", day)
    span = (str(date or published_at)[:10], days[0] if days else 1)
    return Entry(stamp, None, layout, *facts, *span, method in (PLANNER, AMENDED), input_hash)


def _layout(folder: Path, layouts: Layouts) -> str:
    schemas = examine(folder)
    layout = _hash([(table, schema.names, list(map(str, schema.types))) for table, schema in schemas.items()])
    if layout not in layouts:
        with connect() as db:
            tables = {table: db.sql(f"from {parquet(folder, f'{table}.parquet')}") for table in schemas}
            layouts[layout] = {
                name: dict(zip(table.columns, map(str, table.types), strict=True)) for name, table in tables.items()
            }
    return layout


def stamp_of(folder: Path) -> str:
    """Blank for a folder that holds nothing of a run."""
    files = [(table, stat.st_size, stat.st_mtime_ns) for table, stat in stored_tables(folder).items()]
    return _hash(files) if files or os.path.exists(folder / "report.html") else ""


def _hash(value: object) -> str:
    return hashlib.blake2b(repr(value).encode(), digest_size=8).hexdigest()


def _rows(folder: Path, table: str, columns: tuple[str, ...]) -> list[tuple[Any, ...]]:
    with opened(folder, table) as file:
        read = file.read(columns=list(columns), use_threads=False)
        rows = list(zip(*(read[column].to_pylist() for column in columns), strict=True))
    if not rows:
        raise Damaged(f"{table}.parquet has no rows")
    return rows
