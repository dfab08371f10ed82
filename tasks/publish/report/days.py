"""The lists that the report has for each day."""

from unitplan.tasks.common.database import Database
from unitplan.tasks.publish.report.rows import Row, rows


def day_lists(db: Database, parts: Row, *, most: int, share: float) -> list[Row]:
    """Each day's row of sql/report/days.sql, with its share of every list. A ranked list has `most` rows a day."""
    lists = {
        "peak_trips": rows(db, "report/peak_trips"),
        "peak_standing": rows(db, "report/peak_standing"),
        "marginal": rows(db, "report/marginal_trips", share=share, most=most),
        "tight": rows(db, "report/tight_connections", most=most),
        "delays": rows(db, "report/delays", most=most) if parts["delays"] else [],
        "shunts": rows(db, "report/shunts") if parts["unit_order"] else [],
        "services": rows(db, "report/service_visits") if parts["services"] else [],
    }
    days: list[Row] = [day | {name: [] for name in lists} for day in rows(db, "report/days")]
    for name, listed in lists.items():
        for row in listed:
            days[row.pop("day") - 1][name].append(row)
    return days
