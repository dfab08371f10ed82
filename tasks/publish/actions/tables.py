"""What a run stores of its changes."""

from collections.abc import Sequence
from typing import Any

from unitplan.tasks.common.database import Database
from unitplan.tasks.common.steps import Step
from unitplan.tasks.publish.actions.action import Change
from unitplan.tasks.publish.actions.listing import what_to_do, with_times
from unitplan.tasks.publish.parquet import arrow_table
from unitplan.tasks.replan.earlier import EarlierPlan


def change_tables(db: Database, earlier: EarlierPlan | None, steps: Sequence[Step]) -> dict[str, Any]:
    """By name, for a plan that is laid out. None where it kept close to no other."""
    if earlier is None:
        return {}
    actions = what_to_do(Change(db, earlier), with_times(db, steps, is_laid_out=True))
    return {"actions": arrow_table("actions", [each._asdict() | {"turn": n} for n, each in enumerate(actions, 1)])}
