"""Gives a plan that had no search the bounds that stored runs proved for the same inputs."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile
from pathlib import Path
from typing import Any

from unitplan.tasks.common.catalogue import survey
from unitplan.tasks.common.damage import Damaged, opened
from unitplan.tasks.scenario import Scenario
from unitplan.tasks.slim.engine.result import SearchResult

RANKED = ("cancelled", "crowding", "units", "moved_minutes", "empty_runs", "cost")
FIRST_RANKED = {"cancel": 0, "shorten": 1, "stop": 2}  # by when_short
ROUNDING = 0.011  # crowding and cost are stored to two decimals


def with_known_bounds(result: SearchResult, scenario: Scenario, out: Path) -> SearchResult:
    """The result with the best of each bound, and with `proved` as far as it meets them."""
    score = {name: getattr(result, name) for name in RANKED if getattr(result, name) is not None}
    bounds: dict[str, Any] = {name: getattr(result, f"{name}_bound", 0) or 0 for name in score}
    for run in _same_inputs(scenario.input_hash, out):
        bounds |= {name: max(bounds[name], bound) for name, bound in bounds_for(score, run).items()}
    [(when_short,)] = scenario.db.execute("select when_short from rules").fetchall()
    proved = takewhile(lambda name: score[name] <= bounds[name] + ROUNDING, list(score)[FIRST_RANKED[when_short] :])
    return replace(result, proved=tuple(proved), **{f"{name}_bound": bounds[name] for name in list(score)[:-1]})


def bounds_for(score: Mapping[str, float], run: Mapping[str, Any]) -> dict[str, float]:
    """Those of a run's metrics that hold for a plan with this score.

    A bound holds only for plans that are no worse than its run in all that ranks before it.
    """
    bounds: dict[str, float] = {}
    if run.get("price") is not None:  # a re-plan's bounds hold only in its situation
        return bounds
    for name in (name for name in RANKED if name in score):
        reached = run.get(name) or 0  # format 1 has no short fleet
        bound = reached if name in run["proved"] else run.get(f"{name}_bound") or 0
        if bound > score[name] + ROUNDING:  # a valid plan beats it, so that run's proofs are not to be trusted
            return {}
        bounds[name] = min(bound, score[name])
        if score[name] > reached + ROUNDING:
            break
    return bounds


def _same_inputs(input_hash: str, out: Path) -> Iterator[dict[str, Any]]:
    for name, run in survey(out, patrol=True).runs.items():
        if run.input_hash == input_hash:
            with suppress(Damaged), opened(out / "runs" / name, "metrics") as file:
                yield from file.read(use_threads=False).to_pylist()
