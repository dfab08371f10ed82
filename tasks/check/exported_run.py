"""What a workbook or CSV files say of the run that they were exported from."""

import csv
import datetime
import warnings
from collections.abc import Iterable, Sequence
from contextlib import closing
from pathlib import Path
from typing import NamedTuple
from zipfile import BadZipFile

from unitplan.tasks.common.errors import InputError

RUN_FOLDER = "Run folder"  # the item in an export's summary


class Export(NamedTuple):
    name: str  # of the plan's file
    scenario: str
    date: datetime.date | None
    days: int | None
    named_folder: str | None  # given only where the run's days or its fleet's start are needed to judge the plan

    @property
    def folder(self) -> Path | None:
        """The run's, if it is still there."""
        is_there = self.named_folder and (Path(self.named_folder) / "metrics.parquet").is_file()
        return Path(str(self.named_folder)) if is_there else None


def read_export(plan: Path) -> Export | None:
    """None if the plan is no export. A CSV file is one if it lies beside an export's summary.csv."""
    try:
        items = _summary_of(plan.expanduser())
    except (OSError, ValueError, KeyError, SyntaxError, BadZipFile, csv.Error):  # the plan's reader has the words
        return None
    if not {"Scenario", "Run"} <= items.keys():
        return None
    days = int(items["Days"]) if items.get("Days", "").isdecimal() else None
    scenario = items["Scenario"].removeprefix("'")  # which keeps a spreadsheet from taking it for a formula
    return Export(plan.name, scenario, _date(plan, items.get("Date")), days, items.get(RUN_FOLDER))


def exported_run(plan: Path) -> Path | None:
    """Its folder. None if the plan is no such export, or the run is no longer there."""
    export = read_export(plan)
    return export.folder if export else None


def _summary_of(plan: Path) -> dict[str, str]:
    if plan.suffix.lower() in (".xlsx", ".xlsm"):
        from openpyxl import load_workbook

        with warnings.catch_warnings(action="ignore"), closing(load_workbook(plan, read_only=True)) as book:
            return _items(book["Summary"].values)
    folder = plan.parent if plan.suffix.lower() == ".csv" and plan.is_file() else plan
    with (folder / "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return _items(csv.reader(file))


def _items(rows: Iterable[Sequence[object]]) -> dict[str, str]:
    return {str(row[0]): str(row[1]).strip() for row in rows if len(row) > 1 and row[1]}


def _date(plan: Path, text: str | None) -> datetime.date | None:
    try:
        return datetime.date.fromisoformat(text[:10]) if text else None
    except ValueError:
        raise InputError(f"The summary of {plan.name} gives its Date as {text!r}. Write it as YYYY-MM-DD.") from None
