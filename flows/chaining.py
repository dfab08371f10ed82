"""Joins a run to the one before it: which run that is, and the scenario with its fleet where that run leaves it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import replace

from unitplan.flows.request import RunRequest
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.outline import outline_of
from unitplan.tasks.ingest.period import PeriodOverride
from unitplan.tasks.ingest.position import FleetPosition
from unitplan.tasks.ingest.stage import Staged, ingest
from unitplan.tasks.replan.fleet_position import position_after, unknown_places
from unitplan.tasks.replan.handover import Handover, current_plan, handover_from
from unitplan.tasks.scenario import refuse_too_large

log = logging.getLogger(__name__)

AUTO = "auto"
DAYS_AHEAD = 3  # so that tomorrow does not strand the day after, and two nights in a row may fail

Reading = tuple[Staged, FleetPosition | None]
_read_ahead: ContextVar[dict[str, Reading]] = ContextVar("read_ahead")  # by the terms on which it was read


def as_a_night(request: RunRequest) -> RunRequest:
    """A served run follows the last wherever there is a fleet table, and then plans more than one day."""
    outline = outline_of(request.scenario, request.date, request.period)
    if request.after == AUTO:
        request = replace(request, after="latest" if outline and outline.has_fleet else None)
    if outline and (request.after or outline.has_fleet) and outline.period.days == 1:
        return replace(request, usual_days=DAYS_AHEAD)
    return request


def handover_for(request: RunRequest) -> Handover | None:
    """None if the run starts from the scenario alone. Stopping a unit re-plans the date's current plan, unasked."""
    stops = bool(request.what_if and request.what_if.stop)
    outline = outline_of(request.scenario, request.date, request.period) if request.after or stops else None
    if outline is None or not (request.after or outline.has_fleet):
        return None
    is_on_the_plan = request.what_if and request.after in (None, "latest") and outline.has_fleet
    if is_on_the_plan and (handover := current_plan(outline, request.out)):
        return handover
    if request.after:
        return handover_from(request.after, outline, request.out)
    return Handover().noting(
        f"{request.out} holds no plan of {outline.name} for {outline.date or 'a date'} to keep close to, so this is "
        "planned afresh from the fleet table."
    )


def ingest_request(request: RunRequest, handover: Handover | None) -> Staged:
    """What is said of the handover is logged at once, since the run may end with nothing published."""
    handover = handover or Handover()
    readings, terms = _read_ahead.get({}), _terms(request, handover)
    staged, position = readings.pop(terms) if terms in readings else _ingest(request, handover)
    if position:
        moment = f"after its day {handover.night}" if handover.night else "before its first day"
        log.info("Taking the fleet from where %s has it %s.", position.source, moment)
    notes = handover.notes + (unknown_places(staged, position) if position else [])
    for note in notes + staged.corrections:
        log.warning("Warning: %s", note)
    staged.notes[:0] = notes
    return staged


@contextmanager
def reading_ahead(request: RunRequest, handover: Handover | None) -> Iterator[None]:
    """Read the scenario while Prefect starts, and refuse one that is too large. The flow takes over this reading.

    One that cannot be read is left to the flow, which records the fault.
    """
    handover, readings = handover or Handover(), {}
    with suppress(InputError, OSError):
        readings[_terms(request, handover)] = _ingest(request, handover)
    for staged, _ in readings.values():
        refuse_too_large(staged)
    token = _read_ahead.set(readings)
    try:
        yield
    finally:
        _read_ahead.reset(token)


def _ingest(request: RunRequest, handover: Handover) -> Reading:
    period = request.period or PeriodOverride()
    period = replace(period, days=period.days or handover.days or request.usual_days)
    position = handover.position or (position_after(handover.source, handover.night) if handover.source else None)
    return ingest(request.scenario, request.date, request.what_if, period=period, position=position), position


def _terms(request: RunRequest, handover: Handover) -> str:
    """Another run may be published meanwhile, and change the handover."""
    asked = request.scenario, request.date, request.what_if, request.period, request.usual_days
    return repr((*asked, handover.source, handover.night, handover.days))
