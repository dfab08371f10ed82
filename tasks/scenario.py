"""A scenario, from its folder to checked tables in DuckDB."""

import datetime
from pathlib import Path

from unitplan.tasks.ingest.overrides import Overrides
from unitplan.tasks.ingest.stage import ingest
from unitplan.tasks.validate.run import Scenario, validate

__all__ = ["Overrides", "Scenario", "load_scenario"]


def load_scenario(
    scenario: str | Path, date: datetime.date | None = None, overrides: Overrides | None = None, *, quick: bool = False
) -> Scenario:
    """Ingest and validate. `quick` gives the same verdict and messages without loading Great Expectations."""
    return validate(ingest(scenario, date, overrides), quick=quick)
