"""Which earlier run hands the fleet over to this one, on which of its nights, and what the planner is told of it."""

import datetime
from collections.abc import Iterator
from pathlib import Path

from unitplan.tasks.common.catalogue import Catalogue, survey
from unitplan.tasks.common.current import plans_of
from unitplan.tasks.common.damage import Damaged, opened, stored_tables
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.runs import find_run, open_run
from unitplan.tasks.ingest.outline import Outline
from unitplan.tasks.ingest.position import FleetPosition
from unitplan.tasks.replan.spans import Span, span_of

DAY = datetime.timedelta(days=1)
AFRESH = "bring the fleet table up to date and plan once without --after"


class Handover:
    """Not a dataclass, since Prefect would walk through it. With no `source`, the fleet table stands as it is."""

    def __init__(self, source: Path | None = None, night: int = 0, plan: Path | None = None) -> None:
        self.source, self.night = source, night
        self.plan = plan  # the run that has planned this date already, to keep close to
        self.days: int | None = None  # for a run that plans the rest of that plan's days again
        self.notes: list[str] = []
        self.position: FleetPosition | None = None  # where `source` is a table, which holds none

    @property
    def run_id(self) -> str | None:
        return self.source.resolve().name if self.source else None

    def noting(self, *notes: str) -> "Handover":
        self.notes += notes
        return self


def handover_from(name: str, outline: Outline, out: Path) -> Handover:
    """For `--after NAME`. Raises InputError if that does not say where the fleet is on the eve."""
    if outline.date is None:
        raise InputError("--after needs the date of this run. Give --date, or set date in scenario.toml.")
    if outline.period.cyclic:
        raise InputError("--after gives the fleet a starting position, which a cyclic period has not. Add --no-cyclic.")
    if name == "latest":
        handover = _latest(outline, outline.date, survey(out, patrol=True))
    else:
        handover = _named(find_run(name, out), outline, outline.date)
    if handover.source and not has_fleet(handover.source):
        handover.noting(f"There is no fleet table, so the fleet is the units that the run {handover.run_id} uses.")
    return handover


def current_plan(outline: Outline, out: Path) -> Handover | None:
    """The start of this date in its current plan, for a what-if on that plan. None if the date has no plan yet."""
    if not (outline.date and (folder := _plan_of(outline, outline.date, survey(out, patrol=True)))):
        return None
    span = span_of(folder)
    handover = Handover(folder, span.day_of(outline.date - DAY) or 0, folder)
    handover.days = span.days - handover.night
    return handover


def _named(folder: Path, outline: Outline, date: datetime.date) -> Handover:
    lead = f"--after: the run {folder.resolve().name}"
    with open_run(folder) as db:
        [(what_if,)] = db.execute("select what_if from metrics").fetchall()
    span = span_of(folder)
    if what_if:
        raise InputError(
            f"{lead} is a what-if, so it is no day's current plan. Name another run. If it was worked, put its changes "
            "in the scenario and plan its date again with --from that run."
        )
    if span.date is None:
        raise InputError(f"{lead} has no date, so it cannot say where the fleet is on the eve of {date}.")
    if outline.has_fleet and not has_fleet(folder):
        raise InputError(f"{lead} had no fleet table, so its units are not the fleet's. Plan once without --after.")
    if date < span.date:
        raise InputError(
            f"{lead} begins on {span.date}, which is after {date}. Give a later --date, or an earlier run."
        )
    if date != span.date and not span.day_of(date - DAY):
        raise _gap(folder, span, date)
    return _from(folder, span, date)


def _latest(outline: Outline, date: datetime.date, catalogue: Catalogue) -> Handover:
    """The eve's current plan. Failing that, the start of a plan of this date, as for a first night planned again."""
    plan, eve = (_plan_of(outline, each, catalogue) for each in (date, date - DAY))
    if eve:
        handover = _from(eve, span := span_of(eve), date).noting(*catalogue.warnings)
        handover.plan = plan
        if handover.night > 1:
            handover.noting(
                f"The last plan that covers {date - DAY} is the run {eve.name}, which begins on {span.date}. "
                f"This run goes on from its day {handover.night}, as if all those days were worked as planned."
            )
        return handover
    if plan:
        return _from(plan, span_of(plan), date).noting(*catalogue.warnings)
    if before := [
        (folder, span)
        for folder, span in _runs(outline, catalogue, catalogue.whole[::-1])
        if span.date and span.date < date
    ]:
        catalogue.warn()
        raise _gap(*max(before, key=lambda run: run[1].last or date), date)
    lead = f"{catalogue.out} holds no run of {outline.name}{' with a fleet' * outline.has_fleet} before {date}"
    if not outline.has_fleet:
        raise InputError(f"--after latest: {lead}, and there is no fleet table to start from.")
    return Handover().noting(f"{lead}, so this first night starts from the fleet table.", *catalogue.warnings)


def _from(folder: Path, span: Span, date: datetime.date) -> Handover:
    handover = Handover(folder, span.day_of(date - DAY) or 0, folder if span.day_of(date) else None)
    if not handover.night:
        handover.noting(
            f"The run {handover.run_id} begins on {date} too, so the fleet starts where it did in that run."
        )
    return handover


def _gap(folder: Path, span: Span, date: datetime.date) -> InputError:
    assert span.last
    first, last = span.last + DAY, date - DAY
    missing = str(first) if first == last else f"{first} to {last}"
    return InputError(
        f"--after: there is a gap. The run {folder.resolve().name} ends on {span.last}, so it does not say where the "
        f"fleet is on the eve of {date}. Plan {missing} first, or {AFRESH}."
    )


def _plan_of(outline: Outline, date: datetime.date, catalogue: Catalogue) -> Path | None:
    """The date's current plan, of those that could hand the fleet over."""
    runs = _runs(outline, catalogue, plans_of(catalogue, outline.name, date))
    return next((folder for folder, span in runs if span.date and catalogue.verify([folder.name])), None)


def _runs(outline: Outline, catalogue: Catalogue, names: list[str]) -> Iterator[tuple[Path, Span]]:
    """Those of these runs that are the scenario's, and could hand its fleet over."""
    for name in names:
        folder, entry = catalogue.out / "runs" / name, catalogue.runs[name]
        if entry.scenario == outline.name and not entry.is_what_if:
            try:
                if not outline.has_fleet or has_fleet(folder):
                    yield folder, span_of(folder)
            except Damaged:
                catalogue.verify([name])


def has_fleet(folder: Path) -> bool:
    """Whether the run had an actual fleet. Raises Damaged if that cannot be read."""
    if "inputs/fleet" not in stored_tables(folder):
        return False
    with opened(folder, "inputs/fleet") as file:
        return bool(file.metadata.num_rows)
