"""The block model: a formation for each chain, a split at each of its ends, and blocks flowing between the splits."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

import pulp

from unitplan.tasks.model.block_model.flow import Flow
from unitplan.tasks.model.block_model.names import name_of
from unitplan.tasks.model.block_model.timelines import Timelines
from unitplan.tasks.model.evaluation import service
from unitplan.tasks.model.instance.blocks import Block, Split, few_splits, joined, splits
from unitplan.tasks.model.instance.itinerary import Change, changes_along, empty_km, stops
from unitplan.tasks.model.instance.link import END, START, Link
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.instance.shifts import with_copies
from unitplan.tasks.model.mip.aggregation import Aggregation, single_places
from unitplan.tasks.model.mip.builder import Builder, Movement
from unitplan.tasks.model.mip.linear import AT_MOST, EXACTLY, Linear, Sum, Terms
from unitplan.tasks.model.mip.night_lines import NightLines
from unitplan.tasks.model.mip.price_rows import add_price, unmoved
from unitplan.tasks.model.mip.subproblem import Chain, LooseEnd, Subproblem
from unitplan.tasks.model.rules import rules_of
from unitplan.tasks.model.solution.criteria import MINOR_CHANGE
from unitplan.tasks.model.solution.plan import Plan, day_ends, formations, unrouted

Options = list[tuple[Split, list[pulp.LpVariable]]]
_SPLITTING = {START: "joins", END: "parts"}


class Offer(NamedTuple):
    """One formation for one chain. Each end's splits have variables that sum to 1 where that split is made."""

    chain: int
    formation: Block
    variables: list[pulp.LpVariable]  # sum to 1 where the formation is chosen
    splits: tuple[Options, Options]


class Program(Linear):
    """Rules 1 to 3 are its shape. The others add rows, which with `soft` may be broken, as violation.

    `named` gives rows and variables names that a person can read. `slack` is the released name of `soft`.
    """

    def __init__(
        self, network: Network, problem: Subproblem, soft: bool = False, *, named: bool = False, slack: bool = False
    ) -> None:
        self.given = network, problem
        if problem.shifts:
            network, problem = _with_copies(network, problem)
        super().__init__(partial(name_of, network) if named else None)
        self.network, self.problem, self.soft = network, problem, soft or slack
        self.offers: list[Offer] = []
        self._chosen: dict[int, Terms] = defaultdict(list)  # by a chain's first trip, with those of its copies
        self._running: list[Sum] = []  # by chain
        self._ends: dict[LooseEnd, Terms] = defaultdict(list)
        self._offers_at: dict[tuple[int, int], list[Offer]] = defaultdict(list)
        self._single = single_places(network, problem.aggregation, bool(problem.earlier or network.replan))
        self.loose_ends = [part for loose in problem.loose_ends for part in self._parts(loose)]
        rules = [rule for rule in rules_of(network) if rule.binds_a_part or not problem.is_part]
        ruled_links = {link for rule in rules for link in (*rule.needed_links(), *rule.counted_links())}
        ruled_links |= problem.earlier.keys()

        for number, chain in enumerate(problem.chains):
            self._add_chain(number, chain)
        for first, chosen in self._chosen.items():
            self.row(("one_formation", network.trips[first]), chosen, EXACTLY, 1)
        if problem.aggregation is not Aggregation.UNITS:  # which is never solved in integers
            self._count_units()
        self.timelines = Timelines(network, problem, [*self._ends, *self.loose_ends], rules, self.soft)
        self.flow = flow = Flow(self, problem, self.timelines, ruled_links)
        self.moves, self.handovers, self.day_ends = flow.moves, flow.handovers, flow.day_ends
        flow.add_rows(self._ends, self.loose_ends)
        self._keep_earlier_links_once()
        self.nights = None
        if network.period:
            self.nights = NightLines(self, network, self.day_ends, problem.frozen, self.is_averaged)
        builder = Builder(self, self)
        for rule in rules:
            rule.add_rows(builder)
        if network.replan:
            self._add_price()

    @cached_property
    def is_relaxation(self) -> bool:
        """Whether it admits every valid plan. If not it is a restriction, and what it proves is no bound."""
        return self.given[1].offers_everything(self.given[0])

    @property
    def is_averaged(self) -> bool:
        """Whether a solution stands for the mean of several days. Then only its linear relaxation bounds anything."""
        return bool(self.problem.is_loose and self.network.period and self.network.period.shares_days)

    def fixed(self, criterion: str) -> float:
        """The part of the units, the cancelled trips or the crowding that its terms leave out."""
        if criterion == "units":
            return 0 if self.nights else day_ends(self.problem.frozen)[START].total()
        outside = set(range(len(self.network.trips))).difference(self._chain_of)
        return float(service(self.network, self._formed, outside)[criterion])

    def cancels(self, trip: int) -> Sum:
        if trip not in self._chain_of:
            return Sum(constant=not self._formed[trip])
        offers = self._offers_at[START, self.problem.chains[self._chain_of[trip]].end(START)]
        return Sum([(variable, 1) for offer in offers if not offer.formation for variable in offer.variables])

    def shifts_of(self, trip: int) -> list[tuple[int, Sum]]:
        trips, chain_of = self.network.trips, self._chain_of
        if trip not in chain_of:
            return [(trips[trip].shift, Sum(constant=bool(self._formed[trip])))]
        return [(trips[each].shift, self._running[chain_of[each]]) for each in self.network.versions(trip)]

    def units_on(self, link: Link) -> dict[int, Sum]:
        blocks: list[tuple[pulp.LpVariable | None, Block]] = [*self.flow.carried.get(link, ())]
        blocks += [(None, self._frozen[link])] if link in self._frozen else []
        if link.tail in self._chain_of and link in (chain := self.problem.chains[self._chain_of[link.tail]]).links():
            blocks += [(v, offer.formation) for offer in self._offers_at[END, chain.end(END)] for v in offer.variables]
        found: dict[int, Sum] = defaultdict(Sum)
        for variable, unit_type in ((variable, unit_type) for variable, block in blocks for unit_type in block):
            found[unit_type].add(variable, 1)
        return found

    @cached_property
    def _frozen(self) -> Plan:
        return unrouted(self.problem.frozen)

    def _add_price(self) -> None:
        assert self.nights
        first, last = ({spot: Sum([(n, 1)]) for spot, n in self.nights.stock[night].items()} for night in (0, -1))
        staying = unmoved(self, self.network, first, self.soft)
        add_price(
            self, self.network, {spot: staying.get(spot, Sum()) + last.get(spot, Sum()) for spot in {*staying, *last}}
        )

    def movements(self) -> Iterator[Movement]:
        network, problem = self.network, self.problem

        def at_trip(end: int, trip: int) -> Change:
            return Change(network.trips[trip].places[end], network.trips[trip].times_s[end], 1 if end == END else -1)

        yield from ((at_trip(loose.end, loose.trip), loose.block, None) for loose in problem.loose_ends)
        yield from ((c, block, None) for link, block in problem.frozen.items() for c in changes_along(network, link))
        along = [
            [c for c in (*ends, *inner) if c.place in network.capped]
            for chain in problem.chains
            for ends in [(at_trip(end, chain.end(end)) for end in (START, END))]
            for inner in [(c for link in problem.inner_links(chain) for c in changes_along(network, link))]
        ]
        yield from ((c, o.formation, v) for o in self.offers for c in along[o.chain] for v in o.variables)
        yield from self.flow.movements()

    @cached_property
    def _chain_of(self) -> dict[int, int]:
        return {trip: number for number, chain in enumerate(self.problem.chains) for trip in chain.trips}

    @cached_property
    def _formed(self) -> dict[int, Block]:
        """The formations of the trips outside the chains."""
        found = formations(self.problem.frozen)
        for loose in self.problem.loose_ends:
            if loose.end == START:
                found[loose.trip] = joined((found[loose.trip], loose.block))
        return found

    def _splits(self, formation: Block, end: int, trip: int) -> tuple[Split, ...]:
        number = self.network.trips[trip].places[end]
        if number in self._single or not formation:
            return (tuple((unit_type,) for unit_type in formation),)
        if not self.network.may_split(end, trip):
            return ((formation,),)
        return few_splits(formation) if self.problem.has_few_splits else splits(formation)

    def operations(self, end: int, trip: int, split: Split) -> int:
        """The couplings or decouplings that the program counts for a split. Where units flow singly it sees none."""
        return 0 if self.network.trips[trip].places[end] in self._single else len(split[1:])

    def _parts(self, loose: LooseEnd) -> list[LooseEnd]:
        if self.network.trips[loose.trip].places[loose.end] not in self._single:
            return [loose]
        return [loose._replace(operations=0, block=(unit_type,)) for unit_type in loose.block]

    def _add_chain(self, number: int, chain: Chain) -> None:
        """Rules 1 and 3: one formation, and at each end one way to split it."""
        trips, earlier = self.network.trips, self.problem.earlier
        km = sum(trips[trip].km for trip in chain.trips)
        km += sum(empty_km(self.network, stops(self.network, link)) for link in self.problem.inner_links(chain))
        days = self.network.repeats(trips[chain.trips[0]].places[START])
        originals, replan = self.network.originals, self.network.replan
        inner = self.problem.inner_links(chain)
        price = sum(replan.link_price(link, stops(self.network, link)) for link in inner) if replan else 0
        self._running.append(running := Sum())
        for formation in chain.formations:
            variables, options = self._add_splits(chain, formation)
            self.offers.append(Offer(number, formation, variables, (options[START], options[END])))
            self._chosen[originals.get(chain.trips[0], chain.trips[0])] += _each(variables, 1)
            running.include(Sum(_each(variables, bool(formation))))
            self.terms["price"] += _each(variables, price) if price and formation else []
            self.terms["cost"] += _each(variables, days * km * self.network.cost_per_km(formation))
            if self.network.crowding:
                for name, amount in service(self.network, dict.fromkeys(chain.trips, formation), chain.trips).items():
                    self.terms[name] += _each(variables, amount)
            if earlier and (same := sum(earlier.get(link) == formation for link in chain.links())):
                self.terms["changes"] += _each(variables, -same * MINOR_CHANGE)
            for end, each in options.items():
                self._offers_at[end, originals.get(chain.end(end), chain.end(end))].append(self.offers[-1])
                for split, made in each:
                    if operations := self.operations(end, chain.end(end), split):
                        self.terms["cost"] += _each(made, days * operations * self.network.coupling_cost)
                    for block in dict.fromkeys(split):
                        self._ends[LooseEnd(end, chain.end(end), operations, block)] += _each(made, split.count(block))

    def _add_splits(self, chain: Chain, formation: Block) -> tuple[list[pulp.LpVariable], dict[int, Options]]:
        """The variables of the end with more splits stand for the formation too. An end with one split needs none."""
        trips = [self.network.trips[chain.end(end)] for end in (START, END)]
        blocks = formation, tuple(self.network.type_after(chain.end(END), each) for each in formation)
        ways = [self._splits(blocks[end], end, chain.end(end)) for end in (START, END)]
        more, fewer = (END, START) if len(ways[END]) > len(ways[START]) else (START, END)

        def own_variables(end: int) -> Options:
            return [(split, [self.variable((_SPLITTING[end], trips[end], split), 1)]) for split in ways[end]]

        options = {more: own_variables(more)}
        variables = [variable for _, [variable] in options[more]]
        if len(ways[fewer]) == 1:
            options[fewer] = [(ways[fewer][0], variables)]
        else:
            options[fewer] = own_variables(fewer)
            others = [(variable, -1.0) for _, [variable] in options[fewer]]
            self.row(("both_ends", trips[START], formation), [*_each(variables, 1), *others], EXACTLY, 0)
        return variables, options

    def _count_units(self) -> None:
        """Where units flow singly, a train's units of each type are an integer of their own.

        That rules nothing out. But HiGHS cuts and branches on it better than on one formation among many.
        """
        counts: dict[tuple[int, int], Terms] = defaultdict(list)
        for offer in self.offers:
            chain = self.problem.chains[offer.chain]
            places = (self.network.trips[chain.end(end)].places[end] for end in (START, END))
            if len(chain.formations) > 2 and self._single.issuperset(places):
                for unit_type, count in Counter(offer.formation).items():
                    counts[chain.trips[0], unit_type] += _each(offer.variables, count)
        for (trip, unit_type), terms in counts.items():
            if len(amounts := {count for _, count in terms}) > 1:
                label = ("units", self.network.trips[trip], self.network.types[unit_type])
                self.row(label, [*terms, (self.variable(label, max(amounts)), -1)], EXACTLY, 0)

    def blocks_on(self, link: Link) -> Terms:
        """Where units flow singly, half a train of two could send a whole unit. So a type counts for no more than
        the share of each trip's formations that hold it, which tightens the relaxation by whole units.
        """
        trips = self.network.trips
        if self.problem.aggregation is Aggregation.BLOCKS or trips[link.tail].places[END] not in self._single:
            return self.flow.on_link.get(link, [])
        counted: Terms = []
        for unit_type, moves in self.units_on(link).items():
            label = (trips[link.tail], trips[link.head], (unit_type,))
            counted.append((goes_on := self.variable(("goes_on", *label), 1, integer=False), 1))
            self.row(("moved", *label), [(goes_on, 1), *(-moves).terms], AT_MOST, moves.constant)
            for end, trip in ((END, link.tail), (START, link.head)):
                if offers := self._offers_at.get((end, trip)):
                    holding = (v for offer in offers if unit_type in offer.formation for v in offer.variables)
                    self.row(("held", *label), [(goes_on, 1), *_each(holding, -1)], AT_MOST, 0)
        return counted

    def _keep_earlier_links_once(self) -> None:
        """Or two blocks on one would earn its reward twice."""
        for link in self.problem.earlier:
            if terms := self.flow.on_link.get(link):
                self.row(("kept_once", *(self.network.trips[trip] for trip in Link(*link).trips)), terms, AT_MOST, 1)


def _with_copies(network: Network, problem: Subproblem) -> tuple[Network, Subproblem]:
    """A chain for each shift on offer. Of a trip and its copies one runs, and only the trip itself is cancelled."""
    network, chains = with_copies(network, problem.shifts), {chain.trips: chain for chain in problem.chains}
    copies = [Chain((copy,), tuple(filter(None, chains[n,].formations))) for copy, n in network.originals.items()]
    return network, replace(problem, chains=[*problem.chains, *copies])


def _each(variables: Iterable[pulp.LpVariable], coefficient: float) -> Terms:
    return [(variable, coefficient) for variable in variables]
