"""The paper's Figure 4: the mean fleet over time, with a panel for each scenario and a line for each variant."""

import math
from itertools import cycle
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from unitplan.tasks.experiments.studies import Study

PANELS_A_ROW = 3


def plot(study: Study, scenarios: list[str], curves: list[dict[str, Any]], file: Path) -> None:
    across, down = min(len(scenarios), PANELS_A_ROW), math.ceil(len(scenarios) / PANELS_A_ROW)
    figure = Figure(figsize=(max(4.2 * across, 7), 3.2 * down + 1), layout="constrained")
    figure.suptitle(study.title)
    for number, scenario in enumerate(scenarios, 1):
        axes = figure.add_subplot(down, across, number, xlabel="seconds", ylabel="units, mean over seeds")
        axes.set_title(scenario, parse_math=False)
        for variant, style in zip(study.variants, cycle(("-", "--", "-.", ":"))):
            points = [row for row in curves if (row["scenario"], row["variant"]) == (scenario, variant.name)]
            seconds, units = ([point[name] for point in points] for name in ("seconds", "mean_units"))
            axes.step(seconds, units, where="post", linestyle=style, label=variant.name)
        axes.set_xlim(left=0)
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        axes.grid(alpha=0.3)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    figure.savefig(file, dpi=110)
