"""The sentences about a run that the terminal, the report and the exports share."""

import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import Any

MOST_NAMED = 5
USUAL_DELAY_S = 120  # a trip's mean_delay where the scenario gives none
STOPS = {
    "optimal": "nothing was left to prove",
    "converged": "further rounds found nothing better",
    "time_limit": "the time limit was reached",
    "iteration_limit": "the iteration limit was reached",
    "target": "the target number of units was reached",
    "interrupted": "it was interrupted; this is the best plan that it had by then",
    "failed": "sub-solves that it needed crashed, so a better plan may exist; the log says why",
    "published": "there was nothing to search for: this is the planner's own plan",
}
PLANNERS_OWN = "the planner's own, checked and published unchanged"
RETIMED = "Every time is as the train runs. Paths and passengers' connections are not modelled."
WHEN_SHORT = {
    "stop": "no train may be short",
    "shorten": "trains may be short",
    "cancel": "trains may be short or cancelled",
}


def counted(number: int, noun: str) -> str:
    """Such as `1 unit` or `1,200 units`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def with_id(name: str | None, id_: str) -> str:
    """A train's number or a station's name, with the id beside it where the two differ."""
    return f"{name} ({id_})" if name and name != id_ else id_


def formation_words(formation: str) -> str:
    """`E3+E3+E4` as `2 × E3 + E4`, in the order given."""
    runs = ((name, len(list(alike))) for name, alike in groupby(formation.split("+")))
    return " + ".join(f"{count} × {name}" if count > 1 else name for name, count in runs)


def stopped_because(stop_reason: str) -> str:
    return STOPS.get(stop_reason, stop_reason)


def connections_kept(metrics: dict[str, Any]) -> str:
    """How close it stayed to the plan that it started from; blank for any other run."""
    if metrics.get("changes") is not None:
        return f"{change_words(metrics['changes'], metrics['reassigned'])}, against {metrics['from_plan']}"
    if metrics["connections_kept"] is None:
        return ""
    kept, changed = counted(metrics["connections_kept"], "connection"), metrics["connections_changed"]
    return f"{kept} kept and {changed:,} changed, from {metrics['from_plan']}"


def change_words(changes: int, reassigned: int) -> str:
    """The two counts of a change, as every summary gives them."""
    return f"{counted(changes, 'new link')} and {counted(reassigned, 'trip')} reassigned"


def what_if_words(
    changes: dict[str, Any], most_named: float = MOST_NAMED, numbers: Mapping[str, str] | None = None
) -> str:
    """What a what-if changed; blank if nothing. More trips or units than `most_named` are only counted.

    `numbers` has the train numbers of the trips that it cancelled.
    """
    parts = [f"{count} × {name} available" for name, count in changes.get("available", {}).items()]
    if changes.get("demand_scale") is not None:
        parts.append(f"demand × {changes['demand_scale']:g}")
    if changes.get("min_turnaround") is not None:
        parts.append(f"turnaround {changes['min_turnaround']:g} min")
    if trips := [with_id((numbers or {}).get(trip), trip) for trip in changes.get("cancel") or ()]:
        parts.append(f"{', '.join(trips) if len(trips) <= most_named else counted(len(trips), 'trip')} cancelled")
    if units := changes.get("stop"):
        parts.append(f"{', '.join(units) if len(units) <= most_named else counted(len(units), 'unit')} stopped")
    if changes.get("units") is not None:
        parts.append(f"at most {counted(changes['units'], 'unit')}")
    if changes.get("buffer") is not None:
        parts.append(f"buffer {changes['buffer']:g} min")
    if (shift := changes.get("max_shift")) is not None:
        parts.append(f"trips may move {shift} min" if shift else "no trip moves")
    if changes.get("when_short"):
        parts.append(WHEN_SHORT[changes["when_short"]])
    if changes.get("trial"):
        parts.append("a trial re-plan")
    return "; ".join(parts)


def period_words(metrics: dict[str, Any]) -> str:
    """Such as `7 days, 2026-03-02 to 2026-03-08, cyclic`; blank for one day that is not cyclic."""
    days, first = metrics["days"], metrics["date"]
    if days == 1 and not metrics["cyclic"]:
        return ""
    dates = f", {first} to {first + timedelta(days - 1)}" if first and days > 1 else ""
    return counted(days, "day") + dates + (", cyclic" if metrics["cyclic"] else "")


def cancelled_words(metrics: dict[str, Any]) -> str:
    """How many trips the plan cancels, against the bound; blank if none."""
    cancelled, bound = metrics["cancelled"], metrics["cancelled_bound"]
    if not cancelled:
        return ""
    return f"{counted(cancelled, 'trip')}, for want of units; bound {bound:,}, " + (
        f"gap {cancelled - bound:,}" if cancelled > bound else "no gap"
    )


def crowding_words(metrics: dict[str, Any]) -> str:
    """The crowding against its bound; blank if there is none."""
    crowding, bound = metrics["crowding"], metrics["crowding_bound"]
    if not crowding:
        return ""
    if metrics.get("price") is not None:  # of which it is only a part, with no bound of its own
        return f"{_figure(crowding)} missing seat-minutes"
    gap = f"gap {max((crowding - bound) / crowding, 0.001):.1%}" if crowding - bound > 0.011 else "no gap"
    held = " with this many cancelled" if metrics["cancelled"] else ""
    return f"{_figure(crowding)} missing seat-minutes; bound {_figure(bound)}{held}, {gap}"


def seats_short_words(seats: float, first_class_seats: float) -> str:
    """Such as `40 seats and 5 first class seats`. Part of a seat counts as one."""
    kinds = ((seats, "seat"), (first_class_seats, "first class seat"))
    return " and ".join(counted(math.ceil(round(number, 6)), noun) for number, noun in kinds if number > 0)


def retimed_words(trip: Mapping[str, Any]) -> str:
    """Such as `2 min earlier` or `12 min late, and held 3 min`; blank for a trip that keeps its times."""
    shift, late = trip["shift_minutes"], trip["late_minutes"]
    if late:
        return f"{late} min late" + (f", and held {shift} min" if shift else "")
    return f"{abs(shift)} min {'later' if shift > 0 else 'earlier'}" if shift else ""


def heeds_delay(what_if: dict[str, Any] | None, buffer_s: float, mean_delays_s: Iterable[float]) -> bool:
    """Whether the scenario or its what-if speaks of a buffer or of delays, so that knock-on is worth a line."""
    asked = (what_if or {}).get("buffer") is not None
    return asked or buffer_s > 0 or any(delay != USUAL_DELAY_S for delay in mean_delays_s)


def knock_on_words(metrics: dict[str, Any]) -> str:
    """Blank for a run that was stored without the figure."""
    minutes = metrics["knock_on_minutes"]
    return "" if minutes is None else f"{minutes:,.1f} min of late departures in all, by a model of random delays"


def backlog_words(units: Mapping[str, Sequence[str]]) -> str:
    """Of the units by service; blank if there are none."""
    if not units:
        return ""
    count = counted(len({unit for names in units.values() for unit in names}), "unit")
    named = "; ".join(f"{and_list(names)} for {service}" for service, names in units.items())
    return f"{count} will fall due after the last day sooner than the depots can take them: {named}"


def dates_words(dates: Sequence[date]) -> str:
    """Dates in order, such as `2026-03-02 to 2026-03-04 and 2026-03-06`."""
    spells = (list(spell) for _, spell in groupby(enumerate(dates), lambda each: each[1] - timedelta(each[0])))
    return and_list([f"{spell[0][1]} to {spell[-1][1]}" if spell[1:] else str(spell[0][1]) for spell in spells])


def and_list(words: Sequence[str]) -> str:
    """Such as `a, b and c`."""
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def _figure(number: float) -> str:
    return f"{number:,.2f}".rstrip("0").removesuffix(".")
