"""Where the day of a trip's units may start and end, as far as the rules give a reason to look."""

import math
from collections.abc import Sequence

from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.link import END, START
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.rules.rule import Rule
from unitplan.tasks.model.solution.stock import days_back


def night_places(network: Network, rules: Sequence[Rule], end: int, place: int, soft: bool) -> list[int]:
    """For a trip that starts or ends at a place. Never elsewhere, if no rule or next day gives a reason to move.

    With `soft`, the place itself is among them even where that breaks a rule.
    """
    if not network.period and not any(rule.wants_night_moves(place) for rule in rules):
        return [place]
    within_reach = network.night_places[end][place]
    return [*within_reach, place] if soft and place not in within_reach else within_reach


class ShortNights:
    """The times on a timeline from which a night may be too short, so that the moment of the day's end matters."""

    def __init__(self, network: Network) -> None:
        self._period, self._from_s = network.period, [[math.inf], [math.inf]]
        if (period := network.period) is None:
            return
        longest = max(len(trip.formations[-1]) for trip in network.trips)
        splitting_s = max(longest - 1, 0) * max(max(place.split_s) for place in network.places)
        lag_s = max(reach.least_s for reach in network.reach.values())
        first_s = network.span_s[START] - splitting_s - lag_s
        ends_s = [-math.inf] * len(period.repeats)
        for number, trip in enumerate(network.trips):
            day_type = network.day_type_of_trip(number)
            ends_s[day_type] = max(ends_s[day_type], trip.times_s[END] + splitting_s + lag_s)
        follows = period.cyclic or len(period.days) > 1
        ready_s = max((times[-1] for times in period.ready_s.values()), default=-math.inf)
        self._from_s[END] = [DAY_S + first_s - lag_s if follows else math.inf for _ in period.repeats]
        self._from_s[START] = [math.inf] * len(period.repeats)
        for day in period.days:
            before = (ends_s[period.day_type_of(day - back)] - DAY_S * back for back in days_back(network, day))
            from_s, day_type = -lag_s - max([ready_s - DAY_S * (day - 1), *before]), period.day_type_of(day)
            self._from_s[START][day_type] = min(self._from_s[START][day_type], from_s)

    def from_s(self, end: int, place: int) -> float:
        return self._from_s[end][place // self._period.place_count if self._period else 0]
