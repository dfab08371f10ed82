"""A plan as people and files hold it: the steps of each unit."""

from typing import NamedTuple


class Step(NamedTuple):
    """One row of a PLAN table."""

    unit_id: str
    unit_type: str
    sequence: int
    activity: str
    trip_id: str | None
    origin: str
    destination: str
