"""What a timetable does not say and a plan needs, estimated so that the timetable can be worked."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import mode
from typing import Any

from unitplan.tasks.common.database import connect, run_sql
from unitplan.tasks.ingest.feeds.sides import Layout, Way
from unitplan.tasks.ingest.timetable import Timetable

TURNAROUND, COUPLING, DECOUPLING = 5, 5, 3  # minutes
MAX_UNITS = 3
LONGEST_EMPTY_RUN = 60  # minutes
EMPTY_RUNS_EACH = 3  # to this many of a location's nearest neighbours, and as many of its busiest partners


@dataclass(frozen=True)
class Assumptions:
    """The minutes are by location, and only where they are below the default."""

    min_turnaround: dict[str, float]
    coupling_time: dict[str, float]
    decoupling_time: dict[str, float]
    max_units: int
    empty_runs: list[tuple[str, str, int, float]]  # origin, destination, minutes, distance_km
    empty_ways: dict[tuple[str, str], Way] = field(default_factory=dict)  # by origin and destination
    # By trip, origin and destination. A blank trip stands for all between the two; those that go another way follow.
    trip_ways: dict[tuple[str, str, str], Way] = field(default_factory=dict)


def assume(timetable: Timetable) -> Assumptions:
    links = [(trip, onward) for trip, following in _column(timetable, "next_trips").items() for onward in following]
    coupling, decoupling = _operation_times(timetable, links)
    layout, runs = Layout([timetable]), _empty_runs(timetable)
    return Assumptions(
        min_turnaround=_rostered_turnarounds(timetable, set(links)),
        coupling_time=coupling,
        decoupling_time=decoupling,
        max_units=max(MAX_UNITS, _longest_formation(timetable, links)),
        empty_runs=runs,
        empty_ways={run[:2]: layout.between(*run[:2]) or Way() for run in runs},
        trip_ways=_trip_ways(timetable, layout),
    )


def _trip_ways(timetable: Timetable, layout: Layout) -> dict[tuple[str, str, str], Way]:
    between: dict[tuple[str, str], dict[str, Way]] = defaultdict(dict)
    for trip, path in sorted(timetable.paths.items()):
        between[path[0][0], path[-1][0]][trip] = layout.way(path)
    rows = {}
    for (origin, destination), ways in sorted(between.items()):
        rows["", origin, destination] = usual = mode(ways.values())
        rows |= {(trip, origin, destination): way for trip, way in ways.items() if way != usual}
    return rows


def _column(timetable: Timetable, name: str) -> dict[str, Any]:
    return dict(zip(timetable.trips["trip_id"], timetable.trips[name], strict=True))


def _operation_times(timetable: Timetable, links: list[tuple[str, str]]) -> tuple[dict[str, float], dict[str, float]]:
    """Coupling and decoupling times at which every through working has time for all its trains' operations."""
    place, arrival, departure = (_column(timetable, name) for name in ("destination", "arrival_s", "departure_s"))
    leaving, joining = Counter(first for first, _ in links), Counter(second for _, second in links)
    coupling: dict[str, float] = {}
    decoupling: dict[str, float] = {}
    for first, second in links:
        couplings, decouplings = joining[second] - 1, leaving[first] - 1
        needed_s = 60 * (couplings * COUPLING + decouplings * DECOUPLING)
        if (spare_s := departure[second] - arrival[first]) < needed_s:
            if couplings:
                _lower(coupling, place[first], 60 * COUPLING * spare_s / needed_s)
            if decouplings:
                _lower(decoupling, place[first], 60 * DECOUPLING * spare_s / needed_s)
    return coupling, decoupling


def _rostered_turnarounds(timetable: Timetable, links: set[tuple[str, str]]) -> dict[str, float]:
    """Where the operator's own rosters turn a unit faster than the default, that is evidently possible."""
    origin, destination, departure, arrival = (
        _column(timetable, name) for name in ("origin", "destination", "departure_s", "arrival_s")
    )
    turnarounds: dict[str, float] = {}
    for _, block in timetable.blocks.groupby("block_id"):
        for first, second in pairwise(block["trip_id"]):
            stand_s = departure[second] - arrival[first]
            if destination[first] == origin[second] and 0 <= stand_s < 60 * TURNAROUND and (first, second) not in links:
                _lower(turnarounds, origin[second], stand_s)
    return turnarounds


def _lower(minutes: dict[str, float], location: str, seconds: float) -> None:
    """Round down to a half minute, as timetables do."""
    minutes[location] = min(minutes.get(location, math.inf), seconds // 30 / 2)


def _longest_formation(timetable: Timetable, links: list[tuple[str, str]]) -> int:
    """Enough units on one trip for each through working to have one, with no coupling beyond the timetable's."""
    before, after = defaultdict(list), defaultdict(list)
    for link in links:
        after[link[0]].append(link)
        before[link[1]].append(link)
    units: Counter[str] = Counter()
    worked: set[tuple[str, str]] = set()
    departure = _column(timetable, "departure_s")
    for link in sorted(links, key=lambda link: departure[link[0]]):
        if link not in worked:  # send one more unit over it, from end to end, by unworked links where there are any
            path = [link]
            while choice := before[path[0][0]]:
                path.insert(0, min(choice, key=worked.__contains__))
            while choice := after[path[-1][1]]:
                path.append(min(choice, key=worked.__contains__))
            worked.update(path)
            units.update({trip for step in path for trip in step})
    return max(units.values(), default=1)


def _empty_runs(timetable: Timetable) -> list[tuple[str, str, int, float]]:
    if timetable.running_times.empty:  # an empty frame has no column types
        return []
    with connect() as db:
        db.register("running_times", timetable.running_times)
        db.register("trips", timetable.trips[["origin", "destination"]])
        return run_sql(
            db, "staging/starter/empty_runs", longest_s=60 * LONGEST_EMPTY_RUN, each=EMPTY_RUNS_EACH
        ).fetchall()
