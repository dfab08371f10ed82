"""Makes a planner's plan ready to publish, before Prefect starts: one that is given, or one that a night keeps."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from logging.handlers import BufferingHandler
from pathlib import Path

from unitplan.flows.chaining import handover_for, ingest_request
from unitplan.flows.request import RunRequest
from unitplan.tasks.check.exported_run import exported_run, read_export
from unitplan.tasks.check.judge import judge_file, read_for
from unitplan.tasks.check.replanned import restage_situation
from unitplan.tasks.check.run_terms import run_terms, say_what_differs
from unitplan.tasks.check.verdict_words import PlanFaults
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.runs import is_run
from unitplan.tasks.common.steps import Step
from unitplan.tasks.ingest.outline import outline_of
from unitplan.tasks.ingest.period import PeriodOverride
from unitplan.tasks.publish.planners_plan import PlannersPlan, kept_whole
from unitplan.tasks.publish.result import Run
from unitplan.tasks.publish.stopwatch import Stopwatch
from unitplan.tasks.replan.earlier import earlier_plan
from unitplan.tasks.replan.handover import Handover
from unitplan.tasks.replan.planners import may_mean_planners
from unitplan.tasks.scenario import Scenario
from unitplan.tasks.validate.run import validate

log = logging.getLogger(__name__)


class Publication:
    """What the publishing flow is given. Not a dataclass, since Prefect would walk through it."""

    def __init__(
        self, request: RunRequest, scenario: Scenario, plan: PlannersPlan, watch: Stopwatch, after_run_id: str | None
    ) -> None:
        self.request, self.scenario, self.plan = request, scenario, plan
        self.watch, self.after_run_id = watch, after_run_id


def given_plan(request: RunRequest, path: Path) -> Publication:
    """On the terms that `check` judges it by. Raises PlanFaults unless it is valid."""
    terms = run_terms(path, request.date, request.period, request.scenario)
    request = replace(request, date=terms["date"], period=terms.get("period"))
    if "position" in terms and not request.after:
        source = exported_run(path) or path.expanduser()
        handover: Handover | None = Handover(source)
        after_run_id = Run.open(source).metrics["after_run_id"]
    else:
        handover = handover_for(request)
        after_run_id = handover.run_id if handover else None
    scenario, watch = _loaded(request, handover)
    restage_situation(scenario.db, path)
    rows = read_for(scenario, path, strict=True)
    verdict = judge_file(scenario, path, rows)
    if not verdict.valid:
        raise PlanFaults(verdict)
    return Publication(
        request, scenario, PlannersPlan([Step(**row) for row in rows.steps], verdict), watch, after_run_id
    )


def kept_plan(request: RunRequest) -> Publication | None:
    """The planner's run that the request would keep close to, if it holds as it is. A what-if is always searched."""
    if request.what_if or not (request.start_from or request.after):
        return None
    outline, handover = outline_of(request.scenario, request.date, request.period), handover_for(request)
    name = request.start_from
    if handover and handover.plan and name in (None, "similar") and not request.is_afresh:
        name = str(handover.plan)
    if not (outline and name and may_mean_planners(name, outline.name, request.out, outline.date)):
        return None
    with _log_held() as held:  # if it does not hold, the planning flow says all this itself
        try:
            scenario, watch = _loaded(request, handover)
            earlier = earlier_plan(scenario.db, scenario.name, name, request.out)
        except InputError:  # the planning flow records the faults
            return None
        if not (earlier and (plan := kept_whole(scenario.db, earlier))):
            return None
    for record in held:
        logging.getLogger(record.name).handle(record)
    log.info("That is the planner's plan, and it holds, so it is kept whole with no search.")
    return Publication(request, scenario, plan, watch, handover.run_id if handover else None)


def on_the_exports_terms(request: RunRequest) -> RunRequest:
    """For `--from` an export: its date unless one is given, and on that date its days and its fleet's start too."""
    export = read_export(Path(request.start_from)) if request.start_from else None
    if export is None:
        return request
    say_what_differs(export, request.scenario, request.date)
    if request.date not in (None, export.date):
        return request
    period, after = request.period or PeriodOverride(), request.after
    days, cyclic = period.days or export.days, period.cyclic
    if export.folder and is_run(export.folder):
        run = Run.open(export.folder).metrics
        cyclic = run["cyclic"] if cyclic is None else cyclic
        after = after or (str(export.folder) if run["after_run_id"] and not run["what_if"] else None)
    return replace(request, date=export.date, period=PeriodOverride(days, cyclic), after=after)


def _loaded(request: RunRequest, handover: Handover | None) -> tuple[Scenario, Stopwatch]:
    watch = Stopwatch(request.began)
    with watch("ingest"):
        staged = ingest_request(request, handover)
    with watch("validate"):
        scenario = validate(staged, quick=True)
    return scenario, watch


@contextmanager
def _log_held() -> Iterator[list[logging.LogRecord]]:
    logger, holder = logging.getLogger("unitplan"), BufferingHandler(10_000)
    before = logger.handlers, logger.propagate
    logger.handlers, logger.propagate = [holder], False
    try:
        yield holder.buffer
    finally:
        logger.handlers, logger.propagate = before
