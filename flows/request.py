"""What a run is asked to do, whether from the command line, the Prefect UI or Python."""

import datetime
import time
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.ingest.overrides import Overrides
from unitplan.tasks.ingest.period import PeriodOverride
from unitplan.tasks.publish.wording import what_if_words


@dataclass(frozen=True)
class RunRequest:
    """A bad setting raises InputError at once."""

    scenario: str
    out: Path = Path("results")
    date: datetime.date | None = None
    search: dict[str, Any] = field(default_factory=dict)  # only the settings that override [search]
    what_if: Overrides | None = None
    start_from: str | None = None  # a PLAN, a run id, `latest` or `similar`
    dask: str | None = None
    began: float = field(default_factory=time.time)
    prefect_seconds: float = 0.0
    period: PeriodOverride | None = None
    usual_days: int | None = None  # in the place of [period]'s, unless `period` or an earlier plan gives them
    after: str | None = None  # the run that leaves the fleet where this one finds it, or `latest`
    resume_from: str | None = None  # a run to go on from, with no wish to keep close to it
    is_afresh: bool = False  # take only the fleet's position from `after`, and do not keep close to its plan
    ingest_seconds: float = 0.0  # spent in reading the scenario before the flow

    def __post_init__(self) -> None:
        SearchSettings(**self.search)

    @property
    def title(self) -> str:
        """The flow run's name."""
        what_if = self.what_if and f"what-if: {what_if_words(asdict(self.what_if))}"
        words = [Path(self.scenario).resolve().name, self.date, what_if]
        return " ".join(str(word) for word in words if word)
