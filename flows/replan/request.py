"""What a re-plan is asked to do, whether from the command line, the Prefect UI or Python."""

import datetime
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.replan.disruption import Disruption

TIME_LIMIT_S = 30.0
SEARCH = ("time_limit", "workers", "seed", "max_iterations")  # the settings of the search that a re-plan has


@dataclass(frozen=True)
class ReplanRequest:
    """A bad setting raises InputError at once."""

    scenario: str
    out: Path = Path("results")
    date: datetime.date | None = None
    start_from: str | None = None  # a PLAN, a run id or `latest`; by default the date's current plan
    disruption: Disruption = field(default_factory=Disruption)
    search: dict[str, Any] = field(default_factory=dict)
    dask: str | None = None
    today: datetime.date = field(default_factory=datetime.date.today)
    began: float = field(default_factory=time.time)

    def __post_init__(self) -> None:
        SearchSettings(**self.search)
        if others := [name for name in self.search if name not in SEARCH]:
            raise InputError(f"A re-plan has no setting {others[0]!r}. Of the search's it has {', '.join(SEARCH)}.")

    def settings(self, of_scenario: dict[str, Any]) -> SearchSettings:
        """The scenario's own limits are for planning from nothing."""
        kept = {name: value for name, value in of_scenario.items() if name in ("workers", "seed")}
        kept["time_limit"] = TIME_LIMIT_S
        return SearchSettings(**(kept | self.search))

    @property
    def title(self) -> str:
        """The flow run's name."""
        given = self.disruption
        kind = "trial re-plan" if given.trial else "re-plan"
        words = [Path(self.scenario).resolve().name, self.date, kind, given.at and f"at {given.at}"]
        return " ".join(str(word) for word in words if word)
