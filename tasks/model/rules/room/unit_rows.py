"""Rule 7 in the exact model, where an empty run may leave at any second.

Movements at fixed times cut the day into intervals, each with a running sum of cars. A place can only overfill as
something arrives: so there is a row for each interval's start, and one for each open run that may arrive within it.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.link import END, START
from unitplan.tasks.model.mip.conditional import ALWAYS
from unitplan.tasks.model.mip.linear import Sum
from unitplan.tasks.model.unit_model.program import UnitProgram

LABEL = ("room",)


class Movement(NamedTuple):
    time_s: Sum  # from the first day's midnight
    sign: int  # 1 for an arrival
    cars: Sum
    happens: Sum


def movements(model: UnitProgram) -> dict[int, list[Movement]]:
    """By real place with a limit: each trip's, and each empty run's."""
    network, found = model.network, defaultdict(list)
    cars = [network.types[unit_type].cars for unit_type in model.types]
    longest = [max(map(network.cars, formed), default=0) for formed in model.formed]
    for number, trip in enumerate(network.trips):
        aboard = Sum.of(is_aboard * cars[rank] for rank, is_aboard in model.aboard[number].items())
        for end in (end for end in (START, END) if trip.places[end] in network.capped):
            time_s = model.time_s(end, number) + DAY_S * network.day_type_of_trip(number)
            found[network.real(trip.places[end])].append(Movement(time_s, 1 if end == END else -1, aboard, ALWAYS))
    runs = defaultdict(list)
    for arc in model.arcs:
        for rank, leg in enumerate(pairwise(arc.places)):
            if not network.capped.isdisjoint(leg):
                runs[arc.runs[rank] if arc.runs else (arc, rank), leg].append((arc, rank))
    for (_, leg), arcs in runs.items():
        (first, rank), number = arcs[0], arcs[0][0].link.trips[0]
        on_it = Sum.of(takes * cars[n] for arc, _ in arcs for n, takes in arc.units.items())
        most = max(longest[each] for arc, _ in arcs for each in arc.link.trips)
        on_it, used = model.named(LABEL, on_it, on_it.constant, most), Sum.of(arc.used for arc, _ in arcs)
        leaves_s = first.departures_s[rank] + DAY_S * network.day_type_of_trip(number)
        for place, sign, time_s in ((leg[0], -1, leaves_s), (leg[1], 1, leaves_s + network.running_s(*leg))):
            if place in network.capped:
                found[network.real(place)].append(Movement(time_s, sign, on_it, model.named(LABEL, used)))
    return found


def add_running_sum(
    model: UnitProgram, room: int, first: Sum, moves: Sequence[Movement], watched_s: tuple[float, float]
) -> None:
    """For one place, at which `first` cars stand before all the movements."""
    fixed: dict[float, list[Movement]] = defaultdict(list)
    for move in (move for move in moves if not move.time_s.terms):
        fixed[max(move.time_s.constant, watched_s[0])].append(move)
    timed = [move for move in moves if move.time_s.terms]
    free_cars = sum(model.network.types[model.types[rank]].cars for rank in model.free)
    times = [*sorted({watched_s[0], *(time_s for time_s in fixed if time_s < watched_s[1])}), watched_s[1]]
    cars, frozen = first, first.constant

    @cache
    def on_arrival(move: Movement) -> Sum:
        net = _net_cars(model, timed, move.time_s)
        return model.named(LABEL, net, net.least, net.most)

    for since_s, until_s in pairwise(times):
        change = Sum.of(move.cars * move.sign for move in fixed[since_s])
        cars, frozen = cars + change, frozen + change.constant
        arrived = [move for move in timed if move.sign > 0 and move.time_s.least < until_s]
        gone = [move for move in timed if move.sign < 0 and move.time_s.most <= since_s]
        most_cars = frozen + sum(move.cars.constant * move.sign for move in arrived + gone) + free_cars
        if most_cars <= room:
            continue
        cars = model.named(LABEL, cars, cars.least, cars.most) if len(cars.terms) > len(model.free) else cars
        arriving = [move for move in arrived if move.time_s.most > since_s]
        has_risen = since_s == watched_s[0] or any(move.sign > 0 for move in fixed[since_s])
        if not (has_risen or arriving):
            continue
        spare = model.excess(LABEL, most_cars - room) + room - cars
        model.require(LABEL, spare - _net_cars(model, timed, Sum(constant=max(since_s, model.horizon_s[0]))))
        for move in arriving:
            begins, ends = (_is_by(model, move, time_s) for time_s in (since_s, until_s - 1))
            model.require(LABEL, spare - on_arrival(move), move.happens + ends - begins - 1)


def _is_by(model: UnitProgram, move: Movement, time_s: float) -> Sum:
    return model.no_later(move.time_s, Sum(constant=time_s)) if math.isfinite(time_s) else Sum(constant=time_s > 0)


def _net_cars(model: UnitProgram, timed: Iterable[Movement], time_s: Sum) -> Sum:
    """At least those that open runs have brought by then, less those that they have taken."""
    net = Sum()
    for move in timed:
        is_past, most = model.no_later(move.time_s, time_s), move.cars.most
        if not (is_past.terms and move.cars.terms):
            net.include((is_past * move.cars.constant if is_past.terms else move.cars * is_past.constant) * move.sign)
            continue
        net.include((counted := model.ranged(LABEL, 0, most)) * move.sign)
        if move.sign > 0:
            model.require(LABEL, counted - move.cars, is_past)
        else:
            model.require(LABEL, move.cars - counted)
            model.require(LABEL, is_past * most - counted)
    return net
