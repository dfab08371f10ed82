"""What to do about trains: other units, holds, cancellations and missing seats."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from unitplan.tasks.common.steps import Step
from unitplan.tasks.publish.actions.action import Action, Change, clock, do
from unitplan.tasks.publish.wording import and_list, seats_short_words
from unitplan.tasks.replan.changes import diagrams_of
from unitplan.tasks.replan.difference import crews, units_of

Key = tuple[int, str]


def train_actions(change: Change, steps: Sequence[Step]) -> Iterator[Action]:
    before, after = crews(change.before), crews(steps)
    yield from _swaps(change, steps)
    for key, [step, *_] in before.items():
        if key not in after:
            train, is_due = change.train(step), change.times.work(step) and key not in change.now.cancelled
            to = f" to {change.place(train.destination)}" if train.destination else ""
            words = f"train {train.name}{to} is cancelled" + (", for want of units" if is_due else "")
            yield change.action("cancel", step, words, instead_of=units_of(before[key]))
    for key, crew in after.items():
        yield from _cut(change, before.get(key, []), crew)
        if key not in change.left:
            yield from _held(change, before.get(key, []), crew)
            yield from _formed(change, before.get(key, []), crew)


def _swaps(change: Change, steps: Sequence[Step]) -> Iterator[Action]:
    """Where units go on in each other's places, that is said once, with the trains that follow."""
    before, after = crews(change.before), crews(steps)
    came_by = _previous_trips(change.before), _previous_trips(steps)
    swaps: dict[Key, tuple[list[str], list[str]]] = {}
    first_of: dict[Key, Key] = {}
    for key in sorted(after, key=lambda key: (key[0], change.span(after[key][0])[0] or 0)):
        was, now = set(units_of(before.get(key, []))), set(units_of(after[key]))
        if was != now:
            swaps[key] = gained, lost = sorted(now - was), sorted(was - now)
            origins = {came_by[unit in now].get((unit, key)) for unit in gained + lost}
            previous = origins.pop() if len(origins) == 1 else None
            first_of[key] = first_of[previous] if previous and swaps.get(previous) == swaps[key] else key
    following: dict[Key, list[str]] = {}
    for key, first in first_of.items():
        following.setdefault(first, []).append(change.train(after[key][0]).name)
    for key, (name, *rest) in following.items():
        gained, lost = swaps[key]
        if not gained:
            words = f"train {name} runs without {and_list(lost)}"
        elif lost:
            words = f"{do(gained, 'takes')} train {name} in place of {and_list(lost)}"
        else:
            words = f"{do(gained, 'joins' if key in before else 'takes')} train {name}"
        rest = [each for each in dict.fromkeys(rest) if each != name]
        yield change.action("swap", after[key][0], words + f"; likewise {and_list(rest)}" * bool(rest), gained, lost)


def _previous_trips(steps: Sequence[Step]) -> dict[tuple[str, Key], Key]:
    turns = (pairwise(step for step in diagram if step.activity == "trip") for diagram in diagrams_of(steps))
    return {
        (one.unit_id, (one.day, other.trip_id or "")): (one.day, one.trip_id or "")
        for pairs in turns
        for one, other in pairs
    }


def _cut(change: Change, was: list[Step], now: list[Step]) -> Iterator[Action]:
    step, name = now[0], change.train(now[0]).name
    if was and was[0].origin != step.origin:
        words = f"train {name} starts here, and not at {change.place(was[0].origin)}"
        yield change.action("cut", step, words, units_of(now))
    if was and was[0].destination != step.destination:
        words = f"train {name} ends here, and not at {change.place(was[0].destination)}"
        yield change.action("cut", step, words, units_of(now), at_s=change.span(step)[1], location=step.destination)


def _held(change: Change, was: list[Step], now: list[Step]) -> Iterator[Action]:
    step, name = now[0], change.train(now[0]).name
    if (minutes := step.shift_minutes) == (was[0].shift_minutes if was else 0):
        return
    leaves_s = change.span(step)[0] or 0
    if minutes > 0 and step.day == 1 and change.now.at_s is not None:  # said when it would have left, or now
        words = f"hold train {name} for {minutes} min, until {clock(leaves_s)}"
        leaves_s = max(leaves_s - 60 * minutes, change.now.at_s)
    elif minutes:
        words = f"train {name} leaves {abs(minutes)} min {'later' if minutes > 0 else 'earlier'} than timetabled"
    else:
        words = f"train {name} is no longer held or moved"
    yield change.action("hold", step, words, units_of(now), at_s=leaves_s)


def _formed(change: Change, was: list[Step], now: list[Step]) -> Iterator[Action]:
    step, train = now[0], change.train(now[0])
    order = [each.unit_id for each in now]
    is_ordered = all(each.position for each in was + now)
    if is_ordered and units_of(was) == units_of(now) and order != [each.unit_id for each in was]:
        yield change.action("order", step, f"train {train.name} is formed {', '.join(order)} from the front", order)
    if sorted(each.unit_type for each in was) != sorted(each.unit_type for each in now):
        seats, first_class = (sum(change.seats[each.unit_type][kind] for each in now) for kind in (0, 1))
        if short := seats_short_words(train.demand - seats - 1e-6, train.first_class_demand - first_class - 1e-6):
            yield change.action("short", step, f"train {train.name} is {short} short", order)
