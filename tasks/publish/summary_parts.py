"""The summary's lines on the further rules. Each is there only where it applies."""

from collections import Counter
from datetime import timedelta
from typing import TYPE_CHECKING

from unitplan.tasks.check.verdict_words import price_words
from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.publish.moved_trains import NOT_MODELLED, moved_trains
from unitplan.tasks.publish.report.diagram_list import by_days_words, diagram_list
from unitplan.tasks.publish.report.summary import open_described
from unitplan.tasks.publish.result import Run
from unitplan.tasks.publish.wording import (
    MOST_NAMED,
    backlog_words,
    cancelled_words,
    counted,
    crowding_words,
    heeds_delay,
    knock_on_words,
    period_words,
    seats_short_words,
    what_if_words,
    with_id,
)

if TYPE_CHECKING:
    import pandas as pd

Lines = list[tuple[str, str]]


def shortage_lines(run: Run) -> Lines:
    """The trains that are cancelled or short, worst first, and the bounds. Each train's line has no label."""
    if not run.cancelled and not run.crowding:
        return []
    trains = run.table("formations").sort_values(["crowding", "day", "departure_s"], ascending=[False, True, True])
    short = trains[~trains.cancelled & (trains.seats_short + trains.first_class_seats_short > 1e-6)]
    lines = []
    if run.cancelled:
        lines += [("Cancelled", cancelled_words(run.metrics)), *_trains(run, trains[trains.cancelled])]
    if len(short):
        lines += [("Short", counted(len(short), "trip")), *_trains(run, short)]
    return [*lines, ("Crowding", crowding_words(run.metrics))]


def what_if_lines(run: Run) -> Lines:
    """What it changed."""
    changes, numbers = run.metrics["what_if"] or {}, {}
    if changes.get("cancel"):
        trains = run.table("withdrawn").dropna(subset="train_number")
        numbers = dict(zip(trains.trip_id, trains.train_number, strict=True))
    return [("What if", what_if_words(changes, numbers=numbers))]


def link_lines(run: Run) -> Lines:
    """How many links are fixed, and the required ones that a cancelled train waives."""
    if run.metrics["format_version"] == 1 or (links := run.table("inputs/fixed_links")).empty:
        return []
    trains = run.table("formations")
    lost = {(train.day, train.trip_id) for train in trains[trains.cancelled].itertuples()}
    waived = sum(
        any((day, trip) in lost for day in link["days"] for trip in (link["from_trip"], link["to_trip"]))
        for link in links[links.link == "required"].to_dict("records")
    )
    kinds = " and ".join(f"{count:,} {kind}" for kind, count in sorted(Counter(links.link).items(), reverse=True))
    return [("Links", f"{kinds}; " + (f"{waived:,} waived, as a train is cancelled" if waived else "all kept"))]


def change_lines(run: Run) -> Lines:
    """The trips that it moves, and a re-plan's price."""
    lines = [("Price", price_words(run.metrics).removeprefix("price "))] if "price" in run.metrics else []
    if "moved_trips" not in run.metrics:
        return lines
    if not (trains := [train.words for train in moved_trains(run)]):
        return [("Moved", "no trip"), *lines]
    bound = "" if (least := run.metrics.get("moved_minutes_bound")) is None else f" (bound {least:,})"
    moved = f"{counted(run.metrics['moved_trips'], 'trip')}, by {run.metrics['moved_minutes']:,} min in all{bound}"
    if more := trains[MOST_NAMED:]:
        trains[MOST_NAMED:] = [f"and {len(more):,} more, in the report"]
    return [("Moved", f"{moved}. {NOT_MODELLED}"), *(("", train) for train in trains), *lines]


def period_lines(run: Run) -> Lines:
    """Its days, and the run that it follows."""
    return [("Period", period_words(run.metrics)), ("After", run.metrics["after_run_id"] or "")]


def diagram_lines(run: Run) -> Lines:
    """How many diagrams a period has, by their days."""
    if run.metrics["days"] == 1 or not run.units:
        return []
    with open_described(run.folder) as db:
        diagrams = diagram_list(db)
    return [("Diagrams", f"{len(diagrams):,}: {by_days_words(diagrams)}")]


def working_lines(run: Run) -> Lines:
    """Shunts, services, bookings and knock-on delay."""
    if run.metrics["format_version"] == 1:
        return []
    rules, lines = run.table("inputs/rules").iloc[0], []
    if rules.unit_order:
        shunts = len(run.table("shunts"))
        lines.append(("Shunts", f"{shunts:,} forced by the order of units" if shunts else "none"))
    if len(services := run.table("inputs/services").service):
        done = run.table("services_done").service.value_counts()
        lines.append(("Services", ", ".join(f"{done.get(name, 0):,} × {name}" for name in services)))
    if len(bookings := run.table("inputs/bookings").query(f"starts_s < {(run.metrics['days'] + 1) * DAY_S}")):
        kept = run.table("diagrams").booking_id.count()
        left = f"; {counted(len(bookings) - kept, 'other')} not taken" if len(bookings) > kept else ""
        lines.append(("Bookings", f"{kept:,} kept{left}"))
    if backlog := backlog_words(run.metrics["backlog_units"]):
        lines.append(("Backlog", backlog))
    if heeds_delay(run.metrics["what_if"], rules.buffer_s, run.table("inputs/trips").mean_delay_s):
        lines.append(("Knock-on", knock_on_words(run.metrics)))
    return lines


def _trains(run: Run, trains: "pd.DataFrame") -> Lines:
    places = run.table("inputs/locations")
    names = {place: with_id(name, place) for place, name in zip(places.location, places.name, strict=True)}
    first = run.metrics["date"]
    lines = []
    for train in trains.head(MOST_NAMED).to_dict("records"):
        minutes = train["departure_s"] // 60
        when = f"{minutes // 60:02d}:{minutes % 60:02d}"
        if run.metrics["days"] > 1:
            when += f" on {first + timedelta(train['day'] - 1):%a %Y-%m-%d}" if first else f" on day {train['day']}"
        number = with_id(train["train_number"], train["trip_id"])
        line = f"{number}, {when}, {names[train['origin']]} to {names[train['destination']]}"
        seats = seats_short_words(train["seats_short"], train["first_class_seats_short"])
        lines.append(f"{line}: {seats} missing" if seats else line)
    if len(trains) > MOST_NAMED:
        lines.append(f"and {len(trains) - MOST_NAMED:,} more, in the report")
    return [("", line) for line in lines]
