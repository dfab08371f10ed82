"""What a reader has to tell the user."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, field

from unitplan.tasks.common.errors import InputError

EXCLUDED = "Trains were left out by exclude_stops or exclude_trips: {}."
ALL_EXCLUDED = "exclude_stops and exclude_trips in [timetable] leave no train of {} on {}."


class NoTrains(InputError):
    """A feed has no trains on a date. That is no fault in one day of a period."""


@dataclass
class Remarks:
    """Warnings are of something amiss; notes say how the feed was understood."""

    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def warn(self, message: str, cases: Iterable[str]) -> None:
        """One warning for all the cases of a kind, if there are any. The message has `{}` where they go."""
        if cases := list(cases):
            self.warnings.append(message.replace("{}", some(cases)))


def some(items: Iterable[str], most: int = 5) -> str:
    """The first few, and how many more there are."""
    items = list(items)
    return ", ".join(items[:most]) + (f" and {len(items) - most:,} more" if len(items) > most else "")


def no_service(
    feed: str, date: datetime.date | None, first: datetime.date | None, last: datetime.date | None
) -> InputError:
    """The error for a date that is missing or has no trains, given the first and last dates that have some."""
    covers = f"It covers {first} to {last}." if first else "It has no trains on any date."
    if date is None:
        return InputError(f"Say which day of {feed} to read, with --date or with date in scenario.toml. {covers}")
    gap = f" That date is a {date:%A}: try another day." if first and last and first <= date <= last else ""
    return NoTrains(f"{feed} has no trains on {date}. {covers}{gap}")
