"""One timeline in place of two, where no block comes or goes empty.

A place's two timelines keep a block that has run empty from doing so again. Where none can, the second only doubles
the rows, and gives each plan countless equal flows. So all blocks wait on the arrivals' timeline, as the place's
*stock*, and those that sign on join it too. One that then works no trip is no part of the plan.
"""

from collections import defaultdict
from collections.abc import Sequence

from unitplan.tasks.model.block_model.timeline import STOCK, Move, Point, Timeline, Transfer
from unitplan.tasks.model.instance.link import END, START
from unitplan.tasks.model.instance.network import Place

LEAST_MOVES = 3  # between two timelines. With fewer, a stock saves no variable.


def keep_as_stock(moves: list[Move], transfers: Sequence[Transfer]) -> None:
    """Add the sign-ons that join a stock, and end the waiting on the departures' timelines that draw on one."""
    busy = {transfer.source[0] for transfer in transfers}
    between: dict[tuple[Timeline, Timeline], list[tuple[int, int]]] = defaultdict(list)  # the times of their moves
    for move in moves:
        if move.places[START] != move.places[END] or move.slack_s is not None:
            busy.update(point[0] for point in (move.source, move.target) if point)
        elif move.source and move.target and isinstance(move.source[0].owner, Place):
            between[move.source[0], move.target[0]].append((move.source[1], move.target[1]))
    stocks: dict[Timeline, Point] = {}  # where each begins, by the departures' timeline
    for (ready, needed), times in between.items():
        if len(times) >= LEAST_MOVES and busy.isdisjoint((ready, needed)):
            time, needed.waits_from = min(times)
            ready.role, stocks[needed] = STOCK, (ready, time)
    sign_ons = [(move, move.target[0]) for move in moves if move.target and not move.source]
    moves += [move._replace(target=stocks[needed]) for move, needed in sign_ons if needed in stocks]
