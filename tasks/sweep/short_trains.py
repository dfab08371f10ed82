"""The trains that a sweep's run cancels or leaves short, by name."""

from unitplan.tasks.publish.report.rows import rows
from unitplan.tasks.publish.report.summary import open_described
from unitplan.tasks.publish.result import Run
from unitplan.tasks.publish.wording import with_id

LISTS = {"cancelled_trains": "Cancelled", "short_trains": "Short"}


def short_trains(run: Run) -> dict[str, list[str]]:
    """Each of LISTS, the worst first."""
    named: dict[str, list[str]] = {name: [] for name in LISTS}
    if run.cancelled or run.crowding:
        with open_described(run.folder) as db:
            labels = [day["label"] for day in rows(db, "report/days")]
            for train in rows(db, "report/short_trips"):
                days = f" on {', '.join(labels[day - 1] for day in train['days'])}" if labels[1:] else ""
                name = f"{with_id(train['number'], train['trip_id'])} at {train['departs']}{days}"
                named["cancelled_trains" if train["cancelled"] else "short_trains"].append(name)
    return named
