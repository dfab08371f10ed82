"""A run's bookings, for the report and the PDFs."""

from unitplan.tasks.common.database import Database
from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.publish.report.diagram_list import days_of
from unitplan.tasks.publish.report.rows import Row, rows


def booking_list(db: Database) -> list[Row]:
    """The rows of sql/report/bookings.sql, with their times in words and the days of the period that they take up."""
    days, bookings = days_of(db), rows(db, "report/bookings")
    for booking in bookings:
        start, end = booking["starts_s"], booking["ends_s"]
        taken = {*range(max(start // DAY_S, 0) + 1, min((end - 1) // DAY_S + 1, days.length) + 1), booking["day"]}
        booking |= {"starts": days.moment(start), "ends": days.moment(end), "days": sorted(filter(None, taken))}
    return bookings
