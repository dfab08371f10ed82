"""From the model's values to a plan, and from a plan to a warm start."""

from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from unitplan.tasks.model.block_model.program import Program
from unitplan.tasks.model.block_model.timed_moves import run_at
from unitplan.tasks.model.block_model.timeline import GATE, Timeline
from unitplan.tasks.model.instance.blocks import Block, joined
from unitplan.tasks.model.instance.itinerary import stops
from unitplan.tasks.model.instance.link import END, START, Link, Route, is_trip, night_at
from unitplan.tasks.model.instance.shifts import shifts_of
from unitplan.tasks.model.mip.solver import Solver, Vector
from unitplan.tasks.model.mip.subproblem import LooseEnd
from unitplan.tasks.model.solution.criteria import Weights
from unitplan.tasks.model.solution.plan import Plan, formations, links_by_end, merged, retimed, with_routes


def decode(program: Program, values: Vector) -> Plan:
    """The whole day's plan, frozen part included, from integer values."""
    counts = values.round().astype(int).tolist()
    parts = list(program.problem.frozen.items())
    ends = list(program.loose_ends)
    for offer in program.offers:
        if offer.formation and any(counts[variable.index] for variable in offer.variables):
            chain = program.problem.chains[offer.chain]
            parts += [(link, offer.formation) for link in program.problem.inner_links(chain)]
            for end, options in enumerate(offer.splits):
                [split] = [split for split, made in options if any(counts[variable.index] for variable in made)]
                operations = program.operations(end, chain.end(end), split)
                ends += [LooseEnd(end, chain.end(end), operations, block) for block in split]
    network, given = program.network, program.given[0]
    plan = with_routes(network, merged([*parts, *_connect(program, ends, counts)]))
    if not network.originals:
        return plan
    shifts = shifts_of(network, formations(plan))
    return retimed(given, {network.original(link): block for link, block in plan.items()}, shifts)


class _Passage(NamedTuple):
    """A block on a timeline."""

    node: int  # the trip that it comes from or is for, or the night
    route: Route = ()  # that it has run
    gate_time: int = 0  # at which it joined a gate's timeline


def _connect(program: Program, ends: list[LooseEnd], counts: list[int]) -> Iterator[tuple[Link, Block]]:
    """Follow the blocks along the timelines, first in, first out."""
    lines = program.timelines
    joining: dict[Timeline, list[tuple[int, _Passage]]] = defaultdict(list)
    leaving: dict[Timeline, list[tuple[int, list[_Passage]]]] = defaultdict(list)  # (time, where to put the block)
    for loose in ends:
        joining[lines.entry[loose][0]].append((lines.entry[loose][1], _Passage(loose.trip)))
    handed: dict[Timeline, list[tuple[int, list[_Passage], Route]]] = defaultdict(list)
    ways = [*((*way, ()) for way in lines.handovers), *((t.source, t.target, t.route) for t in lines.timed.transfers)]
    for (source, target, route), variable in zip(ways, program.handovers + program.flow.transfers, strict=True):
        for _ in range(counts[variable.index]):
            box: list[_Passage] = []
            leaving[source[0]].append((source[1], box))
            handed[target[0]].append((target[1], box, route))
    made = []
    for move, variable in zip(lines.moves, program.moves, strict=True):
        if move.target and move.target[0].end == END:  # they sign on, and are first in the place's stock
            signed_on = move.target[0].times[0], _Passage(night_at(move.places[START]))
            joining[move.target[0]] += [signed_on] * counts[variable.index]
            continue
        for _ in range(counts[variable.index]):
            boxes: list[list[_Passage]] = [[], []]
            for box, point, place in zip(boxes, (move.source, move.target), move.places, strict=True):
                if point:
                    leaving[point[0]].append((point[1], box))
                else:
                    box.append(_Passage(night_at(place)))
            made.append((boxes, move))
    for timeline in lines.lines():
        if timeline in leaving:
            taken = [
                (t, _Passage(box[0].node, route, t * (timeline.role == GATE))) for t, box, route in handed[timeline]
            ]
            queue = deque(sorted(joining[timeline] + taken))
            for _, box in sorted(leaving[timeline], key=lambda each: each[0]):
                box.append(queue.popleft()[1])
    for ([tail], [head]), move in made:
        route = tail.route + move.route
        for point, passage in () if program.problem.is_loose else ((move.source, tail), (move.target, head)):
            if point and point[0].role == GATE:
                route = run_at(program.network, point[0].end, move.places, passage.gate_time)
        if is_trip(tail.node) or is_trip(head.node):
            yield Link(tail.node, head.node, route), move.block


def encode(solver: Solver[Program], plan: Plan, weights: Weights) -> Vector | None:
    """A solution with the plan's formations and splits, and the best flow between them; None if the model has none."""
    program, links = solver.program, links_by_end(plan)
    upper = solver.upper.copy()
    for offer in program.offers:
        chain = program.problem.chains[offer.chain]
        used = [tuple(sorted(plan[link] for link in links[end][chain.end(end)])) for end in (START, END)]
        chosen = joined(used[START]) == offer.formation
        for options, split_used in zip(offer.splits, used, strict=True):
            for split, made in options:
                if not chosen or (len(options) > 1 and split != split_used):
                    upper[[variable.index for variable in made]] = 0
    if program.network.capped and not program.problem.is_loose:  # or it would choose among thousands of timed runs
        upper[list(_other_runs(program, plan))] = 0
    solver.restrict(upper=upper)
    values = solver.solve_integer(weights, mip_max_nodes=20).values
    solver.restrict()
    solver.highs.clearSolver()
    return values


def _other_runs(program: Program, plan: Plan) -> Iterator[int]:
    """The columns of the empty runs that no such block of the plan makes, at any time."""
    made = {(leg, block) for link, block in plan.items() for leg in pairwise(stops(program.network, link))}
    for move, variable in zip(program.timelines.moves, program.moves, strict=True):
        places = (move.places[START], *(run.destination for run in move.route)) if move.route else move.places
        if any(here != there and ((here, there), move.block) not in made for here, there in pairwise(places)):
            yield variable.index
    for transfer, variable in zip(program.timelines.timed.transfers, program.flow.transfers, strict=True):
        if any(((transfer.place, run.destination), transfer.source[0].block) not in made for run in transfer.route):
            yield variable.index
