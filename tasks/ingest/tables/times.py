"""Understands times of day and durations, as seconds."""

import datetime
import math
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from unitplan.tasks.ingest.tables.cells import Unreadable, tidy
from unitplan.tasks.ingest.tables.dates import is_day_first, refuse_serial, split_date
from unitplan.tasks.ingest.tables.grid import Cell, TimeCell, shown
from unitplan.tasks.ingest.tables.numbers import read_number

DAY_S = 86_400
LONGEST_S = 7 * DAY_S
DAY_FRACTION = re.compile(r"[0-2]([.,]\d+)?")

_EXCEL_DAY_ZERO = datetime.date(1899, 12, 31)
_TWO_PARTS = "could be hours and minutes, or minutes and seconds. Write a number of minutes, such as 5."
_WITH_A_DATE = "With a date, write it as 2026-03-04 06:00."
_CLOCK = re.compile(
    r"(?:(?P<days>\d)\ days?,?\ )?"
    r"(?:(?P<h>\d{1,3})\ ?[:.h+]\ ?(?P<m>[0-5]\d)(?:[:.](?P<s>[0-5]\d(?:\.\d+)?))?"  # 7:05, 07.05, 7h05, 07+05
    r"|(?P<packed_h>\d\d?)(?P<packed_m>[0-5]\d)"  # 0705
    r"|(?P<long_h>\d\d)(?P<long_m>[0-5]\d)(?P<long_s>[0-5]\d)"  # 070530
    r"|(?P<bare_h>\d\d?)(?=\ ?[ap]))"  # 7 pm
    r"(?P<half>\ ?\+half)?(?:\ ?(?P<noon>[ap])\.?\ ?(?:m\.?)?)?(?:\ ?\(?\+(?P<later>\d)d?\)?)?",
    re.ASCII,
)


@dataclass(frozen=True)
class TimeStyle:
    """What a table's times show, taken together, that one of them alone cannot."""

    first_day: datetime.date | None = None  # where times come with dates
    day_fractions: bool = False  # a spreadsheet's times that lost their format: 0.295139
    packed: bool = False  # 0705 kept as the number 705, so that 10 is 00:10
    all_end_in_h: bool = False  # a working timetable's H is half a minute, but one after every time may mean hours
    day_first: bool | None = None  # in dates such as 04/03/2026

    @classmethod
    def of(cls, cells: Iterable[Cell]) -> "TimeStyle":
        """The style of these cells."""
        texts = {shown(cell).lower() for cell in cells} - {""}
        long = [text for text in texts if len(text) > 5]
        day_first, days = is_day_first(long), []
        for text in long:
            with suppress(Unreadable):
                if (day := _split_date(text, day_first)[0]) and day.year > 1900:
                    days.append(day)
        fractions = [text for text in texts if DAY_FRACTION.fullmatch(text)]
        whole = {text.rstrip("h½") for text in texts}
        return cls(
            first_day=min(days, default=None),
            day_fractions=any(len(text) > 6 for text in fractions),
            packed=all(map(str.isdigit, whole)) and any(len(text) in (3, 4) for text in whole),
            all_end_in_h=all(text.endswith("h") for text in texts),
            day_first=day_first,
        )


def read_time(cell: Cell, style: TimeStyle) -> int:
    """Seconds from the operating day's midnight."""
    if isinstance(cell, datetime.timedelta):
        seconds = cell.total_seconds()
    else:
        day, text = _split_date(_normal(cell, style), style.day_first)
        if style.day_fractions and DAY_FRACTION.fullmatch(text):
            seconds = float(text.replace(",", ".")) * DAY_S
            if abs(seconds - round(seconds / 60) * 60) < 0.5 * DAY_S / 10 ** max(len(text) - 2, 4):
                seconds = round(seconds / 60) * 60  # the minute that the written digits were rounded from
        else:
            seconds = _clock_seconds(text.zfill(4) if style.packed else text)
        if day:
            is_real = style.first_day and day.year > 1900
            later = (day - (style.first_day if style.first_day and is_real else _EXCEL_DAY_ZERO)).days
            seconds += (later if is_real else max(later, 0)) * DAY_S
    if not 0 <= seconds <= LONGEST_S:
        raise Unreadable(
            "is before the operating day, or over a week after. Correct it; a time alone is written HH:MM."
        )
    return round(seconds)


def date_and_clock(cell: Cell, style: TimeStyle) -> tuple[datetime.date, int] | None:
    """The date of a time that has one, and the seconds from that date's midnight."""
    day, text = _split_date(_normal(cell, style), style.day_first)
    return (day, round(_clock_seconds(text))) if day and day.year > 1900 else None


def read_moment(cell: Cell, style: TimeStyle, first_day: datetime.date | None) -> int:
    """Seconds from the first day's midnight, of a time on that day's clock or of a date with or without a time."""
    text = _normal(cell, style)
    try:
        # Nobody is ready at 03:03:26, but 06.05.30 is a time unless its last part could be the year.
        is_year = first_day is not None and text[-2:] in (f"{first_day.year + step}"[-2:] for step in (-1, 0, 1))
        is_timely = text[-2:] in ("00", "15", "30", "45") and not is_year
        is_time = is_timely and re.fullmatch(r"\d\d?\.\d\d\.\d\d", text)
        day, clock = (None, text) if is_time else split_date(text, style.day_first)
        if not day and not is_timely and re.fullmatch(r"\d\d?\.\d\d\.\d\d|\d{6}", text):
            raise Unreadable("could be a date or a time. Write a time as HH:MM.")
        if not day or day.year <= 1900:
            return read_time(cell, style)
        seconds = round(_clock_seconds(clock or "00:00"))
    except Unreadable as reason:
        raise Unreadable(f"{reason} {_WITH_A_DATE}") from None
    if not first_day:
        raise Unreadable("has a date, but the scenario has none. Set date in scenario.toml, or write HH:MM.")
    if abs((day - first_day).days) > 3660:
        raise Unreadable(f"is over ten years from {first_day}. Correct the date.")
    return (day - first_day).days * DAY_S + seconds


def read_dated(cell: Cell, style: TimeStyle, first_day: datetime.date | None, is_end: bool = False) -> int:
    """Seconds from the first day's midnight, of a date and a time. Only a start may be a date alone."""
    text = _normal(cell, style)
    refuse_serial(text)
    day, clock = split_date(text, style.day_first)
    if not day or day.year <= 1900:
        raise Unreadable("is not a date and a time. Write both, as in 2026-03-04 06:00.")
    if is_end and not clock:
        raise Unreadable(f"has no time. For the end of that day, write {day} 24:00.")
    if not first_day:
        raise Unreadable("has a date, but the scenario has none. Set date in scenario.toml, or give --date.")
    return read_moment(cell, style, first_day)


def read_duration(cell: Cell, mark: str | None, column: str = "minutes", scale: float = 1) -> float:
    """Seconds, from a number of minutes or from H:MM:SS. `scale` is the minutes in the unit that the heading names."""
    text = without_minutes(tidy(cell))
    scale = scale if text == tidy(cell) else 1
    if parts := in_hours_and_minutes(cell):
        if parts[0] and scale != 60:
            raise Unreadable(_TWO_PARTS)
        seconds = 3600.0 * parts[0] + 60 * parts[1]
    elif isinstance(cell, datetime.timedelta):
        seconds = round(cell.total_seconds(), 3)
        if isinstance(cell, TimeCell) and seconds >= _most_shown_s(cell):
            raise Unreadable(
                "is more than the cell's time format shows. Format the column as numbers, and write minutes, such as 5."
            )
    elif re.fullmatch(r"\d\d?:[0-5]\d:[0-5]\d(\.\d+)?", text):
        seconds = _clock_seconds(text)
    elif ":" in text:
        raise Unreadable(_TWO_PARTS)
    elif scale != 1:
        seconds = round(60 * scale * read_number(cell if isinstance(cell, float) else text, column, mark), 3)
    else:
        seconds = 60 * read_number(cell if isinstance(cell, float) else text, column, mark)
        if 0 < seconds < 12 and abs(seconds / 0.6 - round(seconds / 0.6)) > 1e-6 and "min" not in shown(cell).lower():
            raise Unreadable(  # a few seconds, written to three decimals or more
                "looks like a time that has lost its format: as a part of a day it is "
                f"{round(seconds * 48) / 2:g} minutes. Write a number of minutes, such as 5."
            )
    if seconds > LONGEST_S:
        raise Unreadable("is more than a week. Write a number of minutes, such as 5.")
    return seconds


def in_hours_and_minutes(cell: Cell) -> tuple[int, int] | None:
    """The two parts of a duration that is written, or that a time cell shows, as H:MM."""
    if isinstance(cell, TimeCell):
        seconds = round(cell.total_seconds())
        shows_two = "h" in cell.codes and "s" not in cell.codes and seconds % 60 == 0
        return divmod(seconds // 60, 60) if shows_two and 0 < seconds < _most_shown_s(cell) else None
    match = re.fullmatch(r"(\d\d?):([0-5]\d)", cell.strip()) if isinstance(cell, str) else None
    return (int(match[1]), int(match[2])) if match else None


def _most_shown_s(cell: TimeCell) -> float:
    """Where the cell's format wraps round: 5 typed into h:mm is five days, and shows as 0:00."""
    return math.inf if "[" in cell.codes else DAY_S if "h" in cell.codes else 3600


def without_minutes(text: str) -> str:
    """`5 min` as `5`."""
    return re.sub(r"(?i)(?<=\d)\s*min(ute)?s?\.?$", "", text)


def _normal(cell: Cell, style: TimeStyle) -> str:
    half = r"½|(?<=\d\d) ?H$" if style.all_end_in_h else r"½|(?<=\d\d) ?[Hh]$"
    return " ".join(unicodedata.normalize("NFKC", re.sub(half, "+half", tidy(cell))).lower().split())


def _split_date(text: str, day_first: bool | None) -> tuple[datetime.date | None, str]:
    """Only a date that a time follows: 07.05.30 alone is a time."""
    day, clock = split_date(text, day_first) if len(text) > 10 else (None, text)
    return (day, clock) if clock else (None, text)


def _clock_seconds(text: str) -> float:
    match = _CLOCK.fullmatch(text)
    if not match:
        refuse_serial(text)
        if re.fullmatch(r"\d\d?([.,]\d+)?", text):
            raise Unreadable("could be hours, minutes or a part of a day. Write the time as HH:MM, such as 07:30.")
        if re.search(r":\d\d(z|[+-]\d\d:?\d\d)$", text):
            raise Unreadable("has a time zone. Write the local time as HH:MM, such as 07:05.")
        raise Unreadable("is not a time. Write HH:MM or HH:MM:SS, such as 07:05, or 24:10 after midnight.")
    hours = int(match["h"] or match["packed_h"] or match["long_h"] or match["bare_h"])
    if match["noon"]:
        if hours > 12 and (match["noon"] == "a" or hours > 23):
            raise Unreadable("mixes the 24-hour clock with AM or PM. Write HH:MM, such as 19:05.")
        hours = hours % 12 + 12 * (match["noon"] == "p")
    hours += 24 * (int(match["days"] or 0) + int(match["later"] or 0))
    minutes = int(match["m"] or match["packed_m"] or match["long_m"] or 0)
    return 3600 * hours + 60 * minutes + float(match["s"] or match["long_s"] or 0) + 30 * bool(match["half"])
