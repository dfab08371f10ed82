"""Which plan a re-plan changes, from which of its days, and where that has the fleet. It needs no Prefect."""

import datetime
from dataclasses import replace
from itertools import count
from pathlib import Path

from unitplan.flows.replan.request import ReplanRequest
from unitplan.flows.request import RunRequest
from unitplan.tasks.check.exported_run import read_export
from unitplan.tasks.check.judge import judge, read_for
from unitplan.tasks.check.run_terms import run_terms, say_what_differs
from unitplan.tasks.check.structure import lay_out
from unitplan.tasks.common.catalogue import survey
from unitplan.tasks.common.catalogue_entry import AMENDED
from unitplan.tasks.common.current import current_plans, plans_of
from unitplan.tasks.common.database import sql_text
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.runs import is_run
from unitplan.tasks.common.steps import Step
from unitplan.tasks.ingest.config import read_config
from unitplan.tasks.ingest.names import clock
from unitplan.tasks.ingest.outline import Outline, outline_of
from unitplan.tasks.ingest.overrides import Overrides
from unitplan.tasks.ingest.period import PeriodOverride
from unitplan.tasks.ingest.plan import read_steps
from unitplan.tasks.ingest.position import FleetPosition
from unitplan.tasks.replan.choice import latest_run
from unitplan.tasks.replan.earlier import plan_named, require_plan
from unitplan.tasks.replan.fleet_position import position_in
from unitplan.tasks.replan.handover import Handover, has_fleet
from unitplan.tasks.replan.in_force import InForce, in_force
from unitplan.tasks.replan.realtime_file import day_zero, operating_day, read_updates, taken_at
from unitplan.tasks.replan.spans import Span, paired_days, span_of
from unitplan.tasks.scenario import load_scenario

ANY_TRAIN_MAY_BE_SHORT = Overrides(when_short="cancel")


class Basis:
    """What the flow is given. Not a dataclass, since Prefect would walk through it."""

    def __init__(self, request: ReplanRequest) -> None:
        """Raises InputError for all that can be refused before the scenario's tables are read."""
        if (outline := outline_of(request.scenario)) is None:
            load_scenario(request.scenario, quick=True)  # which reports the faults of its settings
        assert outline
        self.file = Path(request.disruption.incidents).expanduser() if request.disruption.incidents else None
        self.updates = read_updates(self.file) if self.file else None
        date, self.at_s = self._time(request, outline)
        self.plan, self.span, self.run, its_date = _plan(request, outline, date)
        date = date or its_date or outline.date
        day = self.span.day_of(date) if date and self.span.date else 1
        self.steps: list[Step] | None = None  # a table's, where they had to be read for its own days
        self.handover = self._handover(request, day - 1) if day else Handover()
        self.earlier = in_force(self.run, day - 1) if day else InForce()
        pairs = paired_days(self.span, Span(date, self.span.days - (day or 1) + 1))
        self.days = next(days for days in count() if days + 1 not in pairs)
        self.request, self.prefect_seconds = replace(request, date=date), 0.0
        if self.at_s is None:
            self.at_s = self.earlier.at_s
        elif self.at_s < (self.earlier.at_s or 0):
            raise InputError(
                f"The plan {self.plan.name} was re-planned at {clock(self.earlier.at_s or 0)}, which is after "
                f"{clock(self.at_s)}. Give a later --at or, to take that re-plan back, give --from the plan before it."
            )

    @property
    def as_a_run(self) -> RunRequest:
        """The terms on which the scenario is read."""
        asked, period = self.request, PeriodOverride(self.days, cyclic=False)
        return RunRequest(asked.scenario, asked.out, asked.date, what_if=ANY_TRAIN_MAY_BE_SHORT, period=period)

    @property
    def facts(self) -> dict[str, object]:
        """For the run's metrics. A re-plan of a planner's plan must outrank that plan on its later days too."""
        entry = survey(self.request.out).runs.get(self.run.name) if self.run else None
        method = {"method": AMENDED} if entry and entry.is_planners else {}
        what_if = {"trial": True} if self.request.disruption.trial else None
        return {"what_if": what_if, "after_run_id": self.handover.run_id, **method}

    def _time(self, request: ReplanRequest, outline: Outline) -> tuple[datetime.date | None, int | None]:
        """As given, or else that of the trip updates."""
        date, at_s = request.date, request.disruption.at_s
        if self.updates is None or not (stamp := taken_at(self.updates)):
            return date, at_s
        from unitplan.tasks.replan.published_calls import zone_or_local  # which loads the feeds' readers

        zone = zone_or_local(read_config(outline.folder).timetable, outline.folder)
        date = date or operating_day(self.updates, zone)
        assert date and self.file
        if at_s is None and not 0 <= (at_s := stamp - day_zero(date, zone)) < 36 * 3600:
            taken = f"{datetime.datetime.fromtimestamp(stamp, zone):%Y-%m-%d at %H:%M}"
            raise InputError(f"{self.file.name} was taken on {taken}, not on {date}. Leave out --date, or give --at.")
        return date, at_s

    def _handover(self, request: ReplanRequest, night: int) -> Handover:
        """An actual fleet, a later day and a rotation each start from where the plan has the units."""
        if night and self.plan != self.run:
            handover = Handover(self.plan, night)
            self.steps, handover.position = _read_table(request.scenario, self.plan, self.span, night)
            return handover
        if self.run and (night or self.span.cyclic or has_fleet(self.run)):
            return Handover(self.run, night)
        return Handover()


def _plan(
    request: ReplanRequest, outline: Outline, date: datetime.date | None
) -> tuple[Path, Span, Path | None, datetime.date | None]:
    """Its file or folder, its days, the run that it is or came from, and the date to take if none is given."""
    if request.start_from in (None, "similar"):
        run, date = _current(request, outline, date)
        return run, (span := span_of(run)), run, span.date and date
    if request.start_from == "latest":
        require_plan("latest", request.out)
        path = request.out / "runs" / str(latest_run(outline.name, survey(request.out)))
    else:
        path = plan_named(str(request.start_from), request.out)
    if is_run(folder := (path.parent if path.name == "diagrams.parquet" else path).resolve()):
        span = span_of(folder)
        return (
            folder,
            span,
            folder,
            request.today if request.disruption.at and span.day_of(request.today) else span.date,
        )
    if not (days := max((step.get("day", 1) for step in read_steps(path)), default=0)):
        raise InputError(f"--from {path}: the plan has no steps.")
    if export := read_export(path):
        say_what_differs(export, request.scenario, date if days == 1 else export.date)
        span = span_of(export.folder) if export.folder else Span(export.date, export.days or days)
        return path, span, export.folder, span.date
    return path, Span(outline.date if days > 1 else None, days), None, None


def _current(request: ReplanRequest, outline: Outline, date: datetime.date | None) -> tuple[Path, datetime.date]:
    """With no date given: today's if the day is under way, or else that of the scenario's date, or else the last."""
    catalogue = survey(request.out, patrol=True)
    current = {day: name for (_, day), name in current_plans(catalogue, outline.name).items()}
    last = max(current, key=lambda day: (catalogue.runs[current[day]].published_at, -day.toordinal()), default=None)
    likely = [request.today] * bool(request.disruption.at) + [outline.date or request.today, last]
    for day in [date] if date else filter(None, likely):
        for name in plans_of(catalogue, outline.name, day):
            if catalogue.verify([name]):
                return (catalogue.out / "runs" / name).resolve(), day
    catalogue.warn()
    raise InputError(
        f"{request.out} holds no plan of {outline.name}{f' for {date}' if date else ''} to change. Plan it with "
        "`unitplan run`, or give --from a plan's file."
    )


def _read_table(scenario: str, plan: Path, span: Span, night: int) -> tuple[list[Step], FleetPosition]:
    """Its steps, and where they have the fleet on that night."""
    terms = run_terms(plan, span.date, PeriodOverride(span.days))
    loaded = load_scenario(scenario, overrides=ANY_TRAIN_MAY_BE_SHORT, quick=True, **terms)
    with loaded.db as db:
        steps = read_for(loaded, plan).steps
        if (verdict := judge(db, [step for step in steps if step.get("day", 1) <= night])).cost is None:
            raise InputError(
                f"{plan.name} does not say where the fleet is on that date. {verdict.faults[0]} Re-plan from its first "
                "day, with --lock for the days to keep."
            )
        lay_out(db, steps)
        for name in ("diagrams", "nights", "services_done", "service_clocks"):
            db.execute(f"create temp view {name} as {sql_text(f'plan/{name}')}")
        return [Step(**step) for step in steps], position_in(db, night, plan.name)
