"""A timeline, along which blocks of one kind wait, and the moves that take them off it.

At the END of trips, blocks join a timeline when they are ready and wait forwards in time. At the START the same happens
backwards, from the moment that they are needed, so those times are held negated and both kinds share all their code.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from unitplan.tasks.model.instance.blocks import Block
from unitplan.tasks.model.instance.itinerary import Change
from unitplan.tasks.model.instance.link import Link, Route
from unitplan.tasks.model.instance.network import Place, Trip


class Timeline:
    """The times at which blocks can join, and those among them after which some can leave."""

    __slots__ = ("block", "end", "exits", "owner", "role", "standing", "times", "waits_from")

    def __init__(self, times: Iterable[int], end: int, owner: Place | Trip, block: Block, role: str = "") -> None:
        self.end, self.owner, self.block, self.role = end, owner, block, role
        self.times = sorted(set(times))
        self.exits = {self.times[-1]}
        self.standing = self.times  # those of the blocks that may stand
        self.waits_from = self.times[0]  # at an earlier exit, every block leaves

    def exit(self, time: int) -> "Point":
        self.exits.add(time)
        return self, time


GATE, YARD, STOCK = "gate", "yard", "stock"  # roles; see timed_moves.py and stocks.py

Point = tuple[Timeline, int]
Places = tuple[int, int]
ByBlock = dict[Block, Timeline]


class Move(NamedTuple):
    block: Block
    source: Point | None  # on an END timeline; None for a sign-on
    target: Point | None  # on a START timeline; None for a sign-off. For a sign-on, see stocks.py.
    places: Places
    link: Link | None  # for a trip's own arc
    route: Route = ()  # if the program chooses the time of its empty runs
    changes: tuple[Change, ...] = ()  # at places with a limit on their room
    slack_s: float | None = None  # if under the buffer
    night_s: float | None = None  # as `night_time_s`, if that may matter


class Transfer(NamedTuple):
    """Takes blocks off a timeline, to wait on another of the same end."""

    source: Point
    target: Point
    place: int  # of the source
    route: Route
    changes: tuple[Change, ...]


def lines_from(
    events: Iterable[tuple[int, int, Block, int]], owners: Sequence[Place | Trip], role: str = ""
) -> dict[tuple[int, int], ByBlock]:
    """Lines by (end, owner) and block, from (end, owner, block, time) events."""
    times: dict[tuple[int, int], dict[Block, list[int]]] = defaultdict(lambda: defaultdict(list))
    for end, owner, block, time in events:
        times[end, owner][block].append(time)
    return {
        (end, owner): {block: Timeline(each, end, owners[owner], block, role) for block, each in blocks.items()}
        for (end, owner), blocks in times.items()
    }


def last_chances(
    ready: Sequence[int], needed: Sequence[int], least_s: Mapping[int, float]
) -> Iterator[tuple[int, int]]:
    """From the last arrival that makes each departure, to the first departure that it makes."""
    taken = 0
    for time in reversed(ready):
        if (reachable := bisect_right(needed, -time - least_s[time])) > taken:
            taken = reachable
            yield time, needed[taken - 1]


def within_buffer(time: int, others: Sequence[int], least_s: float, buffer_s: float) -> Sequence[int]:
    """Those of another timeline's times that one time makes with less slack than the buffer."""
    return others[bisect_right(others, -time - least_s - buffer_s) : bisect_right(others, -time - least_s)]
