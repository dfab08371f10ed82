"""A comparison as text, JSON and HTML."""

from unitplan.tasks.publish.compare.differences import Comparison, Figure
from unitplan.tasks.publish.compare.sides import Side
from unitplan.tasks.publish.report.rendering import figure, render
from unitplan.tasks.publish.report.rows import Row
from unitplan.tasks.publish.wording import counted

PRINTED_CHANGES = 10


def as_text(comparison: Comparison) -> str:
    """The figures, and the first few changes of each kind."""
    table = [("", "A", "B", "B - A"), *(_cells(comparison, row) for row in comparison.figures)]
    widths = [max(len(row[column]) for row in table) for column in range(4)]
    formations = [
        f"{_trip(row)} ({row['departs']} from {row['origin']}): {row['a'] or 'no unit'} -> {row['b'] or 'no unit'}"
        for row in comparison.formations
    ]
    connections = [
        f"{_trip(row)} ({row['arrives']} at {row['destination']}): {_onward(row['a'])} -> {_onward(row['b'])}"
        for row in comparison.connections
    ]
    formation_words, connection_words = _changes_in_words(comparison)
    sections = [
        [f"A: {comparison.a.name}", f"B: {comparison.b.name}"],
        ["   ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in table],
        comparison.notes,
        [formation_words, *_first(formations)],
        [connection_words, *_first(connections)],
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def as_json(comparison: Comparison) -> Row:
    """Every figure and every change."""

    def side(plan: Side, letter: str) -> Row:
        figures = {row.key: getattr(row, letter) for row in comparison.figures if not row.key.startswith("units")}
        head = {"name": plan.name, "counts": plan.counts, plan.counts: plan.verdict.units, "by_type": plan.fleet}
        return {**head, **figures, "valid": plan.verdict.valid, "faults": plan.verdict.faults}

    return {
        "a": side(comparison.a, "a"),
        "b": side(comparison.b, "b"),
        "difference": {row.key: row.difference for row in comparison.figures if not row.key.startswith("units:")},
        "notes": comparison.notes,
        **comparison.counts,
        "formations_changed": comparison.formations,
        "connections_changed": comparison.connections,
    }


def as_html(comparison: Comparison) -> str:
    """One page, with every change."""
    return render(
        "unitplan.tasks.publish.compare",
        "compare.html",
        comparison=comparison,
        table=[_cells(comparison, row) for row in comparison.figures],
        words=_changes_in_words(comparison),
        onward=_onward,
        trip=_trip,
    )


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


def _changes_in_words(comparison: Comparison) -> tuple[str, str]:
    counts = comparison.counts
    return (
        f"Formations differ on {len(comparison.formations):,} of {counted(counts['trips_in_both'], 'trip')}.",
        f"Connections: {counts['connections_in_both']:,} in both, {counts['connections_only_in_a']:,} only in A, "
        f"{counts['connections_only_in_b']:,} only in B.",
    )


def _trip(row: Row) -> str:
    return " on ".join(row[name] for name in ("trip_id", "on_day") if name in row)


def _onward(trips: list[str]) -> str:
    return f"forms {' and '.join(trips)}" if trips else "no further trip"


def _first(lines: list[str]) -> list[str]:
    more = [f"and {len(lines) - PRINTED_CHANGES:,} more"] if len(lines) > PRINTED_CHANGES else []
    return [f"  {line}" for line in lines[:PRINTED_CHANGES] + more]
