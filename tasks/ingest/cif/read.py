"""The steps from a CIF feed's records to the tables of sql/staging/feeds/schema.sql."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import mode

import pyarrow as pa

from unitplan.tasks.common.database import Database
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.cif.day import OFFSETS, Train, operating_day
from unitplan.tasks.ingest.cif.extract import Extract
from unitplan.tasks.ingest.cif.files import in_order, lines
from unitplan.tasks.ingest.cif.filters import merged_stations, without_excluded, without_those_on_call
from unitplan.tasks.ingest.cif.legs import Journey, cut_and_link, journeys_of
from unitplan.tasks.ingest.cif.records import Schedule, is_stop
from unitplan.tasks.ingest.cif.stations import Station, stations_of
from unitplan.tasks.ingest.feeds.archive import Feed
from unitplan.tasks.ingest.feeds.clocks import find_clock_changes
from unitplan.tasks.ingest.feeds.matching import check_filter, unmatched
from unitplan.tasks.ingest.feeds.remarks import ALL_EXCLUDED, NoTrains, Remarks, no_service, some
from unitplan.tasks.ingest.timetable import TimetableSettings
from unitplan.tasks.limits import TRIPS_IN_A_DAY, enforce

TIME_ZONE = "Europe/London"


def read_extract(feed: Feed, settings: TimetableSettings, dates: Sequence[datetime.date | None]) -> Extract:
    """The feed's records, with all that those operating days need."""
    if any(mode.lower() != "rail" for mode in settings.modes):
        name = feed.path.name
        raise InputError(f"modes is for GTFS. {name} is CIF, of which passenger trains are read: take modes out.")
    around = {day + datetime.timedelta(offset) for day in map(_usable, dates) if day for offset in OFFSETS}
    extract = Extract(sorted(around), as_required=bool(settings.as_required))
    for member in in_order(feed):
        extract.apply(lines(feed, member), feed.label(member))
    return extract


def _usable(date: datetime.date | None) -> datetime.date | None:
    return date if date and 1900 < date.year < 9999 else None  # the calendar must have room on each side


def read_cif(
    db: Database,
    feed: Feed,
    settings: TimetableSettings,
    date: datetime.date | None,
    remarks: Remarks,
    *,
    extract: Extract | None = None,
) -> None:
    """Fill the tables with the passenger trains of one operating day. Days may share an `extract`."""
    name, day = feed.path.name, _usable(date)
    extract = extract or read_extract(feed, settings, [date])
    chosen = _chosen_schedules(extract, name, settings, remarks)
    trains, meetings = operating_day(extract, day, settings) if day else ([], [])
    trains = [train for train in trains if _is_chosen(train.schedule, settings)]
    if day is None or not trains:
        first = min(schedule.validity.first for schedule in chosen)
        raise no_service(name, date, first, max(schedule.validity.last for schedule in chosen))
    if not (trains := without_those_on_call(trains, settings, remarks)):
        raise NoTrains(f"{name} has no trains on {date}. {(remarks.notes or remarks.warnings)[-1]}")
    stations = _stations(feed, extract, trains)
    if not (trains := without_excluded(trains, extract, stations, settings, remarks)):
        raise NoTrains(ALL_EXCLUDED.format(name, date))
    enforce(TRIPS_IN_A_DAY, len(trains), f"{name} on {date}", "Choose an operator in [timetable].")

    names, merges = dict(stations.values()), merged_stations(stations, trains, settings, remarks)
    stations = {
        code: each._replace(location=merges.get(each.location, each.location)) for code, each in stations.items()
    }
    journeys = journeys_of(trains, stations)
    meetings = [each for each in meetings if not (each.base.schedule.is_on_call or each.other.schedule.is_on_call)]
    links, unmade = cut_and_link(journeys, meetings)
    find_clock_changes(db, [TIME_ZONE], day)
    _insert(db, "links", links)
    _insert(db, "places", sorted(names.items()))
    _insert(db, "merges", list(merges.items()))
    _insert_journeys(db, list(journeys.values()))
    _insert_points(db, list(journeys.values()))
    stops = [(code, each.name, each.location, names[each.location], None, None) for code, each in stations.items()]
    _insert(db, "feed_stops", stops)
    _insert_routes(db, list(journeys.values()), names)
    _insert(db, "known_trains", list({(name,) for each in chosen for name in (each.uid, each.identity)}))
    _insert(db, "cover", [extract.cover] if extract.cover else [])
    patterns = Counter(each.validity[:3] for each in chosen if each.validity.stp != "O")
    _insert(db, "patterns", [(*pattern, count) for pattern, count in patterns.items()])
    if settings.guess_sides:
        _insert_paths(db, list(journeys.values()))

    remarks.notes.append(f"The day is the passenger trains that set out in the 24 hours from {settings.day_starts}.")
    remarks.warn("Joins or divides were left out, as one train is not read or not there in time: {}.", unmade)
    remarks.warn("Lines that are no CIF record were passed over: {}.", extract.unknown)
    remarks.warn("Records revise or delete schedules that the feed does not have: {}.", extract.unmatched)
    _warn_of_doubts(trains, day, settings, remarks)


def _stations(feed: Feed, extract: Extract, trains: list[Train]) -> dict[str, Station]:
    """Each TIPLOC's station. One that the feed does not describe is a station of its own."""
    station_files = [member for member in feed.members if member.suffix.lower() == ".msn"]
    stations = stations_of(extract.tiplocs, (line for member in station_files for line in lines(feed, member)))
    codes = {point[2:9].strip() for train in trains for point in train.schedule.points}
    return {code: Station(code, code) for code in codes} | stations


def _is_chosen(schedule: Schedule, settings: TimetableSettings) -> bool:
    by_operator = not settings.operator or schedule.operator in map(str.upper, settings.operator)
    return by_operator and (not settings.routes or schedule.service_code in settings.routes)


def _chosen_schedules(extract: Extract, feed: str, settings: TimetableSettings, remarks: Remarks) -> list[Schedule]:
    """The passenger schedules of any date that pass the filters. A filter none of whose names matches is an error."""
    schedules = [s for s in extract.schedules.values() if s.is_passenger and s.validity.stp != "C"]
    chosen = [schedule for schedule in schedules if _is_chosen(schedule, settings)]
    for setting, noun, field in (("operator", "operator", "operator"), ("routes", "service code", "service_code")):
        wanted, known = getattr(settings, setting), {getattr(schedule, field) for schedule in schedules}
        choices = some(sorted(known - {""}), 40) or "none"
        check_filter(setting, wanted, known, f"{feed} has no passenger trains of {noun}", choices, remarks)
        idle = known - {getattr(schedule, field) for schedule in chosen}
        remarks.warnings += [
            unmatched(setting, name, "train that the other filters let through", "")
            for name in wanted
            if name.upper() in idle
        ]
    if chosen:
        return chosen
    raise InputError(f"{feed} has no passenger trains{' of that operator on those routes' if schedules else ''}.")


def _warn_of_doubts(trains: list[Train], date: datetime.date, settings: TimetableSettings, remarks: Remarks) -> None:
    contests = [(t.schedule.uid, t.schedule.validity.stp + t.rivals[0].validity.stp) for t in trains if t.rivals]
    remarks.warn(
        "Trains have both a new (N) and an overlay (O) schedule on the day, and the new one was taken: {}.",
        sorted(uid for uid, ranks in contests if ranks == "NO"),
    )
    remarks.warn(
        "Trains have two schedules of equal rank on the day, and the later in the file was taken: {}.",
        sorted(uid for uid, ranks in contests if ranks[0] == ranks[1]),
    )
    for mark, key in (("X", "bank_holidays"), ("G", "glasgow_holidays")):
        if not getattr(settings, key) and (mark == "G" or date.weekday() == 0):  # X is for Mondays only
            remarks.warn(
                f"Trains that rest on holidays were kept: {{}}. If {date} is one, list it in {key} in [timetable].",
                sorted(train.schedule.uid for train in trains if train.schedule.holiday == mark),
            )


def _insert_journeys(db: Database, journeys: list[Journey]) -> None:
    legs, ends = [], set()
    for journey in journeys:
        for trip_id, span in journey.legs().items():
            start, end = (journey.visits[position] for position in span)
            names = trip_id, journey.train_id, journey.train.schedule.service_code or None
            legs.append((*names, start.location, end.location, start.departure_s, end.arrival_s, None))
            ends |= {start.location, end.location}
    calls = [
        (journey.train_id, position, visit.location, visit.arrival_s, visit.departure_s, None)
        for journey in journeys
        for position, visit in enumerate(journey.visits)
        if visit.location in ends
    ]
    _insert(db, "legs", legs)
    _insert(db, "calls", calls)
    _insert(db, "sources", [(journey.train_id, journey.train.schedule.uid, None) for journey in journeys])
    _insert(db, "numbers", [(each.train_id, number) for each in journeys if (number := each.train.schedule.identity)])


def _insert_points(db: Database, journeys: list[Journey]) -> None:
    points = [
        (trip_id, at - first + 1, visit.location, visit.arrival_s, visit.departure_s, None, is_stop(records[at]), None)
        for journey in journeys
        for records in [journey.train.schedule.worked_points]
        for trip_id, (first, last) in journey.legs().items()
        for at, visit in enumerate(journey.visits[first : last + 1], first)
    ]
    _insert(db, "leg_points", points)


def _insert_routes(db: Database, journeys: list[Journey], names: dict[str, str]) -> None:
    """CIF names neither operators nor routes, so a service code is known by the commonest ends of its trains."""
    ends = defaultdict(list)
    for each in journeys:
        places = (names.get(visit.location, visit.location) for visit in (each.visits[0], each.visits[-1]))
        ends[each.train.schedule.service_code].append(" - ".join(sorted(places)))
    usual = {code: mode(sorted(pairs)) for code, pairs in ends.items()}
    rows = [
        (each.train_id, each.train.schedule.operator or None, None, code or None, code or None, usual[code])
        for each in journeys
        for code in [each.train.schedule.service_code]
    ]
    _insert(db, "train_routes", rows)


def _insert_paths(db: Database, journeys: list[Journey]) -> None:
    paths = [
        (trip_id, [visit.location for visit in visits], [visit.departure_s > visit.arrival_s for visit in visits])
        for journey in journeys
        for trip_id, (first, last) in journey.legs().items()
        for visits in [journey.visits[first : last + 1]]
    ]
    _insert(db, "paths", paths)


def _insert(db: Database, table: str, rows: Sequence[tuple[object, ...]]) -> None:
    if rows:
        columns = {f"c{index}": column for index, column in enumerate(zip(*rows, strict=True))}
        db.from_arrow(pa.table(columns)).insert_into(table)
