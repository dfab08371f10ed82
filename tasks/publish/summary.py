"""A run's result in a few lines, claiming no more than the search proved."""

from typing import Any

from unitplan.tasks.publish.result import Run

MOST_WARNINGS = 5
STOPS = {
    "optimal": "nothing was left to prove",
    "converged": "the search had converged",
    "time_limit": "the time limit was reached",
    "iteration_limit": "the iteration limit was reached",
    "target": "the target number of units was reached",
    "interrupted": "interrupted; this is the best plan so far",
}


def score_text(units: int, units_bound: int, empty_runs: int) -> str:
    """The two scores that rank first, in a few words."""
    return f"{units} unit{'s' * (units != 1)} (bound {units_bound}), {empty_runs} empty run{'s' * (empty_runs != 1)}"


def summary_rows(run: Run) -> list[tuple[str, str]]:
    """Each line's label and text."""
    metrics = run.metrics
    types = ", ".join(f"{count} × {name}" for name, count in run.units_by_type.items())
    gap = run.units - run.units_bound
    units = f"bound {run.units_bound}, " + (f"gap {gap} ({gap / run.units:.1%})" if gap else "no gap")
    rows = [
        ("What if", _what_if(metrics["what_if"] or {})),
        ("Units", f"{run.units} ({types}); {units}"),
        ("Empty runs", f"{run.empty_runs}; bound {metrics['empty_runs_bound']} with this many units"),
        ("Cost", f"{run.cost:,.2f}"),
        ("Proved", _proved(metrics["proved"])),
        ("Re-plan", _replan(metrics)),
        ("Stopped", f"after {metrics['search_seconds']:.1f} s: {STOPS.get(run.stop_reason, run.stop_reason)}"),
        ("Lost rounds", f"{lost} crashed or overran" if (lost := metrics["failed_iterations"]) else ""),
        ("Results", str(run.folder)),
        ("Report", str(run.report) if run.report.exists() else ""),
    ]
    return [(label, text) for label, text in rows if text]


def summary_text(run: Run) -> str:
    """The summary for a terminal."""
    lines = [f"{run.title}: {run.metrics['trips']:,} trips planned in {run.metrics['total_seconds']:.0f} s"]
    lines += [f"  {label:<12}{text}" for label, text in summary_rows(run)]
    lines += [f"Warning: {warning}" for warning in run.warnings[:MOST_WARNINGS]]
    if len(run.warnings) > MOST_WARNINGS:
        lines.append(f"The report has all {len(run.warnings)} warnings.")
    return "\n".join(lines)


def _proved(proved: list[str]) -> str:
    if not proved:
        return "only the bounds"
    *others, last = [name.replace("_", " ") for name in proved]
    return "optimal in " + (f"{', '.join(others)} and {last}" if others else last)


def _replan(metrics: dict[str, Any]) -> str:
    if metrics["connections_kept"] is None:
        return ""
    kept, changed = metrics["connections_kept"], metrics["connections_changed"]
    return f"{kept:,} connections kept and {changed:,} changed, from {metrics['from_plan']}"


def _what_if(changes: dict[str, Any]) -> str:
    parts = [f"{count} × {name} available" for name, count in changes.get("available", {}).items()]
    if changes.get("demand_scale") is not None:
        parts.append(f"demand × {changes['demand_scale']:g}")
    if changes.get("min_turnaround") is not None:
        parts.append(f"turnaround {changes['min_turnaround']:g} min")
    if cancelled := changes.get("cancel"):
        parts.append(f"{', '.join(cancelled) if len(cancelled) <= 5 else f'{len(cancelled)} trips'} cancelled")
    return "; ".join(parts)
