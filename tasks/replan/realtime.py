"""Incidents from GTFS-Realtime trip updates: the trains that are cancelled, and how late each will arrive."""

import datetime
from collections import defaultdict
from contextlib import suppress
from typing import TYPE_CHECKING

from tzlocal import get_localzone

from unitplan.tasks.ingest.feeds.remarks import some
from unitplan.tasks.ingest.names import Trip, on_day
from unitplan.tasks.ingest.tables.cells import Unreadable, clean
from unitplan.tasks.ingest.tables.times import TimeStyle, read_time
from unitplan.tasks.replan.disruption import MOST_MINUTES
from unitplan.tasks.replan.incidents import Incident, Names
from unitplan.tasks.replan.published_calls import Call, Published, feed_zone, published
from unitplan.tasks.replan.realtime_file import day_zero
from unitplan.tasks.scenario import Scenario

if TYPE_CHECKING:
    from google.transit.gtfs_realtime_pb2 import FeedMessage, TripUpdate

_ADDED = ("ADDED", "NEW", "DUPLICATED")
_CANCELLED = ("CANCELED", "DELETED")
_LEFT_OUT = {
    "unknown": "for no train of the timetable",
    "added": "for added trains",
    "absurd": "over a day early or late",
}


def from_updates(feed: "FeedMessage", label: str, scenario: Scenario, names: Names) -> tuple[list[Incident], list[str]]:
    """The incidents, and the warnings. A train that is on time is late by 0, which ends an earlier lateness."""
    updates = [each.trip_update for each in feed.entity if each.HasField("trip_update") and not each.is_deleted]
    date, zone = scenario.date or datetime.date.today(), feed_zone(scenario.timetable, scenario.folder)
    trains = published(scenario, date, {update.trip.trip_id for update in updates})
    zero = day_zero(date, zone or get_localzone())
    incidents, left_out = [], defaultdict(list)
    for update in updates:
        trip, day = update.trip, _day_of(update, date)
        status = trip.ScheduleRelationship.Name(trip.schedule_relationship)
        train = _train(update, trains.get(trip.trip_id, []) if day == 1 else [])
        legs = on_day(names.trips.matches(clean(train.train_id if train else trip.trip_id)), day)
        if len({leg.train_id for leg in legs}) != 1 or status in _ADDED:
            left_out["added" if status in _ADDED else "unknown"].append(trip.trip_id or "(no trip_id)")
        elif status in _CANCELLED:
            incidents += [Incident("cancelled", trip_id=leg.trip_id, day=day) for leg in legs]
        elif day == 1:
            late = _lateness(update, train or _from_table(legs), legs, zero, is_zoned=zone is not None)
            if any(abs(minutes) > MOST_MINUTES for minutes in late.values()):
                left_out["absurd"].append(trip.trip_id)
            else:
                incidents += [Incident("late", trip_id=leg, minutes=max(minutes, 0)) for leg, minutes in late.items()]
    warnings = [f"{label} holds no trip updates, so no train is late or cancelled by it."] * (not updates)
    if left_out:
        kinds = (f"{len(ids):,} {words} ({some(ids)})" for why, words in _LEFT_OUT.items() if (ids := left_out[why]))
        count = sum(map(len, left_out.values()))
        warnings.append(f"{label}: {count:,} of its {len(updates):,} updates were not used: {'; '.join(kinds)}.")
    if zone is None:
        warnings.append(f"The timetable names no time zone, so {label} is read in this machine's, {get_localzone()}.")
    return incidents, warnings


def _day_of(update: "TripUpdate", first: datetime.date) -> int:
    with suppress(ValueError):
        return (datetime.date.fromisoformat(update.trip.start_date) - first).days + 1
    return 1


def _train(update: "TripUpdate", trains: list[Published]) -> Published | None:
    """Of a trip that runs by frequency, the one that starts nearest to start_time."""
    if len(trains) < 2:
        return next(iter(trains), None)
    with suppress(Unreadable):
        start_s = read_time(update.trip.start_time, TimeStyle())
        return min(trains, key=lambda train: abs((train.calls[0].departure_s or 0) - start_s))
    return None


def _from_table(legs: list[Trip]) -> Published:
    """Only the ends of its legs are known."""
    calls = [Call(None, legs[0].origin, legs[0].departure_s, legs[0].departure_s)]
    calls += [Call(None, leg.destination, leg.arrival_s, leg.arrival_s) for leg in legs]
    return Published(legs[0].train_id, calls, {})


def _lateness(update: "TripUpdate", train: Published, legs: list[Trip], zero: int, is_zoned: bool) -> dict[str, int]:
    """By leg, to the nearest minute. A delay holds for the stops after it, so a leg has the last one up to its end."""
    delays = _delays(update, train.calls, zero, is_zoned)
    if not delays and update.HasField("delay"):
        delays = [(None, update.delay)]
    late = {}
    for leg in legs:
        end = train.leg_ends.get(leg.trip_id)
        known = [delay for call, delay in delays if end is None or call is None or (call.stop_sequence or 0) <= end]
        if known:
            late[leg.trip_id] = (known[-1] + 30) // 60
    return late


def _delays(update: "TripUpdate", calls: list[Call], zero: int, is_zoned: bool) -> list[tuple[Call | None, int]]:
    """In seconds, stop by stop. A time goes before a delay, as the standard says, unless its zone is a guess."""
    delays: list[tuple[Call | None, int]] = []
    for stop in update.stop_time_update:
        at_stop = [call for call in calls if call.stop_id == stop.stop_id]
        in_turn = [
            call for call in at_stop or calls if stop.HasField("stop_sequence") and call[0] == stop.stop_sequence
        ]
        call = next(iter(in_turn or at_stop), None)
        calls = calls[calls.index(call) + 1 :] if call else calls  # a train may call at one stop twice
        events = [(stop.departure, call and call.departure_s), (stop.arrival, call and call.arrival_s)]
        if calls:  # short of its end, the departure is the later word
            events.reverse()
        for event, due_s in events if stop.schedule_relationship not in (stop.SKIPPED, stop.NO_DATA) else ():
            if event.time and isinstance(due_s, int) and (is_zoned or not event.HasField("delay")):
                delays.append((call, event.time - zero - due_s))
            elif event.HasField("delay"):
                delays.append((call, event.delay))
    return delays
