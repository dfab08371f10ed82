"""Train unit scheduling: a timetable in, valid unit diagrams out.

The names below are the public Python API. Each is imported on first use, so that the command line starts quickly.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

from unitplan.moves import Moves

if TYPE_CHECKING:
    from unitplan.flows.api import advise, check, load_run, publish, query, replan, run
    from unitplan.tasks.check.judge import Verdict
    from unitplan.tasks.check.verdict_words import PlanFaults
    from unitplan.tasks.common.errors import InputError, NoPlanError, UnitplanError
    from unitplan.tasks.ingest.overrides import Overrides
    from unitplan.tasks.publish.result import Run

__all__ = [
    "InputError",
    "NoPlanError",
    "Overrides",
    "PlanFaults",
    "Run",
    "UnitplanError",
    "Verdict",
    "advise",
    "check",
    "load_run",
    "publish",
    "query",
    "replan",
    "run",
]

sys.meta_path.insert(0, Moves())

_HOMES = {
    **dict.fromkeys(("check", "load_run", "publish", "query", "replan", "run"), "flows.api"),
    **dict.fromkeys(("InputError", "NoPlanError", "UnitplanError"), "tasks.common.errors"),
    "advise": "flows.api",
    "Overrides": "tasks.ingest.overrides",
    "PlanFaults": "tasks.check.verdict_words",
    "Run": "tasks.publish.result",
    "Verdict": "tasks.check.judge",
}

if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'unitplan' has no attribute {name!r}")
        return getattr(import_module(f"unitplan.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
