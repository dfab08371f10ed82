"""Frees the room of old runs' reports, which their tables give again."""

import datetime
from pathlib import Path

from unitplan.tasks.common.catalogue import survey
from unitplan.tasks.common.disk import reason
from unitplan.tasks.common.errors import InputError


def prune_reports(out: Path, keep_days: int, *, dry_run: bool = False) -> dict[str, int]:
    """The bytes freed, by run. A damaged run keeps its report, which may be all that is left of its plan."""
    if keep_days < 0:
        raise InputError(f"--keep-days must be 0 or more, not {keep_days}.")
    catalogue = survey(out)
    if not catalogue.runs:
        raise InputError(f"{out} holds no runs. Name the results folder with --out.")
    now = datetime.datetime.now(datetime.UTC).replace(tzinfo=None)
    reports = {
        name: report
        for name in catalogue.whole
        if (now - datetime.datetime.fromisoformat(catalogue.runs[name].published_at)).days >= keep_days
        and (report := out / "runs" / name / "report.html").is_file()
    }
    catalogue.verify(reports)
    catalogue.warn()
    freed = {}
    for name, report in reports.items():
        if not catalogue.runs[name].damage:
            try:
                freed[name] = report.stat().st_size
                if not dry_run:
                    report.unlink()
            except OSError as error:
                raise InputError(f"Cannot delete {report}: {reason(error)}.") from None
    return freed
