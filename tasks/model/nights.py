"""Where the day of a trip's units may start and end, as far as the rules give a reason to look."""

from collections.abc import Sequence

from unitplan.tasks.model.network import Network
from unitplan.tasks.model.rules.rule import Rule


def night_places(network: Network, rules: Sequence[Rule], end: int, place: int, soft: bool) -> list[int]:
    """For a trip that starts or ends at a place. Never elsewhere, if no rule stands against staying put.

    With `soft`, the place itself is among them even where that breaks a rule.
    """
    if not any(rule.wants_night_moves(place) for rule in rules):
        return [place]
    within_reach = network.night_places[end][place]
    return [*within_reach, place] if soft and place not in within_reach else within_reach
