"""What is left once a feed's records have been added, revised and deleted in order."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, field

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.cif.records import Association, Marks, Schedule, clock_s, extract_dates, working_times
from unitplan.tasks.ingest.cif.stations import Tiploc
from unitplan.tasks.ingest.cif.transactions import transact

PASSED_OVER = {"TN", "LN"}  # notes


@dataclass
class Extract:
    """Keeps timing points only for passenger trains that may run on the dates, as a national file has millions."""

    dates: list[datetime.date]
    schedules: dict[str, Schedule] = field(default_factory=dict)
    associations: dict[str, Association] = field(default_factory=dict)
    tiplocs: dict[str, Tiploc] = field(default_factory=dict)
    unmatched: list[str] = field(default_factory=list)  # UIDs revised or deleted without having been added
    unknown: list[str] = field(default_factory=list)  # lines of no known record type
    _open: Schedule | None = None  # the schedule whose LT record is still to come
    _expected: tuple[str, ...] = ()
    _keep: bool = False
    _change: str = ""  # a CR record, until the timing point that it is for
    as_required: bool = False  # whether paths that run only as required count as trains
    cover: tuple[datetime.date, datetime.date] | None = None  # from the first file's first date to the last's last

    def apply(self, lines: Iterable[str], label: str) -> None:
        """Apply one file. Raises InputError at a record that cannot be read, or if the file stops short."""
        needs_trailer = False
        for number, line in enumerate(lines, 1):
            kind = line[:2]
            try:
                if kind in ("LI", "LO", "LT", "BX"):
                    self._continue_schedule(kind, line)
                elif kind == "CR":
                    self._change = line
                elif kind in ("HD", "ZZ"):
                    needs_trailer = kind == "HD"
                    if needs_trailer and (dates := extract_dates(line)):
                        self.cover = (self.cover or dates)[0], dates[1]
                elif kind == "BS":
                    self._start_schedule(line)
                elif kind == "AA":
                    self._associate(line)
                elif kind in ("TI", "TA", "TD"):
                    self._locate(kind, line)
                elif kind not in PASSED_OVER and line.strip() and line[0] != "/":
                    self.unknown.append(f"line {number:,} of {label}")
            except ValueError as error:
                message = f"{label}, line {number:,}: this {kind} record cannot be read, as {error}."
                raise InputError(f"{message} The file may be damaged or cut short.") from None
        if self._open or needs_trailer:
            end = f"in the middle of schedule {self._open.uid}" if self._open else "without its closing ZZ record"
            raise InputError(f"{label} is cut short: it ends {end}. Download or copy it again.")

    def _start_schedule(self, line: str) -> None:
        if self._open:
            raise ValueError(f"the schedule before it, {self._open.uid}, has no LT record")
        key = line[3:15] + line[79]  # UID, first date, STP
        schedule = None if _transaction(line) == "D" else Schedule.parse(line)
        marks = schedule.marks if schedule else Marks("", line[21:28])
        if not transact(self.schedules, key, line[2], marks, schedule) and line[2] != "N":
            self.unmatched.append(line[3:9])
        if schedule and schedule.validity.stp != "C":
            self._open, self._expected = schedule, ("BX", "LO")
            self._keep = bool(schedule.sections) and any(map(schedule.validity.holds, self.dates))

    def _continue_schedule(self, kind: str, line: str) -> None:
        if self._open is None and kind == "BX":  # some writers give a cancellation one
            return
        if self._open is None or kind not in self._expected:
            raise ValueError("it is out of the order BS, BX, LO, LI, LT")
        if kind == "BX":
            self._open.operator = line[11:13].strip()
            return
        if kind == "LI" and self._change[2:9] == line[2:9]:
            self._open.change(self._change)
        self._change = ""
        if self._keep:
            for text in working_times(line):
                clock_s(text)  # fail here, where the line's number is known
            self._open.points.append(line[:25])
        self._expected = ("LI", "LT")
        if kind == "LT":
            if self._keep:
                self._open.close(self.as_required)
            self._open = None

    def _associate(self, line: str) -> None:
        key = line[3:21] + line[37:44] + line[79]  # both UIDs, first date, TIPLOC, STP
        association = None if _transaction(line) == "D" else Association.parse(line)
        marks = association.marks if association else Marks(line[44].strip(), line[27:34], line[34:37].strip())
        transact(self.associations, key, line[2], marks, association)

    def _locate(self, kind: str, line: str) -> None:
        code = line[2:9].strip()
        self.tiplocs.pop(code, None)
        if kind != "TD":
            renamed = line[72:79].strip() if kind == "TA" else ""
            self.tiplocs[renamed or code] = Tiploc(line[18:44].strip(), line[44:49].lstrip(" 0"), line[53:56].strip())


def _transaction(line: str) -> str:
    if line[2] not in "NRD":
        raise ValueError("column 3 must be N, R or D")
    return line[2]
