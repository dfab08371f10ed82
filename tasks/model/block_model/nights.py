"""Where the day of a trip's units may start and end, as far as the rules give a reason to look."""

import math
from collections.abc import Sequence

from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.link import END, START
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.rules.rule import Rule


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
        last_s = network.span_s[END] + splitting_s + lag_s
        follows = period.cyclic or len(period.days) > 1
        ready_s = max((times[-1] for times in period.ready_s.values()), default=-math.inf)
        self._from_s[END] = [DAY_S + first_s - lag_s if follows else math.inf for _ in period.repeats]
        self._from_s[START] = [
            -lag_s - max(last_s - DAY_S if follows else -math.inf, ready_s - DAY_S * (period.days_of(kind)[0] - 1))
            for kind in period.repeats
        ]

    def from_s(self, end: int, place: int) -> float:
        return self._from_s[end][place // self._period.place_count if self._period else 0]
