"""What a search reports, as it goes and at its end."""

from dataclasses import dataclass
from typing import Literal

from unitplan.tasks.common.steps import Step

StopReason = Literal[
    "optimal", "converged", "time_limit", "iteration_limit", "interrupted", "target", "published", "failed"
]


@dataclass(frozen=True)
class Iteration:
    """One sub-solve, as a row of iterations.parquet. The scores are None where it gave no valid plan."""

    iteration: int
    heuristic: str
    size_offered: int  # arcs for the paper's method, trips for the others
    solver_status: str  # optimal, limit, infeasible, failed, skipped, crashed or overran
    seconds: float
    elapsed_seconds: float  # since the search began, at the sub-solve's end
    units: int | None
    empty_runs: int | None
    cost: float | None
    improved: bool
    best_units: int | None
    best_empty_runs: int | None
    best_cost: float | None
    units_bound: int
    best_cancelled: int | None = None  # these two only with a short fleet
    best_crowding: float | None = None
    best_price: float | None = None  # of a re-plan
    best_moved_minutes: int | None = None


@dataclass(frozen=True)
class Nearest:
    """The best plan so far, while none is valid."""

    steps: list[Step]
    lacks: str  # in a few words
    sentences: list[str]  # one for each violation


@dataclass(frozen=True)
class SearchResult:
    """The best valid plan, and what is proved about it."""

    steps: list[Step]
    units: int
    empty_runs: int
    cost: float
    units_bound: int
    empty_runs_bound: int  # holds for plans that are no worse on all that ranks before it
    proved: tuple[str, ...]  # the leading ones of the score's criteria that no plan can beat
    stop_reason: StopReason
    iterations: list[Iteration]
    seconds_to_plan: float
    seconds_to_fleet: float
    search_seconds: float
    connections_kept: int | None = None  # of the earlier plan's trip-to-trip connections whose trips both still run
    connections_changed: int | None = None
    cancelled: int = 0
    crowding: float = 0.0  # missing seats times minutes
    cancelled_bound: int = 0
    crowding_bound: float = 0.0  # holds for plans that cancel no more trips
    backlog: int = 0  # units that will fall due after the period sooner than the depots can take them
    moved_trips: int | None = None  # these three only where trips may move
    moved_minutes: int | None = None
    moved_minutes_bound: int | None = None  # holds for plans with no more units
    price: float | None = None  # of a re-plan, which has no figures for units, empty runs, cost or crowding
    price_bound: float | None = None  # holds for plans that cancel no more trips
    reassigned: int | None = None
