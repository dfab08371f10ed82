"""Stations from TIPLOCs: a large station has a TIPLOC for each group of platforms."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple


class Tiploc(NamedTuple):
    """A TI record. Blank where it has no such code."""

    name: str
    stanox: str
    crs: str


class Station(NamedTuple):
    location: str
    name: str


def stations_of(tiplocs: dict[str, Tiploc], station_file: Iterable[str]) -> dict[str, Station]:
    """Each known TIPLOC's station, with its three-letter CRS code as id where it has one.

    The master station names file (.msn) decides where there is one. Else a TIPLOC goes by its own CRS code, or else by
    that of the one station that shares its STANOX.
    """
    codes = {code: tiploc.crs for code, tiploc in tiplocs.items() if tiploc.crs}
    names = {tiploc.crs: tiploc.name for tiploc in tiplocs.values()}
    listed = [line for line in station_file if line[0] == "A" and line[5] != " " and line[49:52].strip()]
    for line in sorted(listed, key=lambda line: line[35] != "9"):  # 9 marks a subsidiary TIPLOC; the main one names it
        codes[line[36:43].strip()] = line[49:52]
        names[line[49:52]] = line[5:35].strip()
    stations = {code: Station(crs, _readable(names[crs])) for code, crs in codes.items()}

    by_stanox = defaultdict(set)
    for code, tiploc in tiplocs.items():
        if tiploc.stanox and code in stations:
            by_stanox[tiploc.stanox].add(stations[code])
    for code in tiplocs.keys() - stations.keys():
        sharing = by_stanox[tiplocs[code].stanox]
        own = Station(f"{code} (TIPLOC)" if code in names else code, _readable(tiplocs[code].name) or code)
        stations[code] = next(iter(sharing)) if len(sharing) == 1 else own
    return stations


def _readable(name: str) -> str:
    """CIF's capitals as a name: "BISHOP'S STORTFORD (HERTS)" becomes "Bishop's Stortford (Herts)"."""
    return re.sub(r"[A-Z][A-Z']*", lambda word: word[0].capitalize(), name) if name.isupper() else name
