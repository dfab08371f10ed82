"""The search's settings: the `[search]` table, and the flags of the same names."""

import math
import os
import re
from dataclasses import dataclass, field, fields
from typing import Any

from unitplan.tasks.errors import InputError


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _setting(default: Any, kind: type, meaning: str, **limits: Any) -> Any:
    """A field that describes itself, so that flags and forms need no list of their own."""
    return field(default=default, metadata={"type": kind, "help": meaning, **limits})


@dataclass(frozen=True)
class SearchSettings:
    """How to search. A bad value raises InputError at once."""

    method: str = _setting("guided", str, "the search method", choices=("guided", "paper", "exact"))
    time_limit: float = _setting(300.0, float, "seconds for the start, the bound and the search", above=0)
    workers: int = _setting(cores(), int, "sub-solves in flight at once (k_max; default: the cores)", above=0)
    seed: int = _setting(0, int, "seed of the random choices", above=-1, most=2**31 - 1)
    max_iterations: int | None = _setting(None, int, "stop after this many sub-solves (it_max)", above=-1)
    target_units: int | None = _setting(
        None, int, "stop at the first valid plan with this many units or fewer", above=0
    )
    start: str = _setting(
        "fifo", str, "paper: the first plan", choices=("fifo", "dc-time", "dc-demand", "dc-multilevel", "lp")
    )
    extraction: str = _setting(
        "elite", str, "paper: which ranked plan a round starts from", choices=("elite", "uniform", "biased")
    )
    subsets: int | None = _setting(None, int, "paper: the parts of a dc start (m; default: 80 trips each)", above=1)
    mu: float | None = _setting(
        None, float, "paper: the share of the unused arcs that a round adds (default: by day's size)", above=0, below=1
    )
    pattern: str = _setting("LTPLTPP", str, "paper: the heuristics in turn (lambda): L location, T time, P path")
    arc_order: str = _setting("random", str, "paper: a location's or band's arc order", choices=("random", "slack"))
    time_bands: int = _setting(8, int, "paper: the number of time bands (k)", above=1)
    max_arcs_per_node: int = _setting(20, int, "paper: arcs added for each trip of a path (MaxArcsNd)", above=0)
    list_size: int = _setting(15, int, "paper: plans kept in the ranked list (l_max)", above=0)
    convergence: float = _setting(
        1.0, float, "paper: stop once this share of the list equals the best (c_max)", above=0, most=1
    )
    bound: str = _setting("on", str, "paper: also bound the units, which the paper does not", choices=("on", "off"))

    def __post_init__(self) -> None:
        for setting in fields(self):
            value = getattr(self, setting.name)
            if value is None and setting.default is None:
                continue
            if problem := _problem(value, dict(setting.metadata)):
                raise InputError(f"{setting.name} must be {problem}, not {value!r}.")
        if not re.fullmatch("[LTP]+", self.letters):
            raise InputError(f"pattern must be made of L (location), T (time) and P (path), not {self.pattern!r}.")

    @property
    def letters(self) -> str:
        """The pattern as bare capitals. The paper also writes it with commas, and as the numbers 1, 2 and 3."""
        return self.pattern.upper().translate(str.maketrans("123", "LTP", ", {}"))


def _problem(value: Any, rule: dict[str, Any]) -> str | None:
    """What the value should have been; None if it is that."""
    if "choices" in rule:
        return None if value in rule["choices"] else f"one of {', '.join(rule['choices'])}"
    if rule["type"] is str:
        return None if isinstance(value, str) else "text"
    whole = rule["type"] is int
    above, below, most = rule["above"], rule.get("below", math.inf), rule.get("most", math.inf)
    if isinstance(value, int if whole else int | float) and not isinstance(value, bool):  # noqa: SIM102
        if above < value < below and value <= most:
            return None
    wanted = f"a whole number of at least {above + 1}" if whole else f"a number above {above}"
    return wanted + (f" and below {below}" if "below" in rule else f" and at most {most}" if "most" in rule else "")
