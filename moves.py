"""Where released modules and names have gone. Each still imports from its old place, as the very same object."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

MODULES = {
    "flows.dask": "flows.runtime.dask",
    "flows.dask_worker": "flows.runtime.dask_worker",
    "flows.environment": "flows.runtime.environment",
    "flows.interrupts": "flows.runtime.interrupts",
    "flows.server": "flows.runtime.local_server",
    "tasks.database": "tasks.common.database",
    "tasks.errors": "tasks.common.errors",
    "tasks.ingest.cells": "tasks.ingest.tables.cells",
    "tasks.ingest.csv_file": "tasks.ingest.tables.csv_file",
    "tasks.ingest.decode": "tasks.ingest.tables.decode",
    "tasks.ingest.feeds.read": "tasks.ingest.read_feed",
    "tasks.ingest.files": "tasks.ingest.tables.files",
    "tasks.ingest.grid": "tasks.ingest.tables.grid",
    "tasks.ingest.header": "tasks.ingest.tables.header",
    "tasks.ingest.layout": "tasks.ingest.tables.layout",
    "tasks.ingest.numbers": "tasks.ingest.tables.numbers",
    "tasks.ingest.parquet_file": "tasks.ingest.tables.parquet_file",
    "tasks.ingest.table": "tasks.ingest.tables.table",
    "tasks.ingest.times": "tasks.ingest.tables.times",
    "tasks.ingest.workbook": "tasks.ingest.tables.workbook",
    "tasks.model.diagrams": "tasks.roster.diagrams",
    "tasks.publish.runs": "tasks.common.runs",
    "tasks.replan.checkpoint": "tasks.publish.checkpoint",
    "tasks.slim.flight": "tasks.slim.running",
    "tasks.slim.outcome": "tasks.slim.result",
    "tasks.slim.settings": "tasks.common.settings",
    "tasks.validate.faults": "tasks.ingest.faults",
}

# By the module that it left, as that module is called now.
NAMES = {
    "flows.launch": {"ServerLost": "flows.runtime.health.ServerLost"},
    "flows.slim": {
        name: f"flows.runtime.executor.{name}" for name in ("Pool", "SubSolveFailed", "sub_solve", "sub_solve_name")
    },
    "tasks.ingest.timetable": {"read_timetable": "tasks.ingest.read_feed.read_timetable"},
    "tasks.model.network": {"load_network": "tasks.model.loading.load_network"},
    "tasks.model.plan": {"links_by_side": "tasks.model.plan.links_by_end"},
    "tasks.model.score": {"day_ends": "tasks.model.plan.day_ends"},
    "tasks.publish.report.summary": {"STOPS": "tasks.publish.wording.STOPS"},
    "tasks.publish.summary": {"STOPS": "tasks.publish.wording.STOPS"},
    "tasks.slim.guided.offers": {"opened_around": "tasks.model.subproblem.opened_around"},
    "tasks.slim.running": {"Flight": "tasks.slim.running.RunningJob", "Flights": "tasks.slim.running.RunningJobs"},
}

_PACKAGE = "unitplan."
_LEFT = {*NAMES, *(old.rpartition(".")[0] for old in MODULES)}


class _Alias(Loader):
    def exec_module(self, module: ModuleType) -> None:
        """The import system hands out whatever is in sys.modules after this."""
        sys.modules[module.__name__] = import_module(_PACKAGE + MODULES[module.__name__.removeprefix(_PACKAGE)])


class _WithOldNames(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        here = module.__name__.removeprefix(_PACKAGE)

        def old_name(name: str) -> object:
            if f"{here}.{name}" in MODULES:
                return import_module(f"{module.__name__}.{name}")
            if name not in NAMES.get(here, ()):
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
            home, _, new_name = NAMES[here][name].rpartition(".")
            return getattr(import_module(_PACKAGE + home), new_name)

        vars(module)["__getattr__"] = old_name
        super().exec_module(module)


class Moves(MetaPathFinder):
    """On sys.meta_path, this answers for the modules in the tables and for no other."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if not name.startswith(_PACKAGE):
            return None
        if name.removeprefix(_PACKAGE) in MODULES:
            return ModuleSpec(name, _Alias())
        spec = PathFinder.find_spec(name, path) if name.removeprefix(_PACKAGE) in _LEFT else None
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _WithOldNames(name, spec.loader.path)
        return spec
