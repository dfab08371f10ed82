"""A run's result in a few lines, claiming no more than the search proved."""

from unitplan.tasks.publish.result import Run
from unitplan.tasks.publish.wording import connections_kept, counted, stopped_because, what_if_words

MOST_WARNINGS = 5


def score_text(units: int, units_bound: int, empty_runs: int) -> str:
    """The two scores that rank first, in a few words."""
    return f"{counted(units, 'unit')} (bound {units_bound:,}), {counted(empty_runs, 'empty run')}"


def summary_rows(run: Run) -> list[tuple[str, str]]:
    """Each line's label and text."""
    metrics = run.metrics
    types = ", ".join(f"{count} × {name}" for name, count in run.units_by_type.items())
    gap = run.units - run.units_bound
    units = f"bound {run.units_bound}, " + (f"gap {gap} ({gap / run.units:.1%})" if gap else "no gap")
    rows = [
        ("What if", what_if_words(metrics["what_if"] or {})),
        ("Units", f"{run.units} ({types}); {units}"),
        ("Empty runs", f"{run.empty_runs}; bound {metrics['empty_runs_bound']} with this many units"),
        ("Cost", f"{run.cost:,.2f}"),
        ("Proved", _proved(metrics["proved"])),
        ("Re-plan", connections_kept(metrics)),
        ("Stopped", f"after {metrics['search_seconds']:.1f} s: {stopped_because(run.stop_reason)}"),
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
