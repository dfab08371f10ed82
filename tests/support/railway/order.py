"""Rule 8: every order of every train, and what each asks of the times."""

from itertools import permutations


def orders(draft):
    """Each {working: its units, front first} in which blocks hold together and keep their order."""
    trains = {}
    for number, unit in enumerate(draft.units):
        for working in unit.path:
            trains.setdefault(working, []).append(number)
    found = [{}]
    for working in sorted(trains):
        found = [
            order | {working: train}
            for order in found
            for train in permutations(trains[working])
            if _is_whole(draft, order | {working: train}, working)
        ]
    return found


def _row_on_leaving(move, front_first):
    """From side a to side b. The front is at the side that the train leaves by."""
    return front_first if move.origin_side == "a" else front_first[::-1]


def _row_on_arrival(move, front_first):
    """The front goes in furthest."""
    front_first = front_first[::-1] if move.reverses else front_first
    return front_first[::-1] if move.destination_side == "a" else front_first


def _is_whole(draft, order, working):
    case = draft.case
    for block, numbers in draft.blocks.items():
        if working in block[:2]:
            places = sorted(map(order[working].index, numbers))
            if places[-1] - places[0] != len(places) - 1:
                return False
        if block.head == working and block.tail is not None:
            row = _row_on_arrival(case.workings[block.tail], order[block.tail])
            for leg in zip(block.via, block.via[1:], strict=False):
                row = _row_on_arrival(case.empty[leg], _row_on_leaving(case.empty[leg], row))
            wanted = _row_on_leaving(case.workings[working], order[working])
            if [n for n in row if n in numbers] != [n for n in wanted if n in numbers]:
                return False
    return True


def shunt_choices(draft, order, visits):
    """For each block with others in its way: it has the time to shunt, or none of them is there when it moves."""
    case = draft.case
    for block, numbers in draft.blocks.items():
        for end, n in ((0, 0), (1, -1)):
            working, visit = block[end], visits[block][n]
            if working is None or visit.least is None:
                continue
            row = (_row_on_arrival, _row_on_leaving)[end](case.workings[working], order[working])
            side = visit.by.destination_side if end else visit.on.origin_side
            spot = row.index(numbers[0])
            between = set(row[:spot] if side == "a" else row[spot:]) - set(numbers)
            others = [
                visits[other][n] for other, its in draft.blocks.items() if other[end] == working and between & set(its)
            ]
            if others:
                ways = [[(visit.since, visit.until, visit.least + case.places[visit.place].shunt_time_s)]]
                if all(other.least is not None for other in others):  # none is there for the night
                    ways.append([(visit.since, o.since, 0) if end else (o.until, visit.until, 0) for o in others])
                yield ways
