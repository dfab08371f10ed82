"""What to do about units between their trains: failures, empty runs, services and bookings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from unitplan.tasks.common.steps import DAY_S, Step
from unitplan.tasks.publish.actions.action import Action, Change, clock, do
from unitplan.tasks.publish.report.changes import day_words
from unitplan.tasks.publish.wording import and_list
from unitplan.tasks.replan.changes import diagrams_of
from unitplan.tasks.replan.departures import by_unit
from unitplan.tasks.replan.difference import crews, units_of


def failures(change: Change) -> Iterator[Action]:
    """Of the units that had work to come."""
    for unit, own in by_unit(change.before).items():
        if unit in change.now.failed and own[len(past := change.past[unit]) :]:
            last, at_s = past[-1] if past else None, change.now.at_s
            after = f" after train {change.train(last).name}" if last and last.trip_id else ""
            if last and (arrives_s := change.span(last)[1]) is not None:
                at_s = max(at_s or 0, arrives_s + (last.day - 1) * DAY_S)
            location = (change.times.work(last) or last).destination if last else own[0].origin
            words = f"{unit} has failed; take it out of service{after}"
            step = own[0]._replace(day=1, trip_id=None)
            yield change.action("failed", step, words, [unit], at_s=at_s or 0, location=location)


def empty_runs(change: Change, steps: Sequence[Step]) -> Iterator[Action]:
    """A run is the same if it has the same units and time, or lies between the same trips."""
    same = {_exactly(step) for step in change.before} & {_exactly(step) for step in steps}
    before, after = _runs(change.before, same), _runs(steps, same)
    for key in {**before, **after}:
        was, now = before.get(key, []), after.get(key, [])
        gained, lost = (sorted(set(units_of(one)) - set(units_of(other))) for one, other in ((now, was), (was, now)))
        step = (now or was)[0]
        to = f"empty to {change.place(step.destination)}"
        if gained:
            words = f"{do(gained, 'runs')} {to}" + f" in place of {and_list(lost)}" * bool(lost)
            yield change.action("empty_run", step, words, gained, lost)
        elif lost:
            yield change.action("empty_run", was[0], f"{do(lost, 'does', 'do')} not run {to}", instead_of=lost)
        kept, was_s = sorted(set(units_of(now)) - set(gained)), was[0].departure_s if was else None
        if kept and was_s is not None and clock(was_s) != clock(step.departure_s or 0):
            yield change.action("empty_run", step, f"{do(kept, 'runs')} {to} now, and not at {clock(was_s)}", kept)


def _exactly(step: Step) -> tuple[object, ...]:
    return step.unit_id, step.day, step.activity, step.origin, step.destination, step.departure_s


def _runs(steps: Sequence[Step], same: set[tuple[object, ...]]) -> dict[tuple[object, ...], list[Step]]:
    runs: dict[tuple[object, ...], list[Step]] = defaultdict(list)
    for diagram in diagrams_of(steps):
        for index, step in enumerate(diagram):
            if step.activity == "empty" and _exactly(step) not in same:
                sides = (reversed(diagram[:index]), diagram[index:])
                between = (next((each.trip_id for each in side if each.trip_id), None) for side in sides)
                runs[step.day, step.origin, step.destination, *between].append(step)
    return dict(runs)


def services(change: Change, steps: Sequence[Step]) -> Iterator[Action]:
    """Each is said when the unit ends its day. One that is dropped and one that is added make a move."""
    before, after = (
        {(step.unit_id, step.service, step.day, step.origin): step for step in plan if step.activity == "service"}
        for plan in (change.before, steps)
    )
    ends = {(day[0].unit_id, day[0].day): day[-1] for day in diagrams_of(s for s in steps if s.activity != "service")}
    dropped = sorted((step for key, step in before.items() if key not in after), key=lambda step: step.day)

    def action(step: Step, words: str, *, is_done: bool) -> Action:
        at_s = change.span(last)[1] if (last := ends.get((step.unit_id, step.day))) else None
        units = ([step.unit_id], []) if is_done else ([], [step.unit_id])
        return change.action("service", step, f"{step.unit_id} {words}", *units, at_s=at_s)

    for step in sorted((step for key, step in after.items() if key not in before), key=lambda step: step.day):
        words = f"has its {step.service} tonight"
        if was := next(
            (each for each in dropped if (each.unit_id, each.service) == (step.unit_id, step.service)), None
        ):
            dropped.remove(was)
            other = f"at {change.place(was.origin)}" if was.day == step.day else f"on {day_words(was.day, change.date)}"
            words += f", and not {other}"
        yield action(step, words, is_done=True)
    yield from (action(step, f"does not have its {step.service} tonight", is_done=False) for step in dropped)


def bookings(change: Change, steps: Sequence[Step]) -> Iterator[Action]:
    before, after = (
        {key[1]: crew[0] for key, crew in crews(plan, "booking").items()} for plan in (change.before, steps)
    )
    for name in {**before, **after}:
        was, now = before.get(name), after.get(name)
        if now and not (was and was.unit_id == now.unit_id):
            words = f"{now.unit_id} keeps the booking {name}" + (f" in place of {was.unit_id}" if was else "")
            yield change.action("booking", now, words, [now.unit_id], [was.unit_id] if was else [])
        elif was and not now:
            yield change.action("booking", was, f"{was.unit_id} does not keep the booking {name}", [], [was.unit_id])
