"""A run on A4: a diagram book, or the sheets of depots and stations."""

from collections.abc import Sequence
from pathlib import Path

from unitplan.tasks.common.database import Database
from unitplan.tasks.publish.export.one_day import require_day
from unitplan.tasks.publish.export.pdf.book import book
from unitplan.tasks.publish.export.pdf.depot import depot_sheets
from unitplan.tasks.publish.export.pdf.pages import write_pages
from unitplan.tasks.publish.export.pdf.workings import Workings
from unitplan.tasks.publish.export.sheet_print import page_heading


def export(db: Database, path: Path, day: int | None = None, locations: Sequence[str] = ()) -> list[str]:
    """Write the book, or with `locations` their sheets: for every day of the run, or only for `day`."""
    plan = Workings(db)
    days = range(1, plan.days.length + 1) if day is None else [require_day(day, plan.days.length)]
    parts = depot_sheets(plan, locations, days) if locations else book(plan, days)
    if lacking := write_pages(path, parts, page_heading(db)):
        return [f"The font has no {' '.join(lacking[:20])}, so each prints as a box. The report prints any script."]
    return []
