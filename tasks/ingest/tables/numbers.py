"""Understands numbers written with decimal points or commas, with or without thousands separators."""

import math
import re
import unicodedata
from collections.abc import Iterable

from unitplan.tasks.ingest.tables.cells import Unreadable, tidy
from unitplan.tasks.ingest.tables.grid import Cell

NO_DECIMALS = "none"  # in place of a decimal mark: a point or a comma can only part thousands
LARGEST = 1e9  # fits the staged tables' integers

_UNITS = {
    **dict.fromkeys(("distance_km", "every_km", "km_since", "km_left"), "km"),
    **dict.fromkeys(("cars", "max_cars", "capacity_cars"), "cars"),
    **dict.fromkeys(("every_days", "days_since", "days_left"), "days?"),
    **dict.fromkeys(("max_earlier", "max_later", "shift_minutes"), "min(ute)?s?"),
    "demand": "seats|pax",
    "seats": "seats",
}
# Far wider than is usual. They only choose between two readings of one cell, which are a thousand times apart.
_PLAUSIBLE = {
    **dict.fromkeys(("cars", "max_cars", "max_units", "units_per_night", "day", "position"), (0, 999)),
    **dict.fromkeys(("min_turnaround", "coupling_time", "decoupling_time", "shunt_time", "mean_delay"), (0, 999)),
    **dict.fromkeys(("seats", "first_class_seats", "demand", "first_class_demand"), (0, 9999)),
    **dict.fromkeys(("available", "stabling_cars", "capacity_cars", "every_days", "days_since"), (0, 9999)),
    **dict.fromkeys(("minutes", "max_wait"), (0, 10_080)),
    **dict.fromkeys(("load", "load_count", "boardings", "alightings"), (0, 3500)),
    "distance_km": (0, 5000),
    "every_km": (100, LARGEST),
}
_MONEY = r"[£€$]|gbp|eur|usd"
_FORMS = {  # by decimal mark
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?P<group>[{other} '\u2019])\d{{3}}(?:(?P=group)\d{{3}})*|\d+)(?:[{mark}]\d*)?"
        rf"|[{mark}]\d+)(?:e[+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}


def readings(cell: Cell, column: str) -> dict[str, float]:
    """The cell's value under each decimal mark that fits it: 1,5 has one reading, but 1,500 has two."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return dict.fromkeys(_FORMS, float(cell))
    text = unicodedata.normalize("NFKC", tidy(cell)).lower().replace("−", "-")
    if "cost" in column:
        text = re.sub(rf"^({_MONEY})\s*|\s*({_MONEY})$", "", text)
    elif column in _UNITS:
        text = re.sub(rf"\s*({_UNITS[column]})$", "", text)
    return {
        mark: float(text.replace(match["group"] or " ", "").replace(mark, "."))
        for mark, form in _FORMS.items()
        if (match := form.fullmatch(text))
    }


def is_plausible(value: float, column: str) -> bool:
    """Whether a railway could have such a value in this column."""
    least, most = _PLAUSIBLE.get(column, (0, LARGEST))
    return least <= abs(value) <= most


def _likely(found: dict[str, float], column: str) -> dict[str, float]:
    return {mark: value for mark, value in found.items() if is_plausible(value, column)} or found


def marks_shown(cells: Iterable[Cell], column: str) -> set[str]:
    """The decimal marks that these cells prove to be in use."""
    marks: set[str] = set()
    for text in {cell for cell in cells if isinstance(cell, str) and ("," in cell or "." in cell)}:
        if len(found := _likely(readings(text, column), column)) == 1:
            marks.update(found)
    return marks


def read_number(cell: Cell, column: str, mark: str | None, counts: bool = False, scale: float = 1) -> float:
    """The number. `mark` is the table's decimal mark, if known; `counts` says that fractions are not expected."""
    found = _likely(readings(cell, column), column)
    values = sorted(set(found.values()), key=abs)
    if not values or math.isnan(values[0]):
        raise Unreadable("is not a number. Write digits only, such as 12 or 12.5.")
    if len(values) == 1:
        value = values[0]
    elif mark in found:
        value = found[mark]
    elif mark == NO_DECIMALS or (counts and not values[0].is_integer()):
        value = values[1]
    else:
        raise Unreadable(
            f"could be {values[0]:g} or {values[1]:g}, and the table does not show which decimal mark it uses. "
            "Write it with no thousands separator, and with other than three decimals."
        )
    value = value if scale == 1 else round(value * scale, 6)
    if abs(value) > LARGEST:
        raise Unreadable(f"is too large. Write a number up to {LARGEST:,.0f}.")
    return value


def read_whole(cell: Cell, column: str, mark: str | None, scale: float = 1) -> int:
    """A whole number, perhaps written as 12.0."""
    value = read_number(cell, column, mark, counts=True, scale=scale)
    if abs(value - round(value)) > 1e-9:
        raise Unreadable("is not a whole number. Write one, such as 4.")
    return round(value)


def read_degrees(cell: Cell) -> float:
    """A latitude or longitude in decimal degrees, where either mark is a decimal one. South and west are negative."""
    match = re.fullmatch(r"([+-]?\d{1,3}(?:[.,]\d+)?) ?°? ?([nsew]?)", tidy(cell).lower().replace("−", "-"))
    if not match:
        raise Unreadable("is not in decimal degrees, and was left out. Write it as 51.5074 or -0.1278.")
    value = float(match[1].replace(",", "."))
    return -abs(value) if match[2] in ("s", "w") else value
