"""How many diagrams a run has, and on which days each runs."""

from collections import Counter

from unitplan.tasks.common.database import Database
from unitplan.tasks.publish.period_days import Days
from unitplan.tasks.publish.report.rows import Row, rows
from unitplan.tasks.publish.wording import MOST_NAMED


def days_of(db: Database) -> Days:
    [(first, length)] = db.execute("select date, days from metrics").fetchall()
    return Days(first, length)


def diagram_list(db: Database) -> list[Row]:
    """The rows of sql/report/diagram_list.sql, each with its days in words."""
    days = days_of(db)
    return [row | {"days_words": days.words(row["days"])} for row in rows(db, "report/diagram_list")]


def by_days_words(diagrams: list[Row]) -> str:
    """Such as `14 on Mon–Fri; 9 on Sat–Sun`."""
    counts = list(Counter(diagram["days_words"] for diagram in diagrams).items())
    shown = counts if len(counts) <= 2 * MOST_NAMED else counts[:MOST_NAMED]
    rest = [("other days", sum(count for _, count in counts[len(shown) :]))] if counts[len(shown) :] else []
    return "; ".join(f"{count:,} on {days}" for days, count in shown + rest)
