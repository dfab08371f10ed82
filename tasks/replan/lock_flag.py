"""What `--lock` names: dates, weekdays or units."""

import datetime
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress

from unitplan.tasks.common.errors import InputError, NoPlanError
from unitplan.tasks.ingest.tables.cells import Unreadable
from unitplan.tasks.ingest.tables.dates import read_dates
from unitplan.tasks.ingest.tables.weekdays import read_weekdays
from unitplan.tasks.replan.incidents import Names, Unknown
from unitplan.tasks.replan.spans import Span


def read_locks(texts: Iterable[str], names: Names) -> tuple[frozenset[int], frozenset[str]]:
    """The days and the units. A unit's id goes before a weekday that is spelt alike."""
    days, units = set[int](), set[str]()
    for text in texts:
        try:
            units.add(names.unit(text))
        except Unknown as reason:
            if (found := _days(text, names.span)) is None:
                raise InputError(f"--lock: {text!r} is no date such as 2026-03-02, no weekday, and {reason}") from None
            days |= found
    return frozenset(days), frozenset(units)


@contextmanager
def naming_locks(texts: Sequence[str], first: datetime.date | None) -> Iterator[None]:
    """If there is no plan, say so with dates for the days' numbers, and with the locks as they were given."""
    try:
        yield
    except NoPlanError as error:

        def dated(match: re.Match[str]) -> str:
            return f"{first + datetime.timedelta(int(match[1]) - 1):%A %Y-%m-%d}" if first else match[0]

        advice = f"\nThe locks are {', '.join(texts)}. Take one out of --lock." if texts else ""
        raise NoPlanError(re.sub(r"\bday (\d\d?)\b", dated, str(error)) + advice) from None


def _days(text: str, span: Span) -> set[int] | None:
    """Days that are over before the first need no lock, so they pass. One after the last is taken for a slip."""
    dates = {day + 1: span.date + datetime.timedelta(day) for day in range(span.days)} if span.date else {}
    found = None
    with suppress(Unreadable):
        weekdays = read_weekdays(text)
        found, is_amiss = {day for day, date in dates.items() if date.isoweekday() in weekdays}, not dates
    with suppress(Unreadable):
        spans = read_dates(text)
        found = {day for day, date in dates.items() if any(first <= str(date) <= last for first, last in spans)}
        is_amiss = not dates or spans[-1][0] > str(span.last)
    if found is not None and is_amiss:
        raise InputError(f"--lock: {text!r} is not among the days that are re-planned, {span.words}.")
    return found
