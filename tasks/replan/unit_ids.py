"""Gives each diagram the id that it had in the earlier plan, since crews and depots know diagrams by their ids."""

from collections import Counter, defaultdict
from itertools import count

from unitplan.tasks.slim.outcome import Step


def keep_unit_ids(steps: list[Step], earlier: list[Step]) -> list[Step]:
    """The same plan, each unit named after the earlier unit of its type whose trips are most nearly its own."""
    now, before = _work(steps), _work(earlier)
    worked_by = defaultdict(list)
    for old, work in before.items():
        for item in work:
            worked_by[item].append(old)
    shared = Counter((new, old) for new, work in now.items() for item in work for old in worked_by[item])

    def unlikeness(pair: tuple[str, str]) -> tuple[float, str, str]:
        return -shared[pair] / len(now[pair[0]] | before[pair[1]]), *pair

    names: dict[str, str] = {}
    taken: set[str] = set()
    for new, old in sorted(shared, key=unlikeness):
        if new not in names and old not in taken:
            names[new] = old
            taken.add(old)
    taken |= before.keys()  # a wholly new diagram must not pass for an old one
    for new in now:
        if new not in names:
            names[new] = _unused(new, taken)
            taken.add(names[new])
    renamed = [step._replace(unit_id=names[step.unit_id]) for step in steps]
    place = {name: index for index, name in enumerate(dict.fromkeys([*before, *names.values()]))}
    return sorted(renamed, key=lambda step: (place[step.unit_id], step.sequence))


def _work(steps: list[Step]) -> dict[str, set[tuple[str, ...]]]:
    """Empty runs count too: they tell apart units that work the same trips and then part."""
    work = defaultdict(set)
    for step in steps:
        what = (step.trip_id,) if step.trip_id else (step.origin, step.destination)
        work[step.unit_id].add((step.unit_type, *what))
    return work


def _unused(name: str, taken: set[str]) -> str:
    """The name, counted up from its own number until it is free."""
    if name not in taken:
        return name
    stem = name.rstrip("0123456789")
    digits = name[len(stem) :]
    names = (f"{stem}{number:0{len(digits)}}" for number in count(int(digits or 1) + 1))
    return next(name for name in names if name not in taken)
