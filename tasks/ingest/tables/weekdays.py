"""Understands the days of the week on which a trip runs, or a rule holds."""

import re
import unicodedata
from functools import lru_cache
from itertools import combinations

from unitplan.tasks.ingest.tables.cells import Unreadable, tidy
from unitplan.tasks.ingest.tables.grid import Cell

_NAMES = ("mondays", "tuesdays", "wednesdays", "thursdays", "fridays", "saturdays", "sundays")
_WORDS = {"weekday": "mon-fri", "weekend": "sat-sun"} | dict.fromkeys(("daily", "all", "everyday"), "mon-sun")
_MASK = re.compile("".join(f"[1y{name[0]}0n._-]" for name in _NAMES))  # 1111100, as in CIF; YYYYYNN; MTWTF--
_ADVICE = (
    "is not days of the week. Write them as Mon-Fri or Sat|Sun, or leave the cell blank for every day. "
    "If the column means something else, rename it."
)


def read_weekdays(cell: Cell) -> list[int]:
    """The days in order, from 1 for Monday. A span may cross the weekend, as Fri-Mon does."""
    text = re.sub(r"(every|all) days?", "everyday", unicodedata.normalize("NFKC", tidy(cell)).casefold())
    if _MASK.fullmatch(text):
        days = {day for day, mark in enumerate(text, 1) if mark not in "0n._-"}
    else:
        text = re.sub(r"\s*([-~\u2010-\u2015\u2212]|\.\.+)\s*|\s+(to|thru|through|until|till)\s+", "-", text)
        runs, *but = re.split(r"\b(?:except|excluding|but not|not)\b", re.sub(r"[.()]|\bonly\b", "", text), maxsplit=1)
        days = _listed(runs.strip() or "daily" * len(but)) - (_listed(but[0]) if but else set())
    if not days:
        raise Unreadable(_ADVICE)
    return sorted(days)


def _listed(text: str) -> set[int]:
    days: set[int] = set()
    for part in re.findall(r"[^\s|,;/+&]+", re.sub(" (and|or) ", "|", text)):
        first, *last = map(_named, _WORDS.get(part.removesuffix("s"), part).split("-", 1))
        if not last:
            days.update(first)
        elif len(first) == len(last[0]) == 1:
            days |= {(first[0] + step - 1) % 7 + 1 for step in range((last[0][0] - first[0]) % 7 + 1)}
        else:
            raise Unreadable(_ADVICE)
    if not days:
        raise Unreadable(_ADVICE)
    return days


@lru_cache(maxsize=1024)
def _named(word: str) -> tuple[int, ...]:
    """The day that a word begins, or the days whose letters it runs together, as in MWF or SaSu. T could be two."""
    found: list[tuple[int, ...]] = [
        (day,) for day, name in enumerate(_NAMES, 1) if word and (name.startswith(word) or word == f"{name[:3]}s")
    ]
    if not found and word != "mf":  # which as often means Monday to Friday
        letters = {day: f"{name[0]}({name[1]}{name[2]}?)?" for day, name in enumerate(_NAMES, 1)}
        sets = (days for size in range(2, 8) for days in combinations(letters, size))
        found = [days for days in sets if re.fullmatch("".join(letters[day] for day in days), word)]
    if len(found) != 1:
        raise Unreadable(_ADVICE)
    return found[0]
