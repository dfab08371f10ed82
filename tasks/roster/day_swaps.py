"""Lets a unit swap the rest of its day with another, for those that no swap at night can bring to a depot."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from random import Random
from typing import NamedTuple

from unitplan.tasks.model.link import Link
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.plan import Plan, links_by_end
from unitplan.tasks.model.score import score
from unitplan.tasks.model.swaps import Exchange, Swaps
from unitplan.tasks.roster.paths import Path, unit_paths

MOST_SCORED = 5


class Diagrams(NamedTuple):
    plan: Plan
    paths: list[Path]


def swapped(network: Network, now: Diagrams, path: Path, random: Random) -> Diagrams | None:
    """With a path that begins or ends elsewhere, where the two meet. None if there is none that breaks no rule."""
    on_link: dict[Link, list[Path]] = defaultdict(list)
    for each in now.paths:
        for link in each.links:
            on_link[link].append(each)
    swaps = Swaps(network, now.plan, links_by_end(now.plan))
    ways: list[Callable[[], Diagrams | None]] = [
        partial(_in_one_train, now, path, other, trip) for other, trip in _companions(network, now.paths, path)
    ]
    ways += [
        partial(_at_a_stand, network, now, exchange, on_link)
        for link in path.links
        for exchange in swaps.of(link)
        if any(_nights(other) != _nights(path) for other in on_link[exchange[0][1]])
    ]
    return next(filter(None, (way() for way in random.sample(ways, min(len(ways), MOST_SCORED)))), None)


def _nights(path: Path) -> tuple[int, int]:
    return path.links[0].tail, path.links[-1].head


def _companions(network: Network, paths: list[Path], path: Path) -> Iterator[tuple[Path, int]]:
    """Where order counts, a unit's position in its train decides where it goes."""
    trips = {link.head for link in path.links[:-1]}
    for other in () if network.trip_ways else paths:
        if other.unit == path.unit and _nights(other) != _nights(path):
            yield from ((other, link.head) for link in other.links[:-1] if link.head in trips)


def _in_one_train(now: Diagrams, path: Path, other: Path, trip: int) -> Diagrams:
    at = {each: 1 + [link.head for link in each.links].index(trip) for each in (path, other)}
    new = {a: replace(a, links=a.links[: at[a]] + b.links[at[b] :]) for a, b in ((path, other), (other, path))}
    return Diagrams(now.plan, [new.get(each, each) for each in now.paths])


def _at_a_stand(
    network: Network, now: Diagrams, exchange: Exchange, on_link: dict[Link, list[Path]]
) -> Diagrams | None:
    old, new = exchange
    plan = {link: block for link, block in now.plan.items() if link not in old} | dict.fromkeys(new, now.plan[old[0]])
    if len(plan) < len(now.plan) or score(network, plan).before("cost") > score(network, now.plan).before("cost"):
        return None
    if network.trip_ways:
        return Diagrams(plan, unit_paths(network, plan, {}))
    changed = {}
    for pair in zip(*(sorted(on_link[link], key=lambda path: path.unit) for link in old), strict=True):
        at = [path.links.index(link) for path, link in zip(pair, old, strict=True)]
        for own, its in ((0, 1), (1, 0)):
            links = [*pair[own].links[: at[own]], new[own], *pair[its].links[at[its] + 1 :]]
            changed[pair[own]] = replace(pair[own], links=links)
    return Diagrams(plan, [changed.get(each, each) for each in now.paths])
