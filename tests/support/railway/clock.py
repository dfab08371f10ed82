"""Times for the empty runs, to the second, by trying each way out of each clash.

A moment is (run, seconds after that run leaves); run 0 leaves at the first day's midnight. A demand (a, b, gap) says
that moment b is at least `gap` seconds after moment a. A choice is a list of ways, each a list of demands, of which
one must hold. Demands alone have one earliest solution or none, so no times are missed.
"""

from itertools import product
from typing import NamedTuple

DAY_S = 86_400
ALWAYS, FOR_EVER = (0, -100 * DAY_S), (0, 100 * DAY_S)


class Stand(NamedTuple):
    place: str
    since: tuple
    until: tuple
    cars: int


def later(moment, seconds):
    return moment[0], moment[1] + seconds


def at(times, moment):
    return times[moment[0]] + moment[1]


def settle(runs, demands, choices, stands, room, effort):
    """When each run leaves, or None. `room` is the cars that each place with a limit can take."""

    def search(times, demands):
        effort.spend()
        if not (times := _earliest(times, demands)):
            return None
        broken = (ways for ways in choices if not any(_hold(times, way) for way in ways))
        ways = next(broken, None) or _overflow(times, stands, room)
        if not ways:
            return times
        return next((found for way in ways if (found := search(times, demands + way))), None)

    # A case's trips lie within its first four days, so no run can need a time outside these.
    return search([0] + [-DAY_S] * runs, demands + [((run, 0), (0, 10 * DAY_S), 0) for run in range(1, runs + 1)])


def _hold(times, demands):
    return all(at(times, a) + gap <= at(times, b) for a, b, gap in demands)


def _earliest(times, demands):
    times = list(times)
    for _ in range(len(times) + 1):
        moved = False
        for (a, after_a), (b, after_b), gap in demands:
            if (soonest := times[a] + after_a + gap - after_b) > times[b]:
                if b == 0:
                    return None
                times[b], moved = soonest, True
        if not moved:
            return times
    return None


def _overflow(times, stands, room):
    """Stands share a moment unless one ends by the time that one begins: those are the ways to part a crowd."""
    spans = [(at(times, stand.since), at(times, stand.until), stand) for stand in stands]
    for now, _, arrival in spans:
        crowd, cars = [], 0
        for since, until, stand in spans:
            if since <= now < until and stand.place == arrival.place:
                crowd.append(stand)
                cars += stand.cars
                if cars > room[stand.place]:
                    pairs = dict.fromkeys((a.until, b.since) for a, b in product(crowd, crowd))
                    return [[(until, since, 0)] for until, since in pairs]
    return None
