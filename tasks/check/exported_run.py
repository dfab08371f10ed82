"""The run that a workbook or CSV files were exported from, where its days or its start are needed to judge them."""

import csv
import logging
import warnings
from collections.abc import Iterable, Sequence
from contextlib import closing
from pathlib import Path
from zipfile import BadZipFile

log = logging.getLogger(__name__)

RUN_FOLDER = "Run folder"  # the item in an export's summary


def exported_run(plan: Path) -> Path | None:
    """Its folder. None if the plan is no such export, or the run is no longer there."""
    try:
        named = _named_in(plan)
    except (OSError, ValueError, KeyError, SyntaxError, BadZipFile, csv.Error):  # the plan's reader has the words
        return None
    if named and not (Path(named) / "metrics.parquet").is_file():
        log.warning(
            "Warning: %s came from the run %s, which is not there. So it is judged on the scenario's own days and "
            "fleet, unless --date, --days or --cyclic say otherwise.",
            *(plan.name, named),
        )
        return None
    return Path(named) if named else None


def _named_in(plan: Path) -> str | None:
    if plan.suffix.lower() in (".xlsx", ".xlsm"):
        from openpyxl import load_workbook

        with warnings.catch_warnings(action="ignore"), closing(load_workbook(plan, read_only=True)) as book:
            return _item(book["Summary"].values)
    folder = plan.parent if plan.name == "diagrams.csv" else plan
    with (folder / "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return _item(csv.reader(file))


def _item(rows: Iterable[Sequence[object]]) -> str | None:
    return next((str(row[1]) for row in rows if len(row) > 1 and row[0] == RUN_FOLDER and row[1]), None)
