"""What is in doubt between one day of a feed and the next: trains listed on both, and a change of the clocks."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import product

from unitplan.tasks.ingest.feeds.clocks import DAY_S, ClockChange, clock_changes
from unitplan.tasks.ingest.feeds.remarks import some
from unitplan.tasks.ingest.timetable import Hop, Timetable

Days = Mapping[datetime.date, Timetable]
TIGHT_S = 3600  # a longer stand is taken to be enough to turn round in


def listed_on_both_days(days: Days) -> list[str]:
    """Warns of trains after 24:00 that the next day has too. A lone day is set against its own trains that recur."""
    nights = defaultdict(list)
    for date, day in days.items():
        following = day if len(days) == 1 else days.get(date + datetime.timedelta(1))
        lengths = {DAY_S, DAY_S + sum(each.shift_s for each in clock_changes(day, date, 2) if each.first_day == 2)}
        for late, early in _alike(day.hops, following.hops, lengths) if following else ():
            if len(days) > 1 or late.ran_the_day_before or early.runs_the_day_after:
                nights[late.train, early.train].append((date, late.departure_s, early.departure_s))
    pairs = [
        f"{late} at {_clock(late_s)} on {date} with {early} at {_clock(early_s)} the next day"
        for (late, early), ((date, late_s, early_s), *_) in nights.items()
    ]
    return [
        "Trains after midnight keep the times of one of the next day, like one train listed twice, on both days: "
        f"{some(pairs)}. Each is planned with units of its own. To plan only one, list the other in exclude_trips in "
        "[timetable]."
    ] * bool(pairs)


def _alike(evening: list[Hop], morning: list[Hop], lengths: set[int]) -> Iterator[tuple[Hop, Hop]]:
    """The first hop of each pair of trains that share the whole of one, a number, or two hops and an end."""
    by_way = defaultdict(list)
    for hop in morning:
        by_way[hop.origin, hop.destination, hop.departure_s].append(hop)
    shared = defaultdict(list)
    for late, length in product(evening, lengths):
        for early in by_way.get((late.origin, late.destination, late.departure_s - length), ()):
            if early.arrival_s == late.arrival_s - length or (late.number and late.number == early.number):
                shared[late.train, early.train].append((late, early))
    for hops in shared.values():
        late, early = hops[0]
        has_an_end = any(hop.is_at_an_end for pair in hops for hop in pair)
        if (late.number and late.number == early.number) or (has_an_end and len(hops) >= min(2, late.of, early.of)):
            yield late, early


def across_the_change(days: Days, first: datetime.date, change: ClockChange) -> list[str]:
    """A warning, if any train runs after the change, with the real length of each short stand that spans it."""
    arrivals, departures = defaultdict(list), defaultdict(list)
    for date, day in days.items():
        number, names = (date - first).days + 1, dict[str, str](day.locations.itertuples(index=False))
        if abs((date - change.date).days) <= 2:
            for trip in day.trips.to_dict("records"):
                label = _label(trip["trip_id"], day.numbers.get(trip["train_id"]))
                leaves_s, arrives_s = (trip[end] + (number - 1) * DAY_S for end in ("departure_s", "arrival_s"))
                if not change.precedes(number, arrives_s):
                    arrivals[trip["destination"]].append((arrives_s, label))
                if change.precedes(number, leaves_s):
                    departures[trip["origin"]].append((leaves_s, f"{label} at {names[trip['origin']]}"))
    low, high = sorted((0, change.shift_s))
    stands = sorted(
        (leaves_s - arrives_s, f"{inward} to {outward}")
        for place, leaving in departures.items()
        for earliest_s in [min(leaving)[0]]
        for arrives_s, inward in arrivals[place]
        if earliest_s - arrives_s < TIGHT_S - low
        for leaves_s, outward in leaving
        if -high <= leaves_s - arrives_s < TIGHT_S - low
    )
    named = some(
        (f"{pair} has {(gap_s + change.shift_s) / 60:.3g} min, not {gap_s / 60:.3g}" for gap_s, pair in stands), 10
    )
    way, length = ("back", "longer") if change.shift_s > 0 else ("forward", "shorter")
    return [
        f"The clocks go {way} on {change.date}, so a stand over that night is {abs(change.shift_s) // 60} minutes "
        f"{length} than the plan takes it to be." + f" In real minutes, {named}." * bool(stands)
    ] * bool(departures)


def _label(trip: str, number: str | None) -> str:
    return f"{number} (id {trip})" if number and number != trip else trip


def _clock(at_s: int) -> str:
    return f"{at_s // 3600:02}:{at_s // 60 % 60:02}"
