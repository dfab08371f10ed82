"""The sentences about a run that the terminal, the report and the exports share."""

from typing import Any

MOST_NAMED = 5
STOPS = {
    "optimal": "nothing was left to prove",
    "converged": "further rounds found nothing better",
    "time_limit": "the time limit was reached",
    "iteration_limit": "the iteration limit was reached",
    "target": "the target number of units was reached",
    "interrupted": "it was interrupted; this is the best plan that it had by then",
}


def counted(number: int, noun: str) -> str:
    """Such as `1 unit` or `1,200 units`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def stopped_because(stop_reason: str) -> str:
    return STOPS.get(stop_reason, stop_reason)


def connections_kept(metrics: dict[str, Any]) -> str:
    """How close a re-plan stayed; blank for any other run."""
    if metrics["connections_kept"] is None:
        return ""
    kept, changed = counted(metrics["connections_kept"], "connection"), metrics["connections_changed"]
    return f"{kept} kept and {changed:,} changed, from {metrics['from_plan']}"


def what_if_words(changes: dict[str, Any], most_named: float = MOST_NAMED) -> str:
    """What a what-if changed; blank if nothing. More cancelled trips than `most_named` are only counted."""
    parts = [f"{count} × {name} available" for name, count in changes.get("available", {}).items()]
    if changes.get("demand_scale") is not None:
        parts.append(f"demand × {changes['demand_scale']:g}")
    if changes.get("min_turnaround") is not None:
        parts.append(f"turnaround {changes['min_turnaround']:g} min")
    if trips := changes.get("cancel"):
        parts.append(f"{', '.join(trips) if len(trips) <= most_named else counted(len(trips), 'trip')} cancelled")
    return "; ".join(parts)
