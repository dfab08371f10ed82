"""A check's faults, made easy to find: with their trains' numbers and their rows, and each cause before its effects."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.ingest.plan import PlanRows
from unitplan.tasks.ingest.tables.grid import rows_named

MOST_DESCRIBED = 3
_MENTION = re.compile("\x02(.)(.*?)\x03", re.DOTALL)  # as the macros train and station of wording.sql write it
# A fault of these rules is an edit's own doing, unless a fault before it has one of its trips.
_OF_ITS_OWN = ("connection", "stand", "through_working", "fixed_links", "coupling", "shifts", "closures")


@dataclass
class Fault:
    """A row of a file in sql/checks. The columns after `fault` say which steps it is about, and may be left out."""

    check: str
    fault: str
    day: int | None = None
    unit_ids: list[str] | None = None
    part: str | None = None  # of those units' days: start, end, empty, service, or night for an end and the next start
    at_s: int | None = None  # the last move that each had begun by then, from the first day's midnight
    line: int | None = None  # one step of the plan
    kind: str | None = None  # faults of one kind have one cause, whatever their units
    trip_ids: list[str] = field(init=False)

    def __post_init__(self) -> None:
        self.trip_ids = [name for what, name in _MENTION.findall(self.fault) if what == "t"]


class _Step(NamedTuple):
    line: int
    unit_id: str
    day: int
    leg: int
    activity: str
    trip_id: str | None
    leaves_s: int | None
    words: str | None


def faults_of(db: Database, check: str) -> list[Fault]:
    """What a file of sql/checks finds in the plan that is laid out."""
    result = run_sql(db, f"checks/{check}")
    columns = [column[0] for column in result.description]
    return [Fault(check, **dict(zip(columns, row, strict=True))) for row in result.fetchall()]


def told(db: Database, faults: list[Fault], source: PlanRows | None) -> tuple[list[str], list[int | None]]:
    """Every fault in words, each likely cause before its effects; and for each, the index of its cause."""
    names = {(what, name): words for what, name, words in run_sql(db, "checks/names").fetchall()}
    steps = [_Step(*row) for row in run_sql(db, "checks/moves").fetchall()]
    by_key: dict[tuple[str, str | None], list[_Step]] = {}
    for step in steps:
        for key in (("unit", step.unit_id), ("trip", step.trip_id), ("line", str(step.line))):
            by_key.setdefault(key, []).append(step)

    def spelled(mention: re.Match[str]) -> str:
        what, name = mention.groups()
        return str(names.get((what, name), f"trip {name}" if what == "t" else name))

    found = [(fault, _steps_of(fault, by_key)) for fault in faults]
    messages: list[str] = []
    follows: list[int | None] = []
    for group in _by_cause(found):
        follows += [None, *[len(messages)] * (len(group) - 1)]
        messages += (_MENTION.sub(spelled, fault.fault + _where(fault, at, source)) for fault, at in group)
    return messages, follows


def _steps_of(fault: Fault, by_key: dict[tuple[str, str | None], list[_Step]]) -> list[_Step]:
    if fault.line is not None:
        return by_key["line", str(fault.line)]
    if fault.unit_ids is None:
        return [step for trip in fault.trip_ids for step in by_key.get(("trip", trip), []) if step.day == fault.day]
    return [step for unit in fault.unit_ids for step in _of_a_unit(fault, by_key.get(("unit", unit), []))]


def _of_a_unit(fault: Fault, steps: list[_Step]) -> list[_Step]:
    moves = [step for step in steps if step.activity != "service"] or steps
    so_far = [step for step in moves if fault.day is None or step.day <= fault.day]
    today = [step for step in steps if fault.day in (None, step.day)]
    if fault.at_s is not None:
        return [step for step in moves if (step.leaves_s or 0) <= fault.at_s][-1:] or moves[:1]
    if fault.part == "start":
        return [step for step in moves if step.day >= (fault.day or 0)][:1]
    if fault.part in ("end", "night"):
        return (so_far[-1:] or moves[:1]) + (moves[len(so_far) :][:1] if fault.part == "night" and so_far else [])
    if fault.part == "service":
        return [step for step in today if step.activity == "service"] or so_far[-1:]
    trips = [step for step in today if step.trip_id in fault.trip_ids]
    if fault.part != "empty":
        return trips or today
    legs = {leg for step in trips for leg in (step.leg - 1, step.leg)}
    return trips + [step for step in today if step.activity == "empty" and (step.leg in legs or not trips)]


def _by_cause(found: list[tuple[Fault, list[_Step]]]) -> list[list[tuple[Fault, list[_Step]]]]:
    """A fault goes with the first cause that shares its kind, one of its trips or, for most rules, one of its units."""
    groups: list[list[tuple[Fault, list[_Step]]]] = []
    cause_of: dict[tuple[Any, ...], int] = {}
    for fault, steps in found:
        own = [("trip", fault.day, trip) for trip in fault.trip_ids] + [("kind", fault.kind)] * bool(fault.kind)
        units = [("unit", unit) for unit in fault.unit_ids or [step.unit_id for step in steps]]
        shared = own if fault.check in _OF_ITS_OWN else own + units
        place = min((cause_of[key] for key in shared if key in cause_of), default=len(groups))
        if place == len(groups):
            groups.append([])
        groups[place].append((fault, steps))
        for key in own + units * (len(groups[place]) == 1):
            cause_of.setdefault(key, place)
    return groups


def _where(fault: Fault, steps: list[_Step], source: PlanRows | None) -> str:
    """The file's rows, and what is in them if the fault names no train itself."""
    if not (source and steps):
        return ""
    moves = [] if fault.trip_ids and fault.line is None else list(dict.fromkeys(s.words for s in steps if s.words))
    about = "; ".join(moves[:MOST_DESCRIBED]) + "; ..." * (len(moves) > MOST_DESCRIBED)
    return f" [{source.label}, {rows_named(list({source.rows[step.line] for step in steps}))}{about and f': {about}'}]"
