"""A run's result in a few lines, claiming no more than the search proved."""

from unitplan.tasks.publish.report.changes import situation_words
from unitplan.tasks.publish.result import Run
from unitplan.tasks.publish.summary_parts import (
    change_lines,
    diagram_lines,
    link_lines,
    period_lines,
    shortage_lines,
    what_if_lines,
    working_lines,
)
from unitplan.tasks.publish.wording import PLANNERS_OWN, and_list, connections_kept, counted, stopped_because

MOST_WARNINGS = 5
MOST_ACTIONS = 10  # but a re-plan's are its answer


def score_text(units: int, units_bound: int, empty_runs: int) -> str:
    """The two scores that rank first, in a few words."""
    return f"{counted(units, 'unit')} (bound {units_bound:,}), {counted(empty_runs, 'empty run')}"


def summary_rows(run: Run) -> list[tuple[str, str]]:
    """Each line's label and text."""
    metrics = run.metrics
    types = ", ".join(f"{count} × {name}" for name, count in run.units_by_type.items())
    gap = run.units - run.units_bound
    held = " with no more cancelled or short" if run.cancelled or run.crowding else ""
    units = f"bound {run.units_bound}{held}, " + (f"gap {gap} ({gap / run.units:.1%})" if gap else "no gap")
    is_planners = metrics["method"] == "planner"
    stopped = f"after {metrics['search_seconds']:.1f} s: {stopped_because(run.stop_reason)}"
    is_replan, empty_runs = "price" in metrics, f"; bound {metrics['empty_runs_bound']} with this many units"
    rows = [
        ("Situation", situation_words(metrics)),
        *shortage_lines(run),
        ("Plan", PLANNERS_OWN if is_planners else ""),
        *what_if_lines(run),
        *period_lines(run),
        ("Units", f"{run.units} ({types})" + f"; {units}" * (not is_replan) if run.units else "0"),
        ("Empty runs", f"{run.empty_runs}{empty_runs * (not is_replan)}"),
        ("Cost", f"{run.cost:,.2f}"),
        *diagram_lines(run),
        *change_lines(run),
        *link_lines(run),
        *working_lines(run),
        ("Proved", _proved(metrics["proved"])),
        ("Re-plan", connections_kept(metrics)),
        ("Stopped", "" if is_planners else stopped),
        ("Lost rounds", f"{lost} crashed or overran" if (lost := metrics["failed_iterations"]) else ""),
        ("Results", str(run.folder)),
        ("Report", str(run.report) if run.report.exists() else ""),
    ]
    return [(label, text) for label, text in rows if text]


def summary_text(run: Run) -> str:
    """The summary for a terminal."""
    trips = sum(run.metrics["trips_by_day"])
    done = "published" if run.metrics["method"] == "planner" else "planned"
    lines = [f"{run.title}: {trips:,} trips {done} in {run.metrics['total_seconds']:.0f} s"]
    lines += [f"  {label:<12}{text}" for label, text in summary_rows(run)]
    shown = len(run.notices) + MOST_WARNINGS
    lines += [f"Warning: {warning}" for warning in run.warnings[:shown]]
    if len(run.warnings) > shown:
        lines.append(f"The report has all {len(run.warnings)} warnings.")
    return "\n".join(lines + _what_to_do(run))


def _what_to_do(run: Run) -> list[str]:
    is_replan, actions = {"incidents", "actions"} <= run.metrics.keys(), run.actions
    if not actions:
        return ["Nothing needs to change."] * is_replan
    if not is_replan and actions[MOST_ACTIONS:]:
        actions[MOST_ACTIONS:] = [f"and {len(actions) - MOST_ACTIONS:,} more, in the report"]
    return ["What to do:" if is_replan else "What changes:", *(f"  {line}" for line in actions)]


def _proved(proved: list[str]) -> str:
    if not proved:
        return "only the bounds"
    return "optimal in " + and_list(
        [{"cancelled": "cancellations"}.get(name, name.replace("_", " ")) for name in proved]
    )
