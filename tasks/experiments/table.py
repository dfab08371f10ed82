"""A study's summary as Markdown, under a line that says how it was run."""

from dataclasses import fields
from typing import Any

from unitplan.tasks.common.settings import SearchSettings, cores
from unitplan.tasks.experiments.studies import Study

Row = dict[str, Any]
HEADS = ("Scenario", "Variant", "Runs", "Best", "Mean", "Bound", "Sub-solves", "To fleet, s", "Search, s")
LEGEND = (
    "A score is units / empty runs / cost. Bold marks a scenario's best, and its best mean. Sub-solves and seconds are"
    " means. Beside each scenario are its trips / arcs / unit types."
)
BLOCKS = " An operator's blocks may be parts of a unit's day, and then the difference from units is no saving."


def markdown(study: Study, scenarios: list[Row], summary: list[Row], settings: list[SearchSettings]) -> str:
    lines: list[list[str]] = [list(HEADS), ["---"] * len(HEADS)]
    for case in scenarios:
        rows = [_cells(row) for row in summary if row["scenario"] == case["scenario"]]
        if study.name == "cases" and "operator_diagrams" in case:
            rows.append(_operator(case))
        name = case["scenario"].replace("|", r"\|")
        label = f"{name} ({case['trips']:,} / {case['arcs']:,} / {case['unit_types']})"
        lines += [["" if number else label, *cells] for number, cells in enumerate(rows)]
    table = "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
    legend = LEGEND + BLOCKS * (study.name == "cases" and any("operator_diagrams" in case for case in scenarios))
    return f"## {study.title}\n\n{_method(study, settings)}\n\n{table}\n\n{legend}\n"


def _method(study: Study, settings: list[SearchSettings]) -> str:
    """The limits, and whatever else is not at its default, but for what the variants set."""
    said = []
    for setting in fields(SearchSettings):
        values = list(dict.fromkeys(getattr(each, setting.name) for each in settings))
        varied = any(setting.name in variant.search for variant in study.variants)
        if not varied and (setting.name in ("time_limit", "workers", "seed") or values != [setting.default]):
            said.append(f"{setting.name} {', '.join(map(str, values))}")
    return f"Settings: {'; '.join(said)}. Cores: {cores()}."


def _cells(row: Row) -> list[str]:
    runs = str(row["runs"]) if row["plans"] == row["runs"] else f"{row['runs']} ({row['plans']} with a plan)"
    if not row["plans"]:
        return [row["variant"], runs, "no plan", "", "", "", "", f"{row['search_seconds']:.1f}"]
    best = f"{row['best_units']} / {row['best_empty_runs']} / {row['best_cost']:,.0f}"
    mean = f"{row['mean_units']:.1f} / {row['mean_empty_runs']:.1f} / {row['mean_cost']:,.0f}"
    return [
        row["variant"],
        runs,
        (f"**{best}**" if row["is_best"] else best) + (", optimal" if row["optimal"] else ""),
        f"**{mean}**" if row["is_best_mean"] else mean,
        str(row["units_bound"]),
        f"{row['iterations']:.0f}",
        f"{row['seconds_to_fleet']:.1f}",
        f"{row['search_seconds']:.1f}",
    ]


def _operator(case: Row) -> list[str]:
    """A table does not say whether its diagrams are whole days, so they are never called units."""
    if case["operator_plan_is_blocks"]:
        score = f"{case['operator_diagrams']} blocks"
    else:
        score = f"{case['operator_diagrams']} diagrams or blocks"
        if case["operator_cost"] is not None:
            score += f" / {case['operator_empty_runs']} / {case['operator_cost']:,.0f}"
    faults = f"; faults by these rules: {case['operator_faults']}" if case["operator_faults"] else ""
    return ["the operator's plan", "", score + faults, "", "", "", "", ""]
