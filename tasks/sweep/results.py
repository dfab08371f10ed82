"""A sweep's table and its chart."""

import csv
import math
from pathlib import Path
from typing import Any

from unitplan.tasks.common.disk import replacing
from unitplan.tasks.publish.export.csv_files import guarded
from unitplan.tasks.publish.wording import MOST_NAMED
from unitplan.tasks.sweep.ledger import Ledger
from unitplan.tasks.sweep.short_trains import LISTS
from unitplan.tasks.sweep.values import VARIED

Row = dict[str, Any]

FIGURES = {
    "cancelled": "cancelled trips",
    "crowding": "crowding",
    "units": "units",
    "empty_runs": "empty runs",
    "cost": "cost",
    "knock_on_minutes": "knock-on minutes (a model)",
}
BOUNDED = ("cancelled", "crowding", "units", "empty_runs")


def write_results(ledger: Ledger, rows: list[Row]) -> None:
    """table.csv and chart.png, in the sweep's folder."""
    columns = ["value", *FIGURES, *(f"{name}_bound" for name in BOUNDED), "stop_reason", "run_id", "error", *LISTS]
    with ledger.writing():
        with replacing(ledger.folder / "table.csv") as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
            writer = csv.DictWriter(file, columns, extrasaction="ignore")
            writer.writeheader()
            writer.writerows(row | {name: guarded("; ".join(row.get(name, ()))) for name in LISTS} for row in rows)
        with replacing(ledger.folder / "chart.png") as draft:
            _chart(ledger, sorted(rows, key=lambda row: row["value"]), draft)


def table_text(name: str, rows: list[Row]) -> str:
    """Markdown that lines up in a terminal too. A bound is shown where the run has not reached it."""
    shown = [each for each in FIGURES if each not in ("cancelled", "crowding") or any(row.get(each) for row in rows)]
    lines = [[VARIED[name].label, *(FIGURES[each] for each in shown)]]
    lines += [[f"{row['value']:g}", *(_cell(row, each) for each in shown)] for row in rows]
    remarks = (f"\n{name} = {row['value']:g}: {words}" for row in rows if (words := _remarks(row)))
    return "\n".join([markdown_table(lines), *remarks])


def markdown_table(lines: list[list[str]]) -> str:
    """The first line is the heading. Each column is as wide as its widest cell."""
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    ruled = [lines[0], [":".rjust(width, "-") for width in widths], *lines[1:]]
    return "\n".join(f"| {' | '.join(map(str.rjust, line, widths))} |" for line in ruled)


def _remarks(row: Row) -> str:
    """Why the value has no plan, or the worst of the trains that it costs."""
    remarks = [row["error"]] if "error" in row else []
    for name, label in LISTS.items():
        if trains := row.get(name):
            more = f"; and {len(trains) - MOST_NAMED:,} more, in table.csv" if trains[MOST_NAMED:] else ""
            remarks.append(f"{label}: {'; '.join(trains[:MOST_NAMED])}{more}.")
    return " ".join(remarks)


def _cell(row: Row, name: str) -> str:
    if "error" in row:
        return "no plan" if name == "units" else ""
    text, bound = f"{row[name]:,.{int(name == 'knock_on_minutes')}f}", row.get(f"{name}_bound")
    return f"{text} (bound {bound:,.0f})" if bound is not None and round(bound) < round(row[name]) else text


def _chart(ledger: Ledger, rows: list[Row], file: Path) -> None:
    """A panel for each figure that changes, over one axis of values."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    planned, values = [row for row in rows if "error" not in row], [row["value"] for row in rows]
    names = [name for name in FIGURES if len({row[name] for row in planned}) > 1] or ["units"]
    figure = Figure(figsize=(7, 1.8 * len(names) + 1), layout="constrained")
    figure.suptitle(ledger.title, parse_math=False)
    for name, axes in zip(names, figure.subplots(len(names), sharex=True, squeeze=False)[:, 0], strict=True):
        axes.plot(values, [row.get(name, math.nan) for row in rows], marker="o", label="plan")
        if name in BOUNDED and any(row[f"{name}_bound"] < row[name] for row in planned):
            axes.plot(values, [row.get(f"{name}_bound", math.nan) for row in rows], "--", color="grey", label="bound")
            axes.legend(frameon=False)
        for value in (row["value"] for row in rows if "error" in row):
            axes.axvline(value, color="firebrick", linestyle=":")
            axes.annotate(" no plan", (value, 0.5), xycoords=("data", "axes fraction"), rotation=90, va="center")
        axes.set_title(FIGURES[name], loc="left", fontsize="medium")
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=name != "knock_on_minutes", min_n_ticks=1))
        axes.ticklabel_format(axis="y", style="plain", useOffset=False)
        axes.grid(alpha=0.3)
    axes.set(xlabel=VARIED[ledger.sweep.name].label, xticks=values)
    figure.savefig(file, dpi=110, format="png")
