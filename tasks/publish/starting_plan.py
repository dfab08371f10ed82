"""The `--from` plan, held against today by the check: what is wrong with it, and what of it cannot be used."""

import logging
from collections.abc import Collection
from pathlib import Path

from unitplan.tasks.check.judge import judge
from unitplan.tasks.common.catalogue import survey
from unitplan.tasks.common.database import Database
from unitplan.tasks.common.steps import Step
from unitplan.tasks.ingest.suggest import nearest
from unitplan.tasks.publish.wording import MOST_NAMED, counted
from unitplan.tasks.replan.changes import empty_run_changes
from unitplan.tasks.replan.earlier import GONE, EarlierPlan, earlier_plan
from unitplan.tasks.scenario import Scenario

log = logging.getLogger(__name__)

FAULTS_NAMED = 3


def starting_plan(scenario: Scenario, name: str, out: Path, *, judged: bool = True) -> EarlierPlan | None:
    """The plan that `--from` names. Its warnings are logged at once, since the run may end with nothing published.

    A plan that is not `judged` is one that nobody expects to be valid as it stands, such as last night's.
    """
    earlier = earlier_plan(scenario.db, scenario.name, name, out)
    if earlier is None:  # perhaps because every earlier run is damaged
        warnings = survey(out, only=()).warnings
        scenario.warnings.extend(warnings)
    else:
        earlier.warnings += _misfits(scenario.db, earlier) if judged or earlier.is_planners else []
        warnings = earlier.warnings
    for warning in warnings:
        log.warning("Warning: %s", warning)
    return earlier


def changes_to(db: Database, earlier: EarlierPlan, steps: list[Step]) -> list[str]:
    """What a search changed of the earlier empty runs: a warning where a person made that plan, and else logged."""
    if not (changes := empty_run_changes(db, earlier.steps, steps)):
        return []
    said = f"Of the empty runs of {earlier.source}: {changes}."
    if earlier.folder and not earlier.is_planners:
        log.info("%s", said)
        return []
    return [said if earlier.folder else f"{said} `unitplan publish` takes a valid plan unchanged."]


def _misfits(db: Database, earlier: EarlierPlan) -> list[str]:
    """A plan that names what today lacks gets no further with the check than that, so only one of the two is said."""
    whose = "planner's" if earlier.is_planners else "earlier"
    lead = f"The {whose} plan {earlier.source} is not valid for today"
    if unused := _unused(db, earlier.steps):
        return [f"{lead}, and these parts of it are not used: {'; '.join(unused)}."]
    if earlier.is_planners and earlier.is_partial:
        return [f"The planner's plan {earlier.source} has only some of these days, so it is kept close to, not whole."]
    if earlier.is_unfinished or earlier.is_partial:
        return []
    faults = judge(db, [step._asdict() for step in earlier.steps]).faults
    if not faults:
        return []
    more = f" `unitplan check` lists all {len(faults):,} faults." if len(faults) > FAULTS_NAMED else ""
    return [f"{lead}, so only what keeps the rules can be kept. {' '.join(faults[:FAULTS_NAMED])}{more}"]


def _unused(db: Database, steps: list[Step]) -> list[str]:
    def known(column: str, table: str) -> set[str]:
        return {name for (name,) in db.execute(f"select {column} from {table}").fetchall()}

    planned = {step.trip_id for step in steps if step.activity == "trip" and step.trip_id}
    gone = {trip.removeprefix(GONE) for trip in planned if trip.startswith(GONE)}
    types, places = known("unit_type", "unit_types"), known("location", "locations")
    empty_ends = {place for step in steps if step.activity == "empty" for place in (step.origin, step.destination)}
    kinds = (
        ("trip", "not in today's timetable", gone, known("trip_id", "trips") - planned),
        ("unit type", "not in unit_types", {step.unit_type for step in steps} - types, types),
        ("location", "not in locations", set(filter(None, empty_ends)) - places, places),
    )
    return [f"{counted(len(names), noun)} {why} ({_listed(names, near)})" for noun, why, names, near in kinds if names]


def _listed(names: Collection[str], known: Collection[str]) -> str:
    first = sorted(names)[:MOST_NAMED]
    guesses = {name: nearest(name, sorted(known)) for name in first}
    words = [name if guess in (None, name) else f"{name}, perhaps {guess}" for name, guess in guesses.items()]
    return "; ".join(words + ([f"and {len(names) - len(first):,} more"] if len(names) > len(first) else []))
