"""The functions that `import unitplan` offers to notebooks and scripts."""

import datetime
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.runs import find_run
from unitplan.tasks.publish.questions import ask
from unitplan.tasks.publish.result import Run

if TYPE_CHECKING:
    import pandas as pd

    from unitplan.tasks.check.judge import Verdict
    from unitplan.tasks.ingest.overrides import Overrides
    from unitplan.tasks.sweep.advice import Advice


def run(
    scenario: str | Path,
    *,
    date: datetime.date | str | None = None,
    out: str | Path = "results",
    what_if: "Overrides | None" = None,
    start_from: Run | str | Path | None = None,
    dask: str | None = None,
    days: int | None = None,
    cyclic: bool | None = None,
    after: Run | str | Path | None = None,
    **search: Any,
) -> Run:
    """Plan a day or a period, as `unitplan run` does. Further keywords are search settings, such as `time_limit=30`."""
    from unitplan.flows.launch import launch
    from unitplan.flows.request import RunRequest
    from unitplan.tasks.ingest.period import PeriodOverride

    request = (str(scenario), Path(out), _day(date), search, what_if, _name(start_from), dask)
    return launch(RunRequest(*request, period=PeriodOverride(days, cyclic), after=_name(after)))


def advise(
    scenario: str | Path,
    *,
    date: datetime.date | str | None = None,
    out: str | Path = "results",
    what_if: "Overrides | None" = None,
    dask: str | None = None,
    days: int | None = None,
    cyclic: bool | None = None,
    after: Run | str | Path | None = None,
    **search: Any,
) -> "Advice":
    """What it would take to save units, as `unitplan advise` says. `time_limit` covers the whole ladder."""
    from unitplan.flows.advising import launch_advice
    from unitplan.flows.request import RunRequest
    from unitplan.tasks.ingest.period import PeriodOverride

    request = (str(scenario), Path(out), _day(date), search, what_if, None, dask)
    return launch_advice(RunRequest(*request, period=PeriodOverride(days, cyclic), after=_name(after)))


def replan(
    scenario: str | Path,
    *,
    date: datetime.date | str | None = None,
    start_from: Run | str | Path | None = None,
    at: datetime.time | str | None = None,
    incidents: str | Path | None = None,
    failed: Iterable[str] = (),
    late: Mapping[str, int] | None = None,
    cancel: Iterable[str] = (),
    lock: Iterable[datetime.date | str] = (),
    trial: bool = False,
    out: str | Path = "results",
    dask: str | None = None,
    **search: Any,
) -> Run:
    """Change the current plan as little as will do, as `unitplan replan` does. The run's `actions` say what to do."""
    from unitplan.flows.replan.launch import launch_replan
    from unitplan.flows.replan.request import ReplanRequest
    from unitplan.tasks.replan.disruption import Disruption

    disruption = Disruption(
        at=None if at is None else str(at),
        failed=_texts(failed),
        late={str(train): minutes for train, minutes in (late or {}).items()},
        cancel=_texts(cancel),
        incidents=None if incidents is None else str(incidents),
        lock=_texts(lock),
        trial=trial,
    )
    return launch_replan(
        ReplanRequest(str(scenario), Path(out), _day(date), _name(start_from), disruption, search, dask)
    )


def load_run(name: str | Path = "latest", *, out: str | Path = "results") -> Run:
    """A published run, by its folder, by its id, or the latest."""
    return Run.open(find_run(str(name), Path(out)))


def query(
    sql: str, *parameters: object, out: str | Path = "results", run: Run | str | Path | None = None
) -> "pd.DataFrame":
    """Answer a query on the analysts' views, or on one `run` alone. Each `?` in it takes the next parameter."""
    return ask(Path(out), sql, lambda db: db.execute(sql, parameters).df(), parameters, _name(run))[0]


def check(
    scenario: str | Path,
    plan: Run | str | Path,
    *,
    date: datetime.date | str | None = None,
    days: int | None = None,
    cyclic: bool | None = None,
) -> "Verdict":
    """Judge and score a plan against the scenario as it stands, as `unitplan check` does."""
    from unitplan.tasks.check.judge import judge_file
    from unitplan.tasks.check.replanned import restage_situation
    from unitplan.tasks.check.run_terms import run_terms
    from unitplan.tasks.scenario import PeriodOverride, load_scenario

    path = plan.folder if isinstance(plan, Run) else Path(plan)
    terms = run_terms(path, _day(date), PeriodOverride(days, cyclic), scenario)
    loaded = load_scenario(scenario, quick=True, **terms)
    restage_situation(loaded.db, path)
    return judge_file(loaded, path)


def publish(
    scenario: str | Path,
    plan: Run | str | Path,
    *,
    date: datetime.date | str | None = None,
    out: str | Path = "results",
    days: int | None = None,
    cyclic: bool | None = None,
    after: Run | str | Path | None = None,
) -> Run:
    """Publish a planner's plan unchanged, as `unitplan publish` does. Raises PlanFaults unless it is valid."""
    from unitplan.flows.launch import launch_publishing
    from unitplan.flows.request import RunRequest
    from unitplan.tasks.ingest.period import PeriodOverride

    request = RunRequest(str(scenario), Path(out), _day(date), period=PeriodOverride(days, cyclic), after=_name(after))
    return launch_publishing(request, plan.folder if isinstance(plan, Run) else Path(plan))


def _texts(items: object) -> tuple[str, ...]:
    """One alone need not be in a list."""
    return tuple(map(str, items if isinstance(items, Iterable) and not isinstance(items, str) else [items]))


def _name(run: Run | str | Path | None) -> str | None:
    return str(run.folder if isinstance(run, Run) else run) if run else None


def _day(date: datetime.date | str | None) -> datetime.date | None:
    if isinstance(date, datetime.datetime):  # pandas' timestamps, too
        return date.date()
    try:
        return datetime.date.fromisoformat(date) if isinstance(date, str) else date
    except ValueError:
        raise InputError(f"date must be a date such as 2026-03-02, not {date!r}.") from None
