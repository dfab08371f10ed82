"""From the model's values to a plan, and from a plan to a warm start."""

from collections import defaultdict, deque
from collections.abc import Iterator

from unitplan.tasks.model.blocks import Block, joined
from unitplan.tasks.model.criteria import Weights
from unitplan.tasks.model.link import END, START, Link, night_at
from unitplan.tasks.model.plan import Plan, links_by_end, merged
from unitplan.tasks.model.program import Program
from unitplan.tasks.model.solver import Solver, Vector
from unitplan.tasks.model.subproblem import LooseEnd
from unitplan.tasks.model.timelines import Line


def decode(program: Program, values: Vector) -> Plan:
    """The whole day's plan, frozen part included, from whole-numbered values."""
    counts = values.round().astype(int).tolist()
    parts = list(program.problem.frozen.items())
    ends = list(program.loose_ends)
    for offer in program.offers:
        if any(counts[variable.index] for variable in offer.variables):
            chain = program.problem.chains[offer.chain]
            parts += [(link, offer.formation) for link in chain.links()]
            for end, options in enumerate(offer.cuts):
                [cut] = [cut for cut, made in options if any(counts[variable.index] for variable in made)]
                operations = program.operations(end, chain.end(end), cut)
                ends += [LooseEnd(end, chain.end(end), operations, block) for block in cut]
    return merged([*parts, *_connect(program, ends, counts)])


def _connect(program: Program, ends: list[LooseEnd], counts: list[int]) -> Iterator[tuple[Link, Block]]:
    """Follow the blocks along the lines, first in, first out."""
    lines = program.timelines
    joining: dict[Line, list[tuple[int, int]]] = defaultdict(list)  # (time, trip)
    leaving: dict[Line, list[tuple[int, list[int]]]] = defaultdict(list)  # (time, where to put the trip)
    for loose in ends:
        joining[lines.entry[loose][0]].append((lines.entry[loose][1], loose.trip))
    handed: dict[Line, list[tuple[int, list[int]]]] = defaultdict(list)
    for (source, target), variable in zip(lines.handovers, program.handovers, strict=True):
        for _ in range(counts[variable.index]):
            box: list[int] = []
            leaving[source[0]].append((source[1], box))
            handed[target[0]].append((target[1], box))
    made = []
    for move, variable in zip(lines.moves, program.moves, strict=True):
        for _ in range(counts[variable.index]):
            boxes: list[list[int]] = [[], []]
            for box, point, place in zip(boxes, (move.source, move.target), move.places, strict=True):
                if point:
                    leaving[point[0]].append((point[1], box))
                else:
                    box.append(night_at(place))
            made.append((boxes, move.block))
    for line in lines.lines():
        if line in leaving:
            queue = deque(sorted(joining[line] + [(time, box[0]) for time, box in handed[line]]))
            for _, box in sorted(leaving[line], key=lambda each: each[0]):
                box.append(queue.popleft()[1])
    return ((Link(tail, head), block) for ([tail], [head]), block in made)


def encode(solver: Solver, plan: Plan, weights: Weights) -> Vector | None:
    """A solution with the plan's formations and cuts, and the best flow between them; None if the model has none."""
    program, links = solver.program, links_by_end(plan)
    upper = solver.upper.copy()
    for offer in program.offers:
        chain = program.problem.chains[offer.chain]
        used = [tuple(sorted(plan[link] for link in links[end][chain.end(end)])) for end in (START, END)]
        chosen = joined(used[START]) == offer.formation
        for options, cut_used in zip(offer.cuts, used, strict=True):
            for cut, made in options:
                if not chosen or (len(options) > 1 and cut != cut_used):
                    upper[[variable.index for variable in made]] = 0
    solver.restrict(upper=upper)
    values = solver.solve_whole(weights, mip_max_nodes=20).values
    solver.restrict()
    solver.highs.clearSolver()
    return values
