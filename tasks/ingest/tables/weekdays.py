"""Understands the days of the week on which a trip runs, or a rule holds."""

import re
import unicodedata

from unitplan.tasks.ingest.tables.cells import Unreadable, tidy
from unitplan.tasks.ingest.tables.grid import Cell

_NAMES = ("mondays", "tuesdays", "wednesdays", "thursdays", "fridays", "saturdays", "sundays")
_SPANS = {"weekday": "mon-fri", "weekend": "sat-sun"} | dict.fromkeys(("daily", "all", "everyday"), "mon-sun")
_ADVICE = (
    "is not days of the week. Write them as Mon-Fri or Sat|Sun, or leave the cell blank for every day. "
    "If the column means something else, rename it."
)


def read_weekdays(cell: Cell) -> list[int]:
    """The days in order, from 1 for Monday. A span may cross the weekend, as Fri-Mon does."""
    text = unicodedata.normalize("NFKC", tidy(cell)).casefold().replace("every day", "everyday")
    if re.fullmatch(r"[01]{7}", text) and "1" in text:  # as CIF writes them
        return [day for day, runs in enumerate(text, 1) if runs == "1"]
    text = re.sub(r"\s*[-\u2010-\u2015\u2212]\s*|\s+to\s+", "-", text.replace(".", ""))
    days: set[int] = set()
    for part in re.findall(r"[^\s|,;/+&]+", text.replace(" and ", "|")):
        ends = [_weekday(name) for name in _SPANS.get(part.removesuffix("s"), part).split("-", 1)]
        days |= {(ends[0] + step) % 7 + 1 for step in range((ends[-1] - ends[0]) % 7 + 1)}
    if not days:
        raise Unreadable(_ADVICE)
    return sorted(days)


def _weekday(name: str) -> int:
    found = [at for at, full in enumerate(_NAMES) if full.startswith(name)]
    if len(name) < 2 or not found:
        raise Unreadable(_ADVICE)
    return found[0]
