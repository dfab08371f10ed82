"""The search's settings: the `[search]` table, and the flags of the same names."""

import math
import os
import re
from typing import Annotated, Literal

from pydantic import AfterValidator

from unitplan.tasks.common.cgroups import cpu_quota
from unitplan.tasks.common.declaring import Number, Whole, setting, settings


def cores() -> int:
    """How many cores this process may use. A CPU quota is rounded up, as Dask does."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(allowed, math.ceil(cpu_quota() or allowed))


def _letters(pattern: str) -> str:
    return pattern.upper().translate(str.maketrans("123", "LTP", ", {}"))


def _pattern(text: str) -> str:
    if not re.fullmatch("[LTP]+", _letters(text)):
        raise ValueError(text)
    return text


@settings()
class SearchSettings:
    """How to search. A bad value raises InputError at once."""

    method: Literal["guided", "paper", "exact"] = setting("guided", "the search method")
    time_limit: Number = setting(300.0, "seconds for the start, the bound and the search", gt=0)
    workers: Whole = setting(cores(), "sub-solves in flight at once (k_max; default: the cores)", ge=1)
    seed: Whole = setting(0, "seed of the random choices", ge=0, le=2**31 - 1)
    max_iterations: Whole | None = setting(None, "stop after this many sub-solves (it_max)", ge=0)
    target_units: Whole | None = setting(None, "stop at the first valid plan with this many units or fewer", ge=1)
    start: Literal["fifo", "dc-time", "dc-demand", "dc-multilevel", "lp"] = setting("fifo", "paper: the first plan")
    extraction: Literal["elite", "uniform", "biased"] = setting("elite", "paper: which ranked plan a round starts from")
    subsets: Whole | None = setting(None, "paper: the parts of a dc start (m; default: 80 trips each)", ge=2)
    mu: Number | None = setting(
        None, "paper: the share of the unused arcs that a round adds (default: by day's size)", gt=0, lt=1
    )
    pattern: Annotated[str, AfterValidator(_pattern)] = setting(
        "LTPLTPP",
        "paper: the heuristics in turn (lambda): L location, T time, P path",
        wanted="made of L (location), T (time) and P (path)",
    )
    arc_order: Literal["random", "slack"] = setting("random", "paper: a location's or band's arc order")
    time_bands: Whole = setting(8, "paper: the number of time bands (k)", ge=2)
    max_arcs_per_node: Whole = setting(20, "paper: arcs added for each trip of a path (MaxArcsNd)", ge=1)
    list_size: Whole = setting(15, "paper: plans kept in the ranked list (l_max)", ge=1)
    convergence: Number = setting(1.0, "paper: stop once this share of the list equals the best (c_max)", gt=0, le=1)
    bound: Literal["on", "off"] = setting("on", "paper: also bound the units, which the paper does not")

    @property
    def letters(self) -> str:
        """The pattern as bare capitals. The paper also writes it with commas, and as the numbers 1, 2 and 3."""
        return _letters(self.pattern)
