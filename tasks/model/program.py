"""The one PuLP model: a formation for each chain, a cut at each of its ends, and blocks flowing between the cuts."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import pulp

from unitplan.tasks.model.blocks import Block, Cut, cuts
from unitplan.tasks.model.network import END, START, Network
from unitplan.tasks.model.plan import Link, link_places
from unitplan.tasks.model.score import MINOR_CHANGE, Score, day_ends, worth
from unitplan.tasks.model.subproblem import Chain, LooseEnd, Subproblem
from unitplan.tasks.model.timelines import Move, Point, Timelines

Terms = list[tuple[pulp.LpVariable, float]]
Options = list[tuple[Cut, list[pulp.LpVariable]]]


class Offer(NamedTuple):
    """One formation for one chain. Each side's cuts have variables that sum to 1 where that cut is made."""

    chain: int
    formation: Block
    variables: list[pulp.LpVariable]  # sum to 1 where the formation is chosen
    sides: tuple[Options, Options]


class Program:
    """`terms` holds each field of a Score as a linear expression, less the part that the sub-solve cannot change.

    With `slack`, rules 4 to 6 may be broken, and the amount is the shortfall. Without it they hold.
    """

    def __init__(self, network: Network, problem: Subproblem, slack: bool = False) -> None:
        self.network, self.problem, self.slack = network, problem, slack
        self.lp = pulp.LpProblem("unitplan", pulp.LpMinimize)
        self.variables: list[pulp.LpVariable] = []
        self.rows: list[pulp.LpConstraint] = []
        self.terms: dict[str, Terms] = {name: [] for name in Score._fields}
        self.offers: list[Offer] = []
        self._ends: dict[LooseEnd, Terms] = defaultdict(list)
        self._apart = {place for pair in network.reach if pair[0] != pair[1] for place in pair}
        for number, chain in enumerate(problem.chains):
            self._add_chain(number, chain)
        self.timelines = Timelines(network, problem, [*self._ends, *problem.loose_ends], slack)
        self.moves = [self._add_move(move) for move in self.timelines.moves]
        self.handovers = [self._variable(whole=False) for _ in self.timelines.handovers]
        self._add_flow()
        self._add_own_arc_rules()
        self._add_fleet_and_stabling()

    def _variable(self, most: int | None = None, whole: bool = True) -> pulp.LpVariable:
        kind = pulp.LpInteger if whole else pulp.LpContinuous
        variable = self.lp.add_variable(f"v{len(self.variables)}", 0, most, kind)
        variable.index = len(self.variables)  # its column, as in pulp.HiGHS
        self.variables.append(variable)
        return variable

    def _row(self, terms: Terms, sense: int, value: float) -> None:
        self.rows.append(pulp.LpConstraint(pulp.LpAffineExpression(terms), sense, rhs=value))
        self.lp.addConstraint(self.rows[-1])

    def _soft_row(self, terms: Terms, sense: int, value: float) -> None:
        for sign in ((-1, 1) if sense == pulp.LpConstraintEQ else (sense,)) if self.slack else ():
            short = self._variable()
            self.terms["shortfall"].append((short, 1))
            terms = [*terms, (short, sign)]
        self._row(terms, sense, value)

    def _cuts(self, formation: Block, side: int, number: int) -> tuple[Cut, ...]:
        place = self.network.places[number]
        costless = place.may_cut == (True, True) and place.cut_s == (0, 0) and not self.network.coupling_cost
        if costless and number not in self._apart and not self.problem.earlier:
            return (tuple((unit,) for unit in formation),)  # nothing here tells a block from its units
        return cuts(formation) if place.may_cut[side] else ((formation,),)

    def _add_chain(self, number: int, chain: Chain) -> None:
        """Rules 1 and 3: one formation, and at each end one way to cut it."""
        trips, earlier = self.network.trips, self.problem.earlier
        km = sum(trips[trip].km for trip in chain.trips)
        km += sum(self.network.reach[link_places(self.network, link)].km for link in chain.links())
        chosen: Terms = []
        for formation in chain.formations:
            ways = [self._cuts(formation, side, trips[chain.end(side)].places[side]) for side in (START, END)]
            wide = int(len(ways[END]) > len(ways[START]))
            variables = [self._variable(1) for _ in ways[wide]]
            options = {wide: [(cut, [variable]) for cut, variable in zip(ways[wide], variables, strict=True)]}
            if len(ways[1 - wide]) == 1:
                options[1 - wide] = [(ways[1 - wide][0], variables)]
            else:
                options[1 - wide] = [(cut, [self._variable(1)]) for cut in ways[1 - wide]]
                others = [(variable, -1.0) for _, [variable] in options[1 - wide]]
                self._row([*_each(variables, 1), *others], pulp.LpConstraintEQ, 0)
            self.offers.append(Offer(number, formation, variables, (options[START], options[END])))
            chosen += _each(variables, 1)
            self.terms["cost"] += _each(variables, km * self.network.cost_per_km(formation))
            if earlier and (same := sum(earlier.get(link) == formation for link in chain.links())):
                self.terms["changes"] += _each(variables, -same * MINOR_CHANGE)
            for side, each in options.items():
                for cut, made in each:
                    if len(cut) > 1:
                        self.terms["cost"] += _each(made, (len(cut) - 1) * self.network.coupling_cost)
                    for block in dict.fromkeys(cut):
                        self._ends[LooseEnd(side, chain.end(side), len(cut) - 1, block)] += _each(
                            made, cut.count(block)
                        )
        self._row(chosen, pulp.LpConstraintEQ, 1)

    def _add_move(self, move: Move) -> pulp.LpVariable:
        # Once cuts, day ends and the arcs with rules of their own are whole numbers, the rest is a network flow,
        # whose vertices are whole. Telling HiGHS that every move is whole makes it several times slower.
        ruled = move.link in self.network.through or move.link in self.problem.earlier
        variable = self._variable(whole=ruled or move.source is None or move.target is None)
        cost = 0.0
        if move.places[0] != move.places[1]:
            self.terms["empty_runs"].append((variable, 1))
            cost += self.network.reach[move.places].km * self.network.cost_per_km(move.block)
        if move.source is None:
            self.terms["units"].append((variable, len(move.block)))
            cost += sum(self.network.types[unit].daily_cost for unit in move.block)
        if cost:
            self.terms["cost"].append((variable, cost))
        if move.link is not None and (before := self.problem.earlier.get(move.link)):
            self.terms["changes"].append((variable, -worth(move.link) - MINOR_CHANGE * (before == move.block)))
        return variable

    def _add_flow(self) -> None:
        """Rule 2: what joins a line, or was waiting on it, leaves it or waits on."""
        exits = {line: sorted(line.exits) for line in self.timelines.lines()}
        rows: dict[Point, Terms] = defaultdict(list)
        given: Counter[Point] = Counter()

        def next_exit(point: Point) -> Point:
            return point[0], exits[point[0]][bisect_left(exits[point[0]], point[1])]

        for end, terms in self._ends.items():
            rows[next_exit(self.timelines.entry[end])] += terms
        for end in self.problem.loose_ends:
            given[point := next_exit(self.timelines.entry[end])] += 1
            rows.setdefault(point, [])
        for (source, target), variable in zip(self.timelines.handovers, self.handovers, strict=True):
            rows[source].append((variable, -1))
            rows[next_exit(target)].append((variable, 1))
        for move, variable in zip(self.timelines.moves, self.moves, strict=True):
            for side in (move.source, move.target):
                if side:
                    rows[side].append((variable, -1))
        for line, times in exits.items():
            for time, later in pairwise(times):
                waiting = self._variable(whole=False)
                rows[line, time].append((waiting, -1))
                rows[line, later].append((waiting, 1))
        for point, terms in rows.items():
            self._row(terms, pulp.LpConstraintEQ, -given.get(point, 0))

    def _add_own_arc_rules(self) -> None:
        """Rule 4; and an earlier connection is kept once at most."""
        on_link: dict[Link, Terms] = defaultdict(list)
        for move, variable in zip(self.timelines.moves, self.moves, strict=True):
            if move.link is not None:
                on_link[move.link].append((variable, 1))
        settled = {link for chain in self.problem.chains for link in chain.links()}
        inside = {trip for chain in self.problem.chains for trip in chain.trips}
        inside |= {end.trip for end in self.problem.loose_ends}
        for link in sorted(self.network.through - settled):
            if link not in self.problem.frozen and inside.issuperset(link):
                self._soft_row(on_link[link], pulp.LpConstraintGE, 1)
        for link in self.problem.earlier:
            if on_link.get(link):
                self._row(on_link[link], pulp.LpConstraintLE, 1)

    def _add_fleet_and_stabling(self) -> None:
        """Rules 5 and 6, with the frozen diagrams' share taken off each limit."""
        network, frozen = self.network, day_ends(self.problem.frozen)
        fleet: dict[int, Counter[pulp.LpVariable]] = defaultdict(Counter)
        cars: dict[tuple[int, int], Counter[pulp.LpVariable]] = defaultdict(Counter)
        balance: dict[tuple[int, int], Counter[pulp.LpVariable]] = defaultdict(Counter)
        for move, variable in zip(self.timelines.moves, self.moves, strict=True):
            if move.source is None or move.target is None:
                side = START if move.source is None else END
                for unit in move.block:
                    cars[move.places[side], side][variable] += network.types[unit].cars
                    balance[move.places[side], unit][variable] += 1 if side == START else -1
                    if side == START:
                        fleet[unit][variable] += 1
        for unit, terms in fleet.items():
            if (most := network.types[unit].available) < float("inf"):
                used = sum(count for (_, kind), count in frozen[START].items() if kind == unit)
                self._soft_row(list(terms.items()), pulp.LpConstraintLE, most - used)
        for (place, side), terms in cars.items():
            if (most := network.places[place].room_cars) < float("inf"):
                used = sum(frozen[side][place, unit] * kind.cars for unit, kind in enumerate(network.types))
                self._soft_row(list(terms.items()), pulp.LpConstraintLE, most - used)
        for key, terms in balance.items() if network.overnight_balance else ():
            self._soft_row(list(terms.items()), pulp.LpConstraintEQ, frozen[END][key] - frozen[START][key])


def _each(variables: Iterable[pulp.LpVariable], coefficient: float) -> Terms:
    return [(variable, coefficient) for variable in variables]
