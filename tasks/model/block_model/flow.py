"""Rule 2 in a program: a variable for each move on the timelines, and the rows that keep the blocks flowing."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise

import pulp

from unitplan.tasks.model.block_model.timeline import STOCK, YARD, Move, Point, Timeline, Transfer
from unitplan.tasks.model.block_model.timelines import Timelines
from unitplan.tasks.model.evaluation import worth
from unitplan.tasks.model.instance.blocks import Block
from unitplan.tasks.model.instance.itinerary import empty_km
from unitplan.tasks.model.instance.link import END, START, Link
from unitplan.tasks.model.instance.network import Place, Trip
from unitplan.tasks.model.mip.builder import Movement
from unitplan.tasks.model.mip.linear import EXACTLY, Linear, Terms
from unitplan.tasks.model.mip.night_lines import DayEnd
from unitplan.tasks.model.mip.subproblem import LooseEnd, Subproblem
from unitplan.tasks.model.solution.criteria import MINOR_CHANGE

TRAINS_AT_ONCE = 2  # that may run empty from one place at one moment, in a program that is a restriction anyway


class Flow:
    def __init__(self, linear: Linear, problem: Subproblem, timelines: Timelines, ruled: Collection[Link]) -> None:
        self._linear, self._problem, self._timelines, self._network = linear, problem, timelines, timelines.network
        self.day_ends: list[DayEnd] = []
        self.on_link: dict[Link, Terms] = defaultdict(list)
        self.carried: dict[Link, list[tuple[pulp.LpVariable, Block]]] = defaultdict(list)
        self.rows: dict[Point, Terms] = defaultdict(list)
        self.given: Counter[Point] = Counter()  # blocks from outside the program. A row's terms and these sum to 0.
        self.moves = [self._add_move(move, ruled) for move in timelines.moves]
        self.handovers = [
            linear.variable(("hands_over", *way), self._most_on(way[0][0]), integer=False)
            for way in timelines.handovers
        ]
        self.transfers = [self._add_transfer(transfer) for transfer in timelines.timed.transfers]

    def add_rows(self, ends: Mapping[LooseEnd, Terms], loose_ends: Sequence[LooseEnd]) -> None:
        """What joins a timeline, or was waiting on it, leaves it or waits on."""
        lines, rows, given = self._timelines, self.rows, self.given
        exits = {timeline: sorted(timeline.exits) for timeline in lines.lines()}

        def next_exit(point: Point) -> Point:
            return point[0], exits[point[0]][bisect_left(exits[point[0]], point[1])]

        for loose, terms in ends.items():
            rows[next_exit(lines.entry[loose])] += terms
        for loose in loose_ends:
            given[point := next_exit(lines.entry[loose])] += 1
            rows.setdefault(point, [])
        ways = [*lines.handovers, *(transfer[:2] for transfer in lines.timed.transfers)]
        for (source, target), variable in zip(ways, self.handovers + self.transfers, strict=True):
            rows[source].append((variable, -1))
            rows[next_exit(target)].append((variable, 1))
        for move, variable in zip(lines.moves, self.moves, strict=True):
            for end, at in ((END, move.source), (START, move.target)):
                if at:
                    rows[at].append((variable, -1 if at[0].end == end else 1))
        for timeline, times in exits.items():
            for time, later in pairwise(times[bisect_left(times, timeline.waits_from) :]):
                waiting = self._linear.variable(("waits", (timeline, time)), self._most_on(timeline), integer=False)
                rows[timeline, time].append((waiting, -1))
                rows[timeline, later].append((waiting, 1))
        for point, terms in rows.items():
            self._linear.row(("flow", point), terms, EXACTLY, -given.get(point, 0))

    def movements(self) -> Iterator[Movement]:
        """Of the empty runs."""
        for move, variable in zip(self._timelines.moves, self.moves, strict=True):
            yield from ((change, move.block, variable) for change in move.changes)
        for transfer, variable in zip(self._timelines.timed.transfers, self.transfers, strict=True):
            yield from ((change, transfer.source[0].block, variable) for change in transfer.changes)

    def _add_move(self, move: Move, ruled: Collection[Link]) -> pulp.LpVariable:
        # Once splits, day ends and the moves that rules count are integers, the rest is a network flow, whose
        # vertices are integral. Telling HiGHS that every move is an integer makes it several times slower.
        network, terms = self._network, self._linear.terms
        at_night = move.source is None or move.target is None
        link = move.link and network.original(move.link)
        integer = at_night or link in ruled or bool(move.changes)
        variable = self._linear.variable(("moves", move), self._most_blocks(move), integer)
        cost = 0.0 if move.slack_s is None else network.tight_cost(move.slack_s)
        if move.source is None:
            if not network.period:  # whose units are counted at night
                terms["units"].append((variable, len(move.block)))
            cost += sum(network.types[unit_type].daily_cost for unit_type in move.block)
        places = [run.destination for run in move.route] or move.places[1:] * (move.places[0] != move.places[1])
        self._charge(variable, move.block, (move.places[START], *places), cost)
        if network.replan:
            terms["price"].append((variable, network.replan.link_price(link, (move.places[START], *places))))
        if at_night:
            end = START if move.source is None else END
            self.day_ends.append(DayEnd(end, move.places[end], move.block, variable, move.night_s))
        if link is not None:
            self.on_link[link].append((variable, 1))
            self.carried[link].append((variable, move.block))
            if before := self._problem.earlier.get(link):
                terms["changes"].append((variable, -worth(link) - MINOR_CHANGE * (before == move.block)))
        return variable

    def _add_transfer(self, transfer: Transfer) -> pulp.LpVariable:
        variable = self._linear.variable(("goes", transfer), self._most_blocks(transfer), bool(transfer.changes))
        places = (transfer.place, *(run.destination for run in transfer.route))
        self._charge(variable, transfer.source[0].block, places, 0.0)
        if replan := self._network.replan:
            self._linear.terms["price"].append((variable, replan.prices.empty_run * len(transfer.route)))
        return variable

    def _charge(self, variable: pulp.LpVariable, block: Block, places: Sequence[int], cost: float) -> None:
        """For running empty by way of these places, on top of a cost."""
        days = self._network.repeats(places[0])
        if len(places) > 1:
            self._linear.terms["empty_runs"].append((variable, days * (len(places) - 1)))
            cost += empty_km(self._network, places) * self._network.cost_per_km(block)
        if cost:
            self._linear.terms["cost"].append((variable, days * cost))

    def _most_blocks(self, way: Move | Transfer) -> int | None:
        if way.changes and not self._problem.is_loose:
            return TRAINS_AT_ONCE * self._longest
        return self._most_on(next(filter(None, (way.target, way.source)))[0])

    def _most_on(self, timeline: Timeline) -> int | None:
        """Rows on room, or a stock, hide the flows' limits from HiGHS. It then spends long on their wide ranges."""
        if not self._network.is_timed and timeline.role != STOCK:
            return None
        if timeline.role == YARD:
            return sum(self._blocks[END, place, timeline.block] for place in set(self._network.places))
        ends = (START, END) if timeline.role == STOCK else (timeline.end,)
        return sum(self._blocks[end, timeline.owner, timeline.block] for end in ends)

    @cached_property
    def _longest(self) -> int:
        return max(len(trip.formations[-1]) for trip in self._network.trips)

    @cached_property
    def _blocks(self) -> Counter[tuple[int, Place | Trip, Block]]:
        """The most that can join a timeline, by its end, owner and block."""
        most: Counter[tuple[int, Place | Trip, Block]] = Counter()
        for end, number, block in {(loose.end, loose.trip, loose.block) for loose in self._timelines.entry}:
            trip = self._network.trips[number]
            for owner in (trip, self._network.places[trip.places[end]]):
                most[end, owner, block] += len(trip.formations[-1]) // len(block)
        return most
