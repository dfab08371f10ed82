"""Spells each id that a table refers to as its own table does, and parts lists that are not written with bars."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

from unitplan.tasks.ingest.gravity import Minor
from unitplan.tasks.ingest.names import folded
from unitplan.tasks.ingest.tables.table import Table

Record = dict[str, Any]

_SIGNS = re.compile(r"(\s*[+,;/]\s*)")
_WORDS = re.compile(r"(\s*[+,;/&]\s*|\s+(?:and|or)\s+|\s+)")  # names have these too, so every part must be known
_TIMES = re.compile(r"([1-9])\s*[x\u00d7*]\s*(.+)", re.IGNORECASE)
_MOST_PIECES = 400
# For the table and column that hold each kind of id, those that refer to it.
_REFERRED_TO = {
    ("unit_types", "unit_type"): (
        *(("trips", "allowed_types"), ("trip_rules", "allowed_types"), ("legal_formations", "formation")),
        *(("fleet", "unit_type"), ("services", "unit_types"), ("operator_plan", "unit_type")),
        ("bookings", "unit_type"),
    ),
    ("fleet", "unit_id"): (("last_services", "unit_id"), ("operator_plan", "unit_id"), ("bookings", "unit_id")),
    ("services", "service"): (("last_services", "service"), ("operator_plan", "service"), ("bookings", "service")),
    ("bookings", "booking_id"): (("operator_plan", "booking_id"),),
}


class Ids:
    """The ids of one kind. Letter case matters only between those that differ in nothing else."""

    def __init__(self, ids: Iterable[str | None]) -> None:
        self._spellings: dict[str, set[str]] = defaultdict(set)
        for each in filter(None, ids):
            self._spellings[folded(each)].add(each)

    def __contains__(self, text: str) -> bool:
        return folded(text) in self._spellings

    def spelt(self, text: str) -> str:
        """The id that is meant, or else the text."""
        found = self._spellings.get(folded(text), ())
        return next(iter(found)) if len(found) == 1 else text

    def respell(self, records: Iterable[Record], column: str) -> None:
        """Change the column's ids, or lists of them, in place."""
        for record in records:
            if isinstance(value := record.get(column), str):
                record[column] = self.spelt(value)
            elif value and column == "formation":
                units = (
                    unit
                    for item in parted(value, lambda text: self._units(text)[0] in self)
                    for unit in self._units(item)
                )
                record[column] = list(map(self.spelt, units))
            elif value:
                record[column] = list(dict.fromkeys(map(self.spelt, parted(value, self.__contains__))))

    def _units(self, text: str) -> list[str]:
        """2 x E4 is two of them."""
        match = None if text in self else _TIMES.fullmatch(text)
        return [match[2]] * int(match[1]) if match and match[2] in self else [text]


def parted(items: list[str], is_known: Callable[[str], object]) -> list[str]:
    """The items, with unknown ones parted at + , ; / and the like. The longest id wins, so 150/1 stays whole."""
    parts = []
    for item in items:
        found = [item] if is_known(item) else _parts(item, _WORDS, is_known)
        parts += found if all(map(is_known, found)) else _parts(item, _SIGNS, is_known)
    return parts


def _parts(text: str, between: re.Pattern[str], is_known: Callable[[str], object]) -> list[str]:
    pieces = between.split(text)  # words, and between them what parts them
    if len(pieces) > _MOST_PIECES:
        return [text]
    parts, unknown, start = list[str](), "", 0
    while start < len(pieces):
        ends = (end for end in range(len(pieces), start, -2) if is_known("".join(pieces[start:end])))
        end = next(ends, None)
        if end is None:
            unknown += "".join(pieces[start : start + 2])
        else:
            parts += [unknown.strip(" +,;/&"), "".join(pieces[start:end])]
            unknown = ""
        start = (end or start + 1) + 1
    return [part for part in (*parts, unknown.strip(" +,;/&")) if part] or [text]


def respell_references(tables: Mapping[str, Table]) -> None:
    """Change the unit types, units and services that the tables name, in place."""
    for (home, key), references in _REFERRED_TO.items():
        ids = ids_in(tables, home, key)
        for table, column in references:
            ids.respell(tables[table].records if table in tables else (), column)


def respell_ends(trips: Table, tables: Mapping[str, Table]) -> None:
    """Give the trips' ends that differ only in letter case one spelling: the listed one, or else the commonest."""
    listed = ids_in(tables, "locations", "location")
    counts = Counter(filter(None, (trip.get(end) for trip in trips.records for end in ("origin", "destination"))))
    commonest = {folded(place): place for place, _ in reversed(counts.most_common())}
    meant = {place: listed.spelt(place) if place in listed else commonest[folded(place)] for place in counts}
    if changed := {place: other for place, other in meant.items() if other != place}:
        for trip in trips.records:
            trip |= {end: changed[trip[end]] for end in ("origin", "destination") if trip.get(end) in changed}
        pairs = "; ".join(f"{place} as {other}" for place, other in list(changed.items())[:10])
        trips.notes.append(Minor(f"{trips.label}: read {pairs}. If they are two places, list both in locations."))


def is_id_in(tables: Mapping[str, Table]) -> Callable[[str], bool]:
    """A test of whether a text is one of these tables' unit types or locations."""

    @cache
    def ids() -> Ids:
        columns = ("unit_type", "location", "name", "origin", "destination")
        return Ids(record.get(column) for table in tables.values() for record in table.records for column in columns)

    return lambda text: all(part in ids() for part in parted(text.split("|"), ids().__contains__))


def ids_in(tables: Mapping[str, Table], table: str, column: str) -> Ids:
    """Those of a table that may be absent."""
    return Ids(record.get(column) for record in (tables[table].records if table in tables else ()))
