"""The one PuLP model: a formation for each chain, a cut at each of its ends, and blocks flowing between the cuts."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property, partial
from itertools import pairwise
from typing import NamedTuple

import pulp

from unitplan.tasks.model.blocks import Block, Cut, cuts, few_cuts
from unitplan.tasks.model.builder import AT_MOST, EXACTLY, Builder, DayEnd
from unitplan.tasks.model.criteria import MINOR_CHANGE
from unitplan.tasks.model.grain import Grain, single_places
from unitplan.tasks.model.linear import Linear, Terms
from unitplan.tasks.model.link import END, START, Link
from unitplan.tasks.model.names import name_of
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.plan import link_places
from unitplan.tasks.model.rules import rules_of
from unitplan.tasks.model.score import worth
from unitplan.tasks.model.subproblem import Chain, LooseEnd, Subproblem
from unitplan.tasks.model.timelines import Move, Point, Timelines

Options = list[tuple[Cut, list[pulp.LpVariable]]]
_CUTTING = {START: "joins", END: "parts"}


class Offer(NamedTuple):
    """One formation for one chain. Each end's cuts have variables that sum to 1 where that cut is made."""

    chain: int
    formation: Block
    variables: list[pulp.LpVariable]  # sum to 1 where the formation is chosen
    cuts: tuple[Options, Options]


class Program(Linear):
    """Rules 1 to 3 are its shape. The others add rows, which with `soft` may be broken, as shortfall.

    `named` gives rows and variables names that a person can read. `slack` is the released name of `soft`.
    """

    def __init__(
        self, network: Network, problem: Subproblem, soft: bool = False, *, named: bool = False, slack: bool = False
    ) -> None:
        super().__init__(partial(name_of, network) if named else None)
        self.network, self.problem, self.soft = network, problem, soft or slack
        self.offers: list[Offer] = []
        self._ends: dict[LooseEnd, Terms] = defaultdict(list)
        self._day_ends: list[DayEnd] = []
        self._on_link: dict[Link, Terms] = defaultdict(list)
        self._units_on: dict[Link, dict[int, list[pulp.LpVariable]]] = defaultdict(lambda: defaultdict(list))
        self._offers_at: dict[tuple[int, int], list[Offer]] = defaultdict(list)
        self._single = single_places(network, problem.grain, bool(problem.earlier))
        self.loose_ends = [part for loose in problem.loose_ends for part in self._parts(loose)]
        rules = [rule for rule in rules_of(network) if rule.binds_a_part or not problem.is_part]
        self._ruled_links = {link for rule in rules for link in rule.needed_links()} | problem.earlier.keys()

        for number, chain in enumerate(problem.chains):
            self._add_chain(number, chain)
        self.timelines = Timelines(network, problem, [*self._ends, *self.loose_ends], rules, self.soft)
        self.moves = [self._add_move(move) for move in self.timelines.moves]
        self.handovers = [self.variable(("hands_over", *way), whole=False) for way in self.timelines.handovers]
        self._add_flow()
        self._keep_earlier_links_once()
        builder = Builder(self, problem, self._day_ends, self._blocks_on, self.soft)
        for rule in rules:
            rule.add_rows(builder)

    @cached_property
    def is_relaxation(self) -> bool:
        """Whether it admits every valid plan. If not it is a restriction, and what it proves is no bound."""
        return self.problem.offers_everything(self.network)

    def _cuts(self, formation: Block, end: int, number: int) -> tuple[Cut, ...]:
        if number in self._single:
            return (tuple((unit,) for unit in formation),)
        if not self.network.places[number].may_cut[end]:
            return ((formation,),)
        return few_cuts(formation) if self.problem.has_few_cuts else cuts(formation)

    def operations(self, end: int, trip: int, cut: Cut) -> int:
        """The couplings or decouplings that the program counts for a cut. Where units flow singly it sees none."""
        return 0 if self.network.trips[trip].places[end] in self._single else len(cut) - 1

    def _parts(self, loose: LooseEnd) -> list[LooseEnd]:
        if self.network.trips[loose.trip].places[loose.end] not in self._single:
            return [loose]
        return [loose._replace(operations=0, block=(unit,)) for unit in loose.block]

    def _add_chain(self, number: int, chain: Chain) -> None:
        """Rules 1 and 3: one formation, and at each end one way to cut it."""
        trips, earlier = self.network.trips, self.problem.earlier
        km = sum(trips[trip].km for trip in chain.trips)
        km += sum(self.network.reach[link_places(self.network, link)].km for link in chain.links())
        chosen: Terms = []
        for formation in chain.formations:
            variables, options = self._add_cuts(chain, formation)
            self.offers.append(Offer(number, formation, variables, (options[START], options[END])))
            chosen += _each(variables, 1)
            self.terms["cost"] += _each(variables, km * self.network.cost_per_km(formation))
            if earlier and (same := sum(earlier.get(link) == formation for link in chain.links())):
                self.terms["changes"] += _each(variables, -same * MINOR_CHANGE)
            for end, each in options.items():
                self._offers_at[end, chain.end(end)].append(self.offers[-1])
                for cut, made in each:
                    if operations := self.operations(end, chain.end(end), cut):
                        self.terms["cost"] += _each(made, operations * self.network.coupling_cost)
                    for block in dict.fromkeys(cut):
                        self._ends[LooseEnd(end, chain.end(end), operations, block)] += _each(made, cut.count(block))
        self.row(("one_formation", trips[chain.trips[0]]), chosen, EXACTLY, 1)

    def _add_cuts(self, chain: Chain, formation: Block) -> tuple[list[pulp.LpVariable], dict[int, Options]]:
        """The variables of the end with more cuts stand for the formation too. An end with one cut needs none."""
        trips = [self.network.trips[chain.end(end)] for end in (START, END)]
        ways = [self._cuts(formation, end, trips[end].places[end]) for end in (START, END)]
        more, fewer = (END, START) if len(ways[END]) > len(ways[START]) else (START, END)

        def own_variables(end: int) -> Options:
            return [(cut, [self.variable((_CUTTING[end], trips[end], cut), 1)]) for cut in ways[end]]

        options = {more: own_variables(more)}
        variables = [variable for _, [variable] in options[more]]
        if len(ways[fewer]) == 1:
            options[fewer] = [(ways[fewer][0], variables)]
        else:
            options[fewer] = own_variables(fewer)
            others = [(variable, -1.0) for _, [variable] in options[fewer]]
            self.row(("both_ends", trips[START], formation), [*_each(variables, 1), *others], EXACTLY, 0)
        return variables, options

    def _add_move(self, move: Move) -> pulp.LpVariable:
        # Once cuts, day ends and the arcs with rules of their own are whole numbers, the rest is a network flow,
        # whose vertices are whole. Telling HiGHS that every move is whole makes it several times slower.
        at_night = move.source is None or move.target is None
        variable = self.variable(("moves", move), whole=at_night or move.link in self._ruled_links)
        cost = 0.0
        if move.places[0] != move.places[1]:
            self.terms["empty_runs"].append((variable, 1))
            cost += self.network.reach[move.places].km * self.network.cost_per_km(move.block)
        if move.source is None:
            self.terms["units"].append((variable, len(move.block)))
            cost += sum(self.network.types[unit].daily_cost for unit in move.block)
        if cost:
            self.terms["cost"].append((variable, cost))
        if at_night:
            end = START if move.source is None else END
            self._day_ends.append(DayEnd(end, move.places[end], move.block, variable))
        if move.link is not None:
            self._on_link[move.link].append((variable, 1))
            self._units_on[move.link][move.block[0]].append(variable)
            if before := self.problem.earlier.get(move.link):
                self.terms["changes"].append((variable, -worth(move.link) - MINOR_CHANGE * (before == move.block)))
        return variable

    def _add_flow(self) -> None:
        """Rule 2: what joins a line, or was waiting on it, leaves it or waits on."""
        exits = {line: sorted(line.exits) for line in self.timelines.lines()}
        rows: dict[Point, Terms] = defaultdict(list)
        given: Counter[Point] = Counter()

        def next_exit(point: Point) -> Point:
            return point[0], exits[point[0]][bisect_left(exits[point[0]], point[1])]

        for loose, terms in self._ends.items():
            rows[next_exit(self.timelines.entry[loose])] += terms
        for loose in self.loose_ends:
            given[point := next_exit(self.timelines.entry[loose])] += 1
            rows.setdefault(point, [])
        for (source, target), variable in zip(self.timelines.handovers, self.handovers, strict=True):
            rows[source].append((variable, -1))
            rows[next_exit(target)].append((variable, 1))
        for move, variable in zip(self.timelines.moves, self.moves, strict=True):
            for left in (move.source, move.target):
                if left:
                    rows[left].append((variable, -1))
        for line, times in exits.items():
            for time, later in pairwise(times):
                waiting = self.variable(("waits", (line, time)), whole=False)
                rows[line, time].append((waiting, -1))
                rows[line, later].append((waiting, 1))
        for point, terms in rows.items():
            self.row(("flow", point), terms, EXACTLY, -given.get(point, 0))

    def _blocks_on(self, link: Link) -> Terms:
        """Where units flow singly, half a train of two could send a whole unit. So a type counts for no more than
        the share of each trip's formations that hold it, which tightens the relaxation by whole units.
        """
        trips = self.network.trips
        if self.problem.grain is Grain.BLOCKS or trips[link.tail].places[END] not in self._single:
            return self._on_link.get(link, [])
        counted: Terms = []
        for unit, moves in self._units_on[link].items():
            label = (trips[link.tail], trips[link.head], (unit,))
            counted.append((goes_on := self.variable(("goes_on", *label), 1, whole=False), 1))
            self.row(("moved", *label), [(goes_on, 1), *_each(moves, -1)], AT_MOST, 0)
            for end, trip in ((END, link.tail), (START, link.head)):
                if offers := self._offers_at.get((end, trip)):
                    holding = (v for offer in offers if unit in offer.formation for v in offer.variables)
                    self.row(("held", *label), [(goes_on, 1), *_each(holding, -1)], AT_MOST, 0)
        return counted

    def _keep_earlier_links_once(self) -> None:
        """Or two blocks on one would earn its reward twice."""
        for link in self.problem.earlier:
            if terms := self._on_link.get(link):
                self.row(("kept_once", *(self.network.trips[trip] for trip in Link(*link).trips)), terms, AT_MOST, 1)


def _each(variables: Iterable[pulp.LpVariable], coefficient: float) -> Terms:
    return [(variable, coefficient) for variable in variables]
