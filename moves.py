"""Where released modules and names have gone. Each still imports from its old place, as the very same object."""

import sys
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from operator import attrgetter
from types import ModuleType

MODULES = {
    "flows.dask": "flows.runtime.dask",
    "flows.dask_worker": "flows.runtime.dask_worker",
    "flows.environment": "flows.runtime.environment",
    "flows.interrupts": "flows.runtime.interrupts",
    "flows.server": "flows.runtime.local_server",
    "tasks.common.wider": "tasks.common.extensible",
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
    "tasks.ingest.tables.doubts": "tasks.ingest.tables.suspect_values",
    "tasks.ingest.times": "tasks.ingest.tables.times",
    "tasks.ingest.workbook": "tasks.ingest.tables.workbook",
    "tasks.model.arcs": "tasks.model.instance.arcs",
    "tasks.model.blocks": "tasks.model.instance.blocks",
    "tasks.model.builder": "tasks.model.mip.builder",
    "tasks.model.clock": "tasks.model.instance.clock",
    "tasks.model.criteria": "tasks.model.solution.criteria",
    "tasks.model.decode": "tasks.model.block_model.decode",
    "tasks.model.diagrams": "tasks.roster.diagrams",
    "tasks.model.dive": "tasks.model.block_model.diving",
    "tasks.model.due": "tasks.model.instance.due",
    "tasks.model.flow": "tasks.model.block_model.flow",
    "tasks.model.grain": "tasks.model.mip.aggregation",
    "tasks.model.itinerary": "tasks.model.instance.itinerary",
    "tasks.model.keeping_up": "tasks.model.rules.services.precheck",
    "tasks.model.kinds": "tasks.model.instance.day_types",
    "tasks.model.layout": "tasks.model.instance.layout",
    "tasks.model.leading_types": "tasks.model.block_model.leading_types",
    "tasks.model.linear": "tasks.model.mip.linear",
    "tasks.model.lines": "tasks.model.block_model.timeline",
    "tasks.model.link": "tasks.model.instance.link",
    "tasks.model.loading": "tasks.model.instance.loading",
    "tasks.model.names": "tasks.model.block_model.names",
    "tasks.model.network": "tasks.model.instance.network",
    "tasks.model.night_lines": "tasks.model.mip.night_lines",
    "tasks.model.nights": "tasks.model.block_model.nights",
    "tasks.model.one_type": "tasks.model.block_model.one_type",
    "tasks.model.period": "tasks.model.instance.period",
    "tasks.model.plan": "tasks.model.solution.plan",
    "tasks.model.program": "tasks.model.block_model.program",
    "tasks.model.score": "tasks.model.evaluation",
    "tasks.model.settling": "tasks.model.block_model.diving",
    "tasks.model.sharing_out": "tasks.model.block_model.branching",
    "tasks.model.short_lists": "tasks.model.block_model.short_lists",
    "tasks.model.solver": "tasks.model.mip.solver",
    "tasks.model.stock": "tasks.model.solution.stock",
    "tasks.model.subproblem": "tasks.model.mip.subproblem",
    "tasks.model.timed_moves": "tasks.model.block_model.timed_moves",
    "tasks.model.timelines": "tasks.model.block_model.timelines",
    "tasks.publish.runs": "tasks.common.runs",
    "tasks.replan.checkpoint": "tasks.publish.checkpoint",
    "tasks.roster.habits": "tasks.roster.reference",
    "tasks.roster.paths": "tasks.roster.tracing",
    "tasks.roster.turns": "tasks.roster.unit_days",
    "tasks.slim.advising": "tasks.slim.jobs.lp_guide",
    "tasks.slim.bounds": "tasks.slim.engine.bounds",
    "tasks.slim.explain": "tasks.slim.engine.explain",
    "tasks.slim.fifo": "tasks.slim.jobs.fifo",
    "tasks.slim.flight": "tasks.slim.engine.running",
    "tasks.slim.guide": "tasks.slim.engine.guide",
    "tasks.slim.guided.merge": "tasks.slim.operators.merge",
    "tasks.slim.guided.neighbourhoods": "tasks.slim.operators.neighbourhoods",
    "tasks.slim.guided.offers": "tasks.slim.operators.offers",
    "tasks.slim.guided.patience": "tasks.slim.engine.patience",
    "tasks.slim.hooks": "tasks.slim.engine.hooks",
    "tasks.slim.job": "tasks.slim.engine.job",
    "tasks.slim.journal": "tasks.slim.engine.journal",
    "tasks.slim.loop": "tasks.slim.engine.loop",
    "tasks.slim.outcome": "tasks.slim.engine.result",
    "tasks.slim.proof": "tasks.slim.jobs.proof",
    "tasks.slim.ranked": "tasks.slim.engine.pool",
    "tasks.slim.relaxation": "tasks.slim.jobs.relaxation",
    "tasks.slim.result": "tasks.slim.engine.result",
    "tasks.slim.running": "tasks.slim.engine.running",
    "tasks.slim.settings": "tasks.common.settings",
    "tasks.slim.sketch": "tasks.slim.jobs.construction",
    "tasks.slim.state": "tasks.slim.engine.state",
    "tasks.slim.stop": "tasks.slim.engine.stop",
    "tasks.slim.subsolve": "tasks.slim.jobs.subsolve",
    "tasks.slim.worker": "tasks.slim.engine.worker",
    "tasks.slim.workers": "tasks.slim.engine.workers",
    "tasks.validate.faults": "tasks.ingest.faults",
}

# By the module that it left, as that module is called now.
NAMES = {
    "flows.launch": {"ServerLost": "flows.runtime.health.ServerLost"},
    "flows.slim": {
        name: f"flows.runtime.executor.{name}" for name in ("Pool", "SubSolveFailed", "sub_solve", "sub_solve_name")
    },
    "tasks.ingest.tables.suspect_values": {
        "doubts": "tasks.ingest.tables.suspect_values.suspect_values",
        "doubt_of_duration": "tasks.ingest.tables.suspect_values.suspect_duration",
    },
    "tasks.ingest.timetable": {"read_timetable": "tasks.ingest.read_feed.read_timetable"},
    "tasks.model.block_model.timelines": {"Line": "tasks.model.block_model.timeline.Timeline"},
    "tasks.model.evaluation": {
        "Shortfall": "tasks.model.rules.rule.Violation",
        "day_ends": "tasks.model.solution.plan.day_ends",
        "shortfalls": "tasks.model.evaluation.violations",
    },
    "tasks.model.instance.blocks": {"cuts": "tasks.model.instance.blocks.splits"},
    "tasks.model.instance.network": {"load_network": "tasks.model.instance.loading.load_network"},
    "tasks.model.mip.solver": {"is_whole": "tasks.model.mip.solver.is_integer"},
    "tasks.model.solution.plan": {"links_by_side": "tasks.model.solution.plan.links_by_end"},
    "tasks.publish.report.summary": {"STOPS": "tasks.publish.wording.STOPS"},
    "tasks.publish.summary": {"STOPS": "tasks.publish.wording.STOPS"},
    "tasks.slim.engine.running": {
        "Flight": "tasks.slim.engine.running.RunningJob",
        "Flights": "tasks.slim.engine.running.RunningJobs",
    },
    "tasks.slim.guided.rounds": {"Size": "tasks.slim.operators.operator.Size"},
    "tasks.slim.operators.offers": {"opened_around": "tasks.model.mip.subproblem.opened_around"},
}

# The released names of fields, arguments and methods, by the class that has them.
_GRAIN = {"grain": "aggregation"}
MEMBERS = {
    "tasks.model.block_model.program.Offer": {"cuts": "splits"},
    "tasks.model.instance.network.Network": {"kind_of_trip": "day_type_of_trip", "most_cutting_s": "most_splitting_s"},
    "tasks.model.instance.network.Place": {"may_cut": "may_split", "cut_s": "split_s"},
    "tasks.model.mip.solver.Solver": {"solve_whole": "solve_integer"},
    "tasks.model.mip.subproblem.Subproblem": _GRAIN | {"has_few_cuts": "has_few_splits"},
    "tasks.model.solution.criteria.Score": {"shortfall": "violation"},
    "tasks.slim.engine.guide.Advice": {"regret": "reduced_cost"},
    "tasks.slim.engine.guide.Guide": {"whole_units": "rounded_units"},
    "tasks.slim.engine.state.State": _GRAIN,
    "tasks.slim.jobs.proof.Proof": _GRAIN,
    "tasks.slim.jobs.relaxation.Relaxation": _GRAIN
    | {"has_few_cuts": "has_few_splits", "may_fall_short": "may_violate"},
    "tasks.slim.jobs.subsolve.SubSolve": {"may_fall_short": "may_violate"},
}

_PACKAGE = "unitplan."
_LEFT = {*NAMES, *(old.rpartition(".")[0] for old in (*MODULES, *MEMBERS))}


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
        for path, members in MEMBERS.items():
            if path.rpartition(".")[0] == here:
                _add_old_members(getattr(module, path.rpartition(".")[2]), members)


def _add_old_members(cls: type, members: Mapping[str, str]) -> None:
    def renaming(function: Callable[..., object]) -> Callable[..., object]:
        @wraps(function)
        def call(*values: object, **named: object) -> object:
            return function(*values, **{members.get(name, name): value for name, value in named.items()})

        return call

    def alias(new: str) -> property:
        return property(attrgetter(new), lambda self, value: setattr(self, new, value))

    for old, new in members.items():
        setattr(cls, old, alias(new))
    for name in ("__new__", "_replace") if issubclass(cls, tuple) else ("__init__",):
        setattr(cls, name, renaming(getattr(cls, name)))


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
