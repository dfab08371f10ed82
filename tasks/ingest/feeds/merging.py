"""Stations that the scenario merges or keeps separate, and those that it perhaps should merge."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.feeds.matching import suggestion, unmatched
from unitplan.tasks.ingest.feeds.remarks import Remarks, some
from unitplan.tasks.ingest.timetable import Timetable, TimetableSettings

NEAR_KM = 0.5  # locations this close may be one station


class Stop(NamedTuple):
    """Something that a setting may name, and the station that it belongs to."""

    id: str
    name: str | None
    location: str
    is_served: bool


def chosen_merges(
    settings: TimetableSettings, stops: Sequence[Stop], known: Sequence[str], remarks: Remarks
) -> dict[str, str]:
    """For each location that merge_stations takes away, the one that it becomes: the first of its group."""
    for setting, names in (
        ("merge_stations", [name for group in settings.merge_stations for name in group]),
        ("separate_stations", settings.separate_stations),
    ):
        for name in dict.fromkeys(names):
            if not _locations(name, stops):
                remarks.warnings.append(unmatched(setting, name, "station", suggestion(name, known)))
    kept: dict[str, str] = {}
    for group in settings.merge_stations:
        found = []
        for name in group:
            found += (locations := _locations(name, stops))
            if len(locations) > 1:
                raise InputError(
                    f"merge_stations in [timetable] has {name!r}, which is the name of several stations. "
                    f"Give their ids: {some(locations, 10)}."
                )
        roots = [kept.get(location, location) for location in found]
        kept = {old: roots[0] if new in roots else new for old, new in kept.items()}
        kept |= {root: roots[0] for root in roots if root != roots[0]}
    return kept


def _locations(name: str, stops: Sequence[Stop]) -> list[str]:
    """An id comes before a name, and a station that trains serve before one that they do not."""
    by_name = [stop for stop in stops if (stop.name or "").lower() == name.lower()]
    found = (
        [stop for stop in stops if stop.id == name]
        or [stop for stop in stops if stop.id.lower() == name.lower()]
        or [stop for stop in by_name if stop.is_served]
        or sorted(by_name)[:1]
    )
    return sorted({stop.location for stop in found})


def station_warnings(timetable: Timetable, empty_runs: Iterable[tuple[str, str]], listed: Iterable[str]) -> list[str]:
    """What is in doubt, given the scenario's empty runs and the locations that it lists."""
    runs, remarks = set(empty_runs), Remarks()
    names = dict(zip(timetable.locations["location"], timetable.locations["name"], strict=True))
    apart = [(one, other, km) for one, other, km in timetable.neighbours if not {(one, other), (other, one)} & runs]
    remarks.warn(
        "No empty run joins these near neighbours, so no unit can pass between them: {}. If two are one station, list "
        "their ids in merge_stations in [timetable]. If not, add an empty run, or list one in separate_stations.",
        (
            f"{names[one]} ({one}) and {names[other]} ({other})" + ("" if km is None else f" at {1000 * km:.0f} m")
            for one, other, km in apart
        ),
    )
    named = {*listed, *(location for run in runs for location in run)}
    remarks.warn(
        "Rows of locations or empty_runs name a station that is merged into another, so no trip is there: {}. "
        "Give those rows the id that is kept, or delete them.",
        (f"{old} (merged into {new})" for old, new in sorted(timetable.merged.items()) if old in named),
    )
    return remarks.warnings
