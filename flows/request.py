"""What a run is asked to do, whether from the command line, the Prefect UI or Python."""

import datetime
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.ingest.overrides import Overrides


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

    def __post_init__(self) -> None:
        SearchSettings(**self.search)

    @property
    def title(self) -> str:
        """The flow run's name."""
        words = [Path(self.scenario).resolve().name, self.date, "what-if" if self.what_if else None]
        return " ".join(str(word) for word in words if word)
