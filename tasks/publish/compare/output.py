"""A comparison as text, JSON and HTML."""

import os
from dataclasses import asdict
from pathlib import Path
from urllib.parse import quote

from unitplan.tasks.publish.compare.changes import own_trips, sections
from unitplan.tasks.publish.compare.differences import Comparison, Figure
from unitplan.tasks.publish.compare.sides import Side
from unitplan.tasks.publish.report.rendering import figure, render
from unitplan.tasks.publish.report.rows import Row
from unitplan.tasks.publish.wording import change_words, counted

PRINTED_CHANGES = 10
PRINTED_DIAGRAMS = 5


def as_text(comparison: Comparison) -> str:
    """The figures, and the first few changes of each kind."""
    table = [("", "A", "B", "B - A"), *(_cells(comparison, row) for row in comparison.figures)]
    widths = [max(len(row[column]) for row in table) for column in range(4)]
    parts = [
        [f"A: {_title(comparison.a)}", f"B: {_title(comparison.b)}"],
        ["   ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in table],
        comparison.notes,
        [_unit_words(comparison), *_unit_lines(comparison)],
        *([*each.words, *_first([each.line.format(*row) for row in each.rows])] for each in sections(comparison)),
        [f"The report of {letter}: {side.report}" for letter, side in _sides(comparison) if side.report],
    ]
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def as_json(comparison: Comparison) -> Row:
    """Every figure and every change."""

    def side(plan: Side, letter: str) -> Row:
        figures = {row.key: getattr(row, letter) for row in comparison.figures if not row.key.startswith("units")}
        head = {"name": plan.name, "counts": plan.counts, plan.counts: plan.verdict.units, "by_type": plan.fleet}
        verdict = {"valid": plan.verdict.valid, "faults": plan.verdict.faults}
        return {
            **head,
            **figures,
            **verdict,
            "what_if": plan.what_if or None,
            "report": plan.report and str(plan.report),
        }

    return {
        "a": side(comparison.a, "a"),
        "b": side(comparison.b, "b"),
        "difference": {row.key: row.difference for row in comparison.figures if not row.key.startswith("units:")},
        "notes": comparison.notes,
        **comparison.counts,
        **comparison.difference._asdict(),
        "units_changed": [
            {"unit_id": each.unit_id, "day": each.day}
            | {letter.lower(): [*map(asdict, each.steps(letter))] for letter in "AB"}
            for each in comparison.units
        ],
        "formations_changed": comparison.formations,
        "connections_changed": comparison.connections,
        "empty_runs_changed": comparison.empty_runs,
        "links_changed": comparison.links,
        "price_of_links": comparison.price,
        "train_numbers": comparison.numbers,
    }


def as_html(comparison: Comparison, folder: Path | None = None) -> str:
    """One page, with every change. It links to the reports from the `folder` that it is written to."""
    return render(
        "unitplan.tasks.publish.compare",
        "compare.html",
        comparison=comparison,
        table=[_cells(comparison, row) for row in comparison.figures],
        sections=sections(comparison),
        titles={"A": _title(comparison.a), "B": _title(comparison.b)},
        heads={"A": _page_head(comparison.a), "B": _page_head(comparison.b)},
        only={letter: own_trips(comparison, letter) for letter in "AB"},
        unit_words=_unit_words(comparison),
        reports={letter: _link(side.report, folder) for letter, side in _sides(comparison) if side.report},
    )


def _sides(comparison: Comparison) -> list[tuple[str, Side]]:
    return [("A", comparison.a), ("B", comparison.b)]


def _link(report: Path, folder: Path | None) -> str:
    try:
        return quote(Path(os.path.relpath(report, folder.resolve())).as_posix()) if folder else report.as_uri()
    except ValueError:  # on another drive
        return report.as_uri()


def _unit_words(comparison: Comparison) -> str:
    units = len({each.unit_id for each in comparison.units})
    differ = f"The diagrams of {counted(units, 'unit')} differ." if units else "No unit's diagram differs."
    return f"B has {change_words(*comparison.difference)}. {differ}"


def _unit_lines(comparison: Comparison) -> list[str]:
    lines = []
    for each in comparison.units[:PRINTED_DIAGRAMS]:
        pairs = [[cell.what if cell else "-" for cell in column[:2]] for column in each.columns]
        lines.append(f"  {each.unit_id} {each.on_day}".rstrip())
        for index, letter in enumerate("AB"):
            lines.append(
                f"    {letter}: " + " ".join(pair[index].ljust(max(map(len, pair))) for pair in pairs).rstrip()
            )
    more = len(comparison.units) - PRINTED_DIAGRAMS
    return lines + [f"  and {more:,} more"] * (more > 0)


def _cells(comparison: Comparison, row: Figure) -> tuple[str, str, str, str]:
    def value(number: float | None, side: Side) -> str:
        if number is None:
            return "unknown"
        if row.key.startswith("units") and comparison.a.counts != comparison.b.counts:
            return counted(int(number), side.counts.removesuffix("s"))
        return figure(number, row.decimals)

    change = row.difference
    difference = "not comparable" if change is None else f"{change:+,.{row.decimals}f}" if change else "same"
    label = f"  {row.label}" if row.key.startswith("units:") else row.label
    return label, value(row.a, comparison.a), value(row.b, comparison.b), difference


def _title(side: Side) -> str:
    if side.what_if:
        return f"{side.name}, a WHAT-IF ({side.what_if})"
    return f"{side.name}, the planner's own plan" if side.is_planners else side.name


def _page_head(side: Side) -> str:
    status = "what-if" if side.what_if else "the planner's plan" if side.is_planners else None
    return " · ".join(str(part) for part in (side.name, side.date, status) if part)


def _first(lines: list[str]) -> list[str]:
    more = [f"and {len(lines) - PRINTED_CHANGES:,} more"] if len(lines) > PRINTED_CHANGES else []
    return [f"  {line}" for line in lines[:PRINTED_CHANGES] + more]
