"""CIF's fixed-width records. The format counts columns from 1, so its columns 4 to 9 are [3:9] here."""

import datetime
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

DAY_S = 86_400
PASSENGER_STATUSES = {"P", "1"}
PASSENGER_CATEGORIES = {"OO", "XX", "XZ", "OL", "OW", "XC", "XD", "XI", "XR", "OU", "XU", "OS"}


class Validity(NamedTuple):
    """The dates on which a schedule or an association applies, and its rank among those that do."""

    first: datetime.date
    last: datetime.date
    days: str  # seven digits, Monday first
    stp: str  # C cancels, N is new, O overlays, P is permanent: the first in the alphabet wins

    @classmethod
    def parse(cls, columns: str, stp: str) -> "Validity":
        """From the 19 columns of first date, last date and days. Raises ValueError."""
        if stp not in "CNOP":
            raise ValueError("column 80 must be C, N, O or P")
        if columns[12:].strip("01"):
            raise ValueError("its days must be seven digits, each 0 or 1")
        return cls(_date(columns[:6]), _date(columns[6:12]), columns[12:], stp)

    def holds(self, date: datetime.date) -> bool:
        return self.first <= date <= self.last and self.days[date.weekday()] == "1"


class Call(NamedTuple):
    """A timing point, with working times in seconds from the midnight before the train sets out."""

    tiploc: str
    suffix: str  # tells repeat visits apart
    arrival_s: int
    departure_s: int


@dataclass(slots=True)
class Schedule:
    """A BS record and the records that follow it."""

    uid: str
    validity: Validity
    holiday: str  # X or G: does not run on such holidays
    is_passenger: bool
    service_code: str
    operator: str = ""
    points: list[str] = field(default_factory=list)  # LO, LI and LT records, as far as their working times

    @classmethod
    def parse(cls, line: str) -> "Schedule":
        is_passenger = line[29] in PASSENGER_STATUSES and line[30:32] in PASSENGER_CATEGORIES
        return cls(line[3:9].strip(), Validity.parse(line[9:28], line[79]), line[28], is_passenger, line[41:49].strip())

    @property
    def departure_s(self) -> int:
        return clock_s(self.points[0][10:15])

    def calls(self) -> list[Call]:
        """The timing points. The clock wraps at midnight unmarked, so a time that falls starts a new day."""
        calls, latest = [], 0
        for point in self.points:
            times = []
            for text in working_times(point):
                time = clock_s(text) + latest // DAY_S * DAY_S
                if time < latest:  # by a few minutes, it is a slip in the data and no new day
                    time = time + DAY_S if latest - time > 3600 else latest
                times.append(latest := time)
            calls.append(Call(point[2:9].strip(), point[9].strip(), times[0], times[-1]))
        return calls


class Association(NamedTuple):
    """An AA record: the other train joins the base (JJ) or divides from it (VV)."""

    base_uid: str
    other_uid: str
    tiploc: str
    base_suffix: str
    category: str
    indicator: str  # the other train sets out on the same date as the base (S), the next (N) or the previous (P)
    validity: Validity

    @classmethod
    def parse(cls, line: str) -> "Association":
        texts = (line[3:9], line[9:15], line[37:44], line[44], line[34:36], line[36])
        base, other, tiploc, suffix, category, indicator = (text.strip() for text in texts)
        return cls(base, other, tiploc, suffix, category, indicator, Validity.parse(line[15:34], line[79]))


def working_times(point: str) -> list[str]:
    """A timing point's arrival and departure, or its one time: of passing, of setting out or of ending."""
    texts = (point[10:15], point[15:20], point[20:25]) if point[1] == "I" else (point[10:15],)
    return [text for text in texts if text != "     "] or [""]


@cache
def clock_s(text: str) -> int:
    """HHMM, followed by H for half a minute more. Raises ValueError."""
    if not (text[:4].isdecimal() and text[:2] < "24" and text[2] < "6" and text[4:] in (" ", "H")):
        raise ValueError(f"{text.strip()!r} is no working time such as 0705 or 0705H")
    return int(text[:2]) * 3600 + int(text[2:4]) * 60 + 30 * (text[4] == "H")


@cache
def _date(text: str) -> datetime.date:
    if text == "999999":  # until further notice
        return datetime.date.max
    try:
        return datetime.datetime.strptime(text if text.isdecimal() else "", "%y%m%d").date()
    except ValueError:
        raise ValueError(f"{text.strip()!r} is no date such as 260302") from None
