"""Which of the day's trains are read, and at which stations, by the settings that name trains and places."""

from unitplan.tasks.ingest.cif.day import Train
from unitplan.tasks.ingest.cif.extract import Extract
from unitplan.tasks.ingest.cif.records import is_stop
from unitplan.tasks.ingest.cif.stations import Station
from unitplan.tasks.ingest.feeds.matching import matching
from unitplan.tasks.ingest.feeds.merging import Stop, chosen_merges
from unitplan.tasks.ingest.feeds.remarks import EXCLUDED, Remarks, some
from unitplan.tasks.ingest.timetable import TimetableSettings


def without_excluded(
    trains: list[Train], extract: Extract, stations: dict[str, Station], settings: TimetableSettings, remarks: Remarks
) -> list[Train]:
    """The trains that neither exclude_trips nor exclude_stops takes out."""
    numbers = ((f"{each.uid} {each.identity}", each.uid, each.identity) for each in extract.schedules.values())
    named = matching("exclude_trips", settings.exclude_trips, "train", numbers, remarks)
    places = ((code, *station) for code, station in stations.items())
    stops = matching("exclude_stops", settings.exclude_stops, "stop", places, remarks)
    excluded = {
        train
        for train in trains
        if f"{train.schedule.uid} {train.schedule.identity}" in named
        or (stops and any(point[2:9].strip() in stops for point in train.schedule.worked_points if is_stop(point)))
    }
    if excluded:
        remarks.notes.append(EXCLUDED.format(some(sorted(train.schedule.uid for train in excluded))))
    return [train for train in trains if train not in excluded]


def without_those_on_call(trains: list[Train], settings: TimetableSettings, remarks: Remarks) -> list[Train]:
    """The trains but for paths that run only as required. Until the scenario says which it wants, that is a warning."""
    if uids := sorted(train.schedule.uid for train in trains if train.schedule.has_part_on_call):
        (remarks.warnings if settings.as_required is None else remarks.notes).append(
            f"Paths, or parts of them, that run only as required (Q or Y) were left out: {some(uids)}. "
            "To plan them, set as_required = true in [timetable]."
        )
    return [train for train in trains if not train.schedule.is_on_call]


def merged_stations(
    stations: dict[str, Station], trains: list[Train], settings: TimetableSettings, remarks: Remarks
) -> dict[str, str]:
    """For each location that merge_stations takes away, the one that it becomes."""
    served = {point[2:9].strip() for train in trains for point in train.schedule.worked_points}
    stops = [
        Stop(key, station.name, station.location, code in served)
        for code, station in stations.items()
        for key in (code, station.location)
    ]
    return chosen_merges(settings, stops, [text for stop in stops for text in (stop.id, stop.name) if text], remarks)
