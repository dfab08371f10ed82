"""Refuses a column that would be left unread, though its heading and its cells show it to be one of the table's."""

import re
from collections.abc import Callable
from functools import partial

from unitplan.tasks.ingest.columns import Column
from unitplan.tasks.ingest.suggest import nearest
from unitplan.tasks.ingest.tables.cells import Unreadable, read_flag, read_side, read_status
from unitplan.tasks.ingest.tables.dates import read_dates
from unitplan.tasks.ingest.tables.grid import Cell, shown
from unitplan.tasks.ingest.tables.headings import unit_of, words_of
from unitplan.tasks.ingest.tables.weekdays import read_weekdays

_FAR, _LONG, _MOST = "km|miles|mileage|distance|dist", "days|weeks|months?|years?|hours", "max|limit"
_OFTEN = f"every|interval|between|frequency|period|periodicity|due|{_MOST}"
# For each column, words of which a heading must have one from every group.
_TELLTALES = {
    "distance_km": [_FAR],
    "demand": ["demand|passengers?|pax|ridership|load|loading"],
    "first_class_demand": ["first|1st", "class|demand"],
    "first_class_seats": ["first|1st", "class|seats"],
    "allowed_types": ["allowed"],
    "max_cars": [_MOST, "cars?|length"],
    "max_units": [_MOST, "units?|sets?"],
    "dates": ["dates?|valid", "start|end|first|from|to|until|valid|runs?|travel|departure|trip"],
    "available": ["available|availability|owned|count|size"],
    "daily_cost": ["costs?|lease", "day|daily|weeks|weekly|month|monthly|year|annual"],
    "cost_per_km": ["costs?", _FAR],
    "min_turnaround": ["turn|turnaround|turnback|reversal"],
    "max_wait": [_MOST, "wait|waiting|dwell|stand|standing|idle"],
    "coupling_time": ["coupling|couple|attach|attaching|join|joining"],
    "decoupling_time": ["decoupling|decouple|uncouple|detach|detaching|split|splitting"],
    "coupling_allowed": ["coupling|couple|attach|attaching|join|joining"],
    "decoupling_allowed": ["decoupling|decouple|uncouple|detach|detaching|split|splitting"],
    "stabling_allowed": ["stabling|stable|overnight"],
    "stabling_cars": ["stabling|stable|overnight|sidings?"],
    "capacity_cars": [f"capacity|room|{_MOST}", "capacity|cars"],
    "turnback": ["turn|turnback|reverse|reversal|reversing|terminate"],
    "shunt_time": ["shunt|shunting"],
    "ready": ["ready|available|release|released|back|earliest"],
    "in_service": ["service|status|use|traffic|condition|fit|failed|defective|availability|usable|working"],
    "every_km": [_FAR],
    "every_days": [f"{_LONG}|{_OFTEN}", f"days|weeks|months?|years?|{_OFTEN}"],
    "minutes": ["duration|time|takes|hours|min|length"],
    "units_per_night": ["night|nightly|capacity|slots?|roads?"],
    "km_since": [f"{_FAR}|odometer"],
    "days_since": [f"{_LONG}|since|date|service|done|serviced|age"],
    "km_left": [_FAR],
    "days_left": ["days|weeks", "left|hand|remaining|margin|spare"],
    "max_earlier": ["earlier|early", f"{_MOST}|min|shift"],
    "max_later": ["later|late", f"{_MOST}|shift"],
}
_SOMETHING_ELSE = {"speed", "factor", "percent", "fare", "post", "id", "code", "start", "end", "opens", "closes"}
_READERS: dict[str, Callable[[Cell], object]] = {"days": read_weekdays, "side": read_side, "flag": read_flag}
_UNITS = {"km": "kilometres", "min": "minutes", "days": "days"}


def lookalike(heading: str, cells: list[Cell], absent: list[Column], *, is_dated: bool = False) -> str | None:
    """The fault in an unread column, given its cells in every row and the columns that the table lacks.

    In a table that `is_dated`, a row holds on all dates unless it says otherwise, so dates under any heading count.
    """
    words, texts = words_of(heading), {shown(cell) for cell in cells}
    for column in absent:
        groups = _TELLTALES.get(column.name, [])
        by_words = groups and all(any(re.fullmatch(group, word) for word in words) for group in groups)
        is_named = bool(by_words or nearest(heading, [column.name], 0.82))
        if is_dated and column.kind in ("days", "dates"):
            is_named = all(_is_read(text, column) for text in texts - {""})
        elif column.kind in ("days", "dates"):  # nothing else looks like Mon-Fri, but one value in every row is a label
            is_named = (is_named or column.kind == "days") and len(texts) > 1
        elif column.kind != "moment" and _SOMETHING_ELSE.intersection(words):
            continue
        is_plain = is_dated and column.kind == "dates"
        if is_named and texts - {""} and (is_plain or all(_fits(text, column) for text in texts - {""})):
            unit = f" and give it in {_UNITS[name]}" if (name := unit_of(column)) else ""
            return (
                f"the column {heading!r} looks like {column.name}, but cannot be read as that. If it is, name it "
                f"{column.name}{unit}. If not, remove it, or put Note: before its heading."
            )
    return None


def _fits(text: str, column: Column) -> bool:
    if column.kind in ("id", "text", "list"):
        return column.name == "allowed_types"
    if column.kind not in _READERS:
        return bool(re.match(r"\W?\d|-$|n/a$|unlimited$", text, re.IGNORECASE))
    return _is_read(text, column)


def _is_read(text: str, column: Column) -> bool:
    readers = _READERS | {"dates": partial(read_dates, day_first=True)}
    try:
        (read_status if column.name == "in_service" else readers[column.kind])(text)
    except Unreadable:
        return False
    return True
