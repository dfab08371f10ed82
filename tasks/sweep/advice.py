"""A ladder as its rows, a table and a chart."""

import csv
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from unitplan.tasks.common.disk import make_folder, reason, replacing
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.publish.export.csv_files import guarded
from unitplan.tasks.publish.moved_trains import NOT_MODELLED, moved_trains
from unitplan.tasks.publish.result import Run
from unitplan.tasks.publish.wording import MOST_NAMED, counted
from unitplan.tasks.sweep.ladder import FIGURE, MOVE, REMEDIES, SHORTEN, Ladder, Limit
from unitplan.tasks.sweep.results import markdown_table
from unitplan.tasks.sweep.short_trains import short_trains

Row = dict[str, Any]

DOING = {MOVE: "Moving trains", SHORTEN: "Shortening trains"}
MEASURES = {MOVE: "minutes moved", SHORTEN: "crowding, seat-minutes"}
COLUMNS = ("units", "saves", "remedy", "moved_trips", "moved_minutes", "crowding", "is_least", "run_id", "trains")


@dataclass(frozen=True)
class Advice:
    """What it would take to need fewer units than `base`, the plan of the timetable as it is."""

    base: Run
    rows: list[Row] = field(repr=False)  # a rung's units, remedy, trips and trains in words, over its run's figures
    limits: list[Row] = field(repr=False)  # for each remedy, the units that it has no plan for, and why
    folder: Path  # which holds table.csv and chart.png

    @property
    def headline(self) -> str:
        """The fewest units with each remedy."""
        fewest = {row["remedy"]: row["units"] for row in self.rows}
        ways = "".join(f", {units} by {DOING[remedy].lower()}" for remedy, units in fewest.items())
        return f"{self.base.title}: {counted(self.base.units, 'unit')} as timetabled{ways or ', and none saved'}."

    def as_json(self) -> dict[str, Any]:
        files = {"folder": self.folder, "table": self.folder / "table.csv", "chart": self.folder / "chart.png"}
        base = {"run_id": self.base.run_id, "units": self.base.units, "units_bound": self.base.units_bound}
        return base | {name: str(path) for name, path in files.items()} | {"rows": self.rows, "limits": self.limits}

    def __str__(self) -> str:
        """Markdown that reads in a terminal too."""
        base = self.base
        parts = [f"{base.title}: {counted(base.units, 'unit')} as timetabled (bound {base.units_bound:,})"]
        if self.rows:
            cells = {(row["units"], row["remedy"]): _cell(row) for row in self.rows}
            rungs = dict.fromkeys(row["units"] for row in self.rows)
            lines = [[str(units), *(cells.get((units, remedy), "") for remedy in REMEDIES)] for units in rungs]
            parts.append(markdown_table([["units", *MEASURES.values()], *lines]))
        parts += (
            f"{counted(row['units'], 'unit')}, {row['remedy']} ({row['run_id']}): {_named(row)}." for row in self.rows
        )
        parts.append(" ".join(limit["message"] for limit in self.limits))
        parts += [NOT_MODELLED] * any(row["remedy"] == MOVE for row in self.rows)
        return "\n\n".join(filter(None, parts))


def write_advice(ladder: Ladder, out: Path) -> Advice:
    """Into DIR/advice/RUN_ID, by the id of the plan that it starts from."""
    rungs = range(ladder.base.units - 1, min(map(ladder.fewest, REMEDIES)) - 1, -1)
    found = ((units, remedy, ladder.rung(remedy, units)) for units in rungs for remedy in REMEDIES)
    rows = [_row(ladder, units, remedy, run) for units, remedy, run in found if run]
    limits = [_limit(limit, ladder.base) for limit in ladder.limits.values() if limit.units >= 0]
    advice = Advice(ladder.base, rows, limits, out.resolve() / "advice" / ladder.base.run_id)
    try:
        make_folder(advice.folder)
        with replacing(advice.folder / "table.csv") as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
            writer = csv.DictWriter(file, COLUMNS, extrasaction="ignore")
            writer.writeheader()
            writer.writerows(row | {"trains": guarded("; ".join(row["trains"]))} for row in rows)
        with replacing(advice.folder / "chart.png") as draft:
            _chart(advice, draft)
    except OSError as error:
        raise InputError(f"Cannot write to {advice.folder}: {reason(error)}.") from None
    return advice


def _row(ladder: Ladder, units: int, remedy: str, run: Run) -> Row:
    if remedy == MOVE:
        moved = moved_trains(run)
        trips, trains = [trip for train in moved for trip in train.trip_ids], [train.words for train in moved]
    else:
        trips = list(run.table("formations").query("crowding > 0 and not cancelled").trip_id.unique())
        trains = [f"train {name} runs short" for name in short_trains(run)["short_trains"]]
    figure = run.metrics.get(FIGURE[remedy]) or 0
    # A run's bound holds for plans within its cap, or else with no more units than its own.
    bounds = [
        other.metrics.get(f"{FIGURE[remedy]}_bound") or 0
        for other in ladder.runs[remedy]
        if (other.metrics["what_if"]["units"] or other.units) >= units
    ]
    further = {"units_by_type": run.units_by_type, "warnings": run.warnings, "units_used": run.units}
    rung = {"units": units, "saves": ladder.base.units - units, "remedy": remedy, "trips": trips, "trains": trains}
    return run.metrics | further | rung | {"is_least": figure <= max([0, *bounds]) + 0.011}


def _limit(limit: Limit, base: Run) -> Row:
    goal = "save a unit" if limit.units == base.units - 1 else f"get down to {counted(limit.units, 'unit')}"
    said = {
        "impossible": f"cannot {goal}: that is proved.",
        "not found": f"was not found to {goal}, but that is not proved. A longer --time-limit may settle it.",
        "not tried": f"to {goal} was not tried.",
    }
    return limit._asdict() | {
        "proved": limit.reason == "impossible",
        "message": f"{DOING[limit.remedy]} {said[limit.reason]}",
    }


def _cell(row: Row) -> str:
    figure = row.get(FIGURE[row["remedy"]]) or 0
    quality = "proved least" if row["is_least"] else "best found"
    return f"{figure:,.0f} on {counted(len(row['trains']), 'train')}, {quality}"


def _named(row: Row) -> str:
    more = [f"and {len(rest):,} more, in table.csv"] if (rest := row["trains"][MOST_NAMED:]) else []
    return "; ".join(row["trains"][:MOST_NAMED] + more) or "no train changes, since a longer search was enough"


def _chart(advice: Advice, file: Path) -> None:
    """A panel for each remedy, over the fleet's size."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    most, fewest = advice.base.units, min(row["units"] for row in [*advice.rows, {"units": advice.base.units - 1}])
    figure = Figure(figsize=(7, 4.8), layout="constrained")
    figure.suptitle(f"{advice.base.title}: what it takes to need fewer than {most} units", parse_math=False)
    for remedy, axes in zip(REMEDIES, figure.subplots(2, sharex=True), strict=True):
        rungs = {row["units"]: row.get(FIGURE[remedy]) or 0 for row in advice.rows if row["remedy"] == remedy}
        axes.bar_label(axes.bar(list(rungs), list(rungs.values()), width=0.6), fmt="{:,.0f}")
        if not rungs:
            axes.text(0.5, 0.5, "no unit saved", transform=axes.transAxes, ha="center", va="center", color="grey")
        axes.set_title(f"{DOING[remedy]}: {MEASURES[remedy]}", loc="left", fontsize="medium")
        axes.set_ylim(0, 1.2 * max([1, *rungs.values()]))
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
        axes.ticklabel_format(axis="y", style="plain")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(xlabel="units", xlim=(most - 0.5, fewest - 0.5))
    figure.savefig(file, dpi=110, format="png")
