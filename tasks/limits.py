"""The largest inputs accepted. Each is well above real use; past it, the work is refused before it starts."""

from typing import NamedTuple

from unitplan.tasks.common.errors import InputError


class Limit(NamedTuple):
    """A limit, under the name that messages and the docs give it."""

    name: str
    most: int
    counted_in_part: bool = False  # the count stops soon after it passes the limit


TRIPS_IN_A_DAY = Limit("trips in a day", 50_000)
DAYS_IN_A_PERIOD = Limit("days in a period", 92)
TRIPS_IN_A_PERIOD = Limit("trips in a period, counted on each of their days", 1_000_000)
UNPACKED_ZIP_BYTES = Limit("unpacked size of a zip, in bytes", 8 * 2**30)
FORMATIONS_FOR_A_TRIP = Limit("formations for a trip", 2_000, counted_in_part=True)
CUTS_FOR_A_TRIP = Limit("ways to couple a trip's formations", 20_000, counted_in_part=True)
CUTS_IN_A_SOLVE = Limit("ways to couple in one solve of the whole day", 2_000_000)
ARCS = Limit("arcs", 50_000_000)
TABLE_BYTES = Limit("size of a table, unpacked, in bytes", 128 * 2**20)
ROWS_IN_A_TABLE = Limit("rows in a table", 1_000_000)


def enforce(limit: Limit, count: int, subject: str, advice: str = "") -> None:
    """Raise InputError, naming the limit, if the subject (a file, a trip, the day) has a count past it."""
    if count > limit.most:
        found = f"{count:,}{' or more' if limit.counted_in_part else ''}"
        message = f"{subject} is past the limit on {limit.name}: {found}, where the most is {limit.most:,}."
        raise InputError(f"{message} {advice}".rstrip())
