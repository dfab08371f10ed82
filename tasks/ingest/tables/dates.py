"""Understands dates, and lists of dates and spans."""

import datetime
import re
from collections.abc import Iterable

from unitplan.tasks.ingest.tables.cells import Unreadable, tidy
from unitplan.tasks.ingest.tables.grid import Cell

_MONTHS = "january february march april may june july august september october november december"
_DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?(?:"
    r"(?P<iso>(?:1[89]|2\d)\d\d(?:(?P<mark>[-/.])\d\d?(?P=mark)\d\d?|[01]\d[0-3]\d))"  # 2026-03-04, 20260304
    r"|(?P<first>\d\d?)(?P<between>[-/.]) ?(?P<second>\d\d?)(?P=between) ?(?P<year>\d{4}|\d\d)"  # 4.3.26, 04/03/2026
    r"|(?P<worded>(?:\d\d?(?:st|nd|rd|th|\.)?[-/ ]?[a-z]{3,9}\.?,?[-/ ]?"  # 04-Mar-2026
    r"|[a-z]{3,9}\.?[-/ ]\d\d?(?:st|nd|rd|th)?,?[-/ ])(?:\d{4}|\d\d))"  # March 4, 2026
    r")(?:(?:,? (?:at )?|t)(?P<clock>\d.*))?",
    re.ASCII,
)
_SPAN = re.compile(r"\s*(?:\.\.+|…|[\u2013\u2014])\s*|\s+(?:-|to|until|thru|through)\s+")
_ADVICE = (
    "is not a list of dates. Write them as 2026-02-07|2026-02-14..2026-02-15, or leave the cell blank for all dates. "
    "If the column means something else, rename it."
)


def split_date(text: str, day_first: bool | None = None) -> tuple[datetime.date | None, str]:
    """The date with which a text in lower case begins, if any, and the rest. `day_first` settles 04/03/2026."""
    found = _readings(match) if (match := _DATE.fullmatch(text)) else {}
    if not (match and found):
        return None, text
    if len(set(found.values())) > 1 and day_first is None:
        one, other = (f"{date.day} {date:%B}" for date in found.values())
        raise Unreadable(f"could be {one} or {other}. Write the date as YYYY-MM-DD.")
    return found.get(bool(day_first)) or next(iter(found.values())), match["clock"] or ""


def refuse_serial(text: str) -> None:
    """Raise Unreadable for the number that a spreadsheet shows where a date has lost its format."""
    if re.fullmatch(r"[45]\d{4}([.,]\d+)?", text):
        date = datetime.date(1899, 12, 30) + datetime.timedelta(days=int(text[:5]))
        raise Unreadable(f"looks like the date {date}, which has lost its format. Format the column as dates.")


def is_day_first(texts: Iterable[str]) -> bool | None:
    """What dates such as 24/03/2026 prove of those beside them. None if they prove nothing, or both."""
    matches = (_DATE.fullmatch(part) for text in texts for span in text.split("|") for part in _SPAN.split(span))
    shown = {order for match in matches if match and len(found := _readings(match)) == 1 for order in found}
    return shown.pop() if len(shown) == 1 else None


def read_dates(cell: Cell, day_first: bool | None = None) -> list[list[str]]:
    """Each span's first and last date, as YYYY-MM-DD. A single date is both."""
    text, spans = tidy(cell).lower(), []
    refuse_serial(text)
    for item in filter(str.strip, re.split(r"[|;+&\n]| and |(?<=\d),(?! ?\d{4}(?![-/.]?\d))", text)):
        ends = [split_date(end, day_first) for end in _SPAN.split(item.strip())]
        dates = [str(date) for date, clock in ends if date and not clock.strip("0:")]
        if len(dates) != len(ends) or len(ends) > 2:
            raise Unreadable(_ADVICE)
        if dates[-1] < dates[0]:
            raise Unreadable(f"has a span that ends before it starts, on {dates[-1]}. Put the earlier date first.")
        spans.append([dates[0], dates[-1]])
    if not spans:
        raise Unreadable(_ADVICE)
    return sorted(spans)


def _readings(match: re.Match[str]) -> dict[bool, datetime.date]:
    """By whether the day comes first. Where only one order is ever used, both have that reading."""
    if match["iso"]:
        year, month, day = re.split(r"\D", match["iso"]) if match["mark"] else re.findall(r"^....|..", match["iso"])
        orders = dict.fromkeys((True, False), (month, day))
    elif match["worded"]:
        day, year = re.findall(r"\d+", match["worded"])
        word = re.findall(r"[a-z]{3,}", match["worded"])[0]
        month = next((str(at) for at, name in enumerate(_MONTHS.split(), 1) if name.startswith(word)), "0")
        orders = dict.fromkeys((True, False), (month, day))
    else:
        year, day, month = match["year"], match["first"], match["second"]
        orders = {True: (month, day), False: (month, day) if match["between"] == "." else (day, month)}
    found = {}
    for order, (month, day) in orders.items():
        try:
            found[order] = datetime.date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
        except ValueError:
            continue
    return found
