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


class Marks(NamedTuple):
    """What tells apart the records of one key, the most telling first."""

    suffix: str
    days: str
    kind: str = ""
    last: datetime.date | None = None


class Call(NamedTuple):
    """A timing point, with working times in seconds from the midnight before the train sets out."""

    tiploc: str
    suffix: str  # tells repeat visits apart
    arrival_s: int
    departure_s: int


class Section(NamedTuple):
    """What a train is from one timing point on, as its BS record or a CR record says."""

    position: int
    is_passenger: bool
    is_on_call: bool  # runs only as required: Q, or Y to terminals and yards
    service_code: str

    @classmethod
    def parse(cls, position: int, category: str, characteristics: str, service_code: str) -> "Section":
        is_on_call = "Q" in characteristics or "Y" in characteristics
        return cls(position, category in PASSENGER_CATEGORIES, is_on_call, service_code.strip())


@dataclass(slots=True)
class Schedule:
    """A BS record and the records that follow it."""

    uid: str
    validity: Validity
    holiday: str  # X or G: does not run on such holidays
    is_passenger: bool  # over any part of its way
    service_code: str
    operator: str = ""
    points: list[str] = field(default_factory=list)  # LO, LI and LT records, as far as their working times
    identity: str = ""  # the train's number, such as 1S25
    sections: list[Section] = field(default_factory=list)  # none unless its status is a passenger train's
    worked: slice = field(default_factory=lambda: slice(0, None))  # the points over which it needs a unit
    is_on_call: bool = False  # the whole of it runs only as required
    has_part_on_call: bool = False

    @classmethod
    def parse(cls, line: str) -> "Schedule":
        first = Section.parse(0, line[30:32], line[60:66], line[41:49])
        sections = [first] if line[29] in PASSENGER_STATUSES else []
        validity, is_passenger = Validity.parse(line[9:28], line[79]), bool(sections) and first.is_passenger
        about = line[3:9].strip(), validity, line[28], is_passenger, first.service_code
        return cls(*about, identity=line[32:36].strip(), sections=sections)

    @property
    def marks(self) -> Marks:
        return Marks("", self.validity.days, "", self.validity.last)

    def change(self, line: str) -> None:
        """Apply a CR record from the next timing point on."""
        if self.sections and line[10:12].strip():
            section = Section.parse(len(self.points), line[10:12], line[40:46], line[21:29])
            self.sections.append(section)
            if section.is_passenger and not self.is_passenger:
                self.is_passenger, self.service_code = True, section.service_code or self.service_code

    def close(self, as_required: bool) -> None:
        """Once the points are read, find the part from its first passenger stop to its last. Without one, drop them."""
        carrying = self._stops(True)
        certain = carrying if as_required else self._stops(False)
        if stops := certain or carrying:
            self.worked = slice(stops[0], stops[1] + 1)
            self.is_on_call, self.has_part_on_call = not certain, certain != carrying
        else:
            self.points = []

    def _stops(self, on_call_too: bool) -> tuple[int, int] | None:
        ends = [section.position for section in self.sections[1:]] + [len(self.points) - 1]
        stops = [
            position
            for section, end in zip(self.sections, ends, strict=True)
            if section.is_passenger and (on_call_too or not section.is_on_call)
            for position in range(section.position, end + 1)
            if is_stop(self.points[position])
        ]
        return (stops[0], stops[-1]) if stops and stops[0] < stops[-1] else None

    @property
    def worked_points(self) -> list[str]:
        return self.points[self.worked]

    @property
    def departure_s(self) -> int:
        return self.calls()[0].departure_s if self.worked.start else clock_s(self.points[0][10:15])

    def calls(self) -> list[Call]:
        """The worked timing points. The clock wraps at midnight unmarked, so a time that falls starts a new day."""
        calls, latest = [], 0
        for point in self.points:
            times = []
            for text in working_times(point):
                time = clock_s(text) + latest // DAY_S * DAY_S
                if time < latest:  # by a few minutes, it is a slip in the data and no new day
                    time = time + DAY_S if latest - time > 3600 else latest
                times.append(latest := time)
            calls.append(Call(point[2:9].strip(), point[9].strip(), times[0], times[-1]))
        return calls[self.worked]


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

    @property
    def marks(self) -> Marks:
        return Marks(self.base_suffix, self.validity.days, self.category + self.indicator, self.validity.last)


def extract_dates(header: str) -> tuple[datetime.date, datetime.date] | None:
    """The first and last dates that an HD record says its file is for. Unlike other records, it has them as DDMMYY."""
    try:
        first, last = (_date(text[4:] + text[2:4] + text[:2]) for text in (header[48:54], header[54:60]))
    except ValueError:
        return None
    return (first, last) if first <= last else None


def is_stop(point: str) -> bool:
    """Whether the train starts, calls or ends at the timing point, and does not merely pass it."""
    return not point[10:20].isspace()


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
