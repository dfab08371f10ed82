"""The figures of metrics.parquet that come from the scenario, the settings and the search."""

import platform
from dataclasses import asdict, fields, is_dataclass
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from unitplan.tasks.common.runs import FORMAT_VERSION
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.scenario import Scenario
from unitplan.tasks.slim.engine.result import SearchResult

LIBRARIES = ("unitplan", "duckdb", "great-expectations", "highspy", "prefect", "pulp")


def metrics_row(scenario: Scenario, settings: SearchSettings, result: SearchResult) -> dict[str, Any]:
    """By column name."""
    [(days, cyclic, when_short)] = scenario.db.execute("select days, cyclic, when_short from rules").fetchall()
    return {field.name: getattr(result, field.name) for field in fields(result) if field.name != "steps"} | {
        "format_version": FORMAT_VERSION,
        "scenario": scenario.name,
        "scenario_folder": str(Path(scenario.folder).resolve()),
        "date": scenario.date,
        "published_at": datetime.now(UTC).replace(tzinfo=None),
        "trains": scenario.trains,
        **{name: round(getattr(result, name), 3) for name in ("seconds_to_plan", "seconds_to_fleet", "search_seconds")},
        "proved": list(result.proved),
        "iterations": len(result.iterations),
        "failed_iterations": sum(row.solver_status in ("crashed", "overran") for row in result.iterations),
        "method": settings.method,
        "seed": settings.seed,
        "settings": asdict(settings),
        "input_hash": scenario.input_hash,
        "timetable": _timetable(scenario),
        "operator_plan_is_blocks": scenario.operator_plan_is_blocks,
        "versions": _versions(),
        "days": days,
        "cyclic": cyclic,
        "when_short": when_short,
        **{name: round(getattr(result, name), 2) for name in ("crowding", "crowding_bound")},
    }


def _timetable(scenario: Scenario) -> dict[str, Any] | None:
    if not is_dataclass(scenario.timetable):
        return None
    return asdict(scenario.timetable) | {"file": (Path(scenario.folder) / scenario.timetable.file).resolve()}


@cache
def _versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in LIBRARIES}
