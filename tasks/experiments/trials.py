"""One search of a study. Its result is saved under its inputs and settings, so that no study runs it twice."""

import hashlib
import json
import threading
import time
from dataclasses import asdict, dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from unitplan.tasks.common.errors import NoPlanError
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.common.steps import Step
from unitplan.tasks.experiments.cases import Case
from unitplan.tasks.publish.verify import verify
from unitplan.tasks.slim.engine.hooks import SearchHooks
from unitplan.tasks.slim.search import search

FIGURES = ("units", "empty_runs", "cost", "units_bound", "stop_reason", "seconds_to_fleet", "search_seconds")
_checking = threading.Lock()  # the check lays a plan out in its scenario's one database


@dataclass(eq=False, repr=False)
class Trial:
    case: Case
    variant: str
    settings: SearchSettings
    folder: Path

    @property
    def title(self) -> str:
        return f"{self.case.scenario.name}, {self.variant}, seed {self.settings.seed}"

    @property
    def file(self) -> Path:
        identity = repr((version("unitplan"), self.case.scenario.input_hash, self.settings))
        return self.folder / f"{hashlib.sha256(identity.encode()).hexdigest()[:20]}.json"

    def saved(self) -> dict[str, Any] | None:
        """Its row of trials.parquet, with its `progress`; None if it has yet to run."""
        try:
            figures: dict[str, Any] = json.loads(self.file.read_text(encoding="utf-8"))
        except (OSError, ValueError):
            return None
        names = {"scenario": self.case.scenario.name, "variant": self.variant, "seed": self.settings.seed}
        return names | figures | {"settings": json.dumps(asdict(self.settings))}

    def run(self, stop: threading.Event) -> None:
        """Search, judge the plan in SQL, and save. A search that `stop` cuts short is not saved."""
        began, progress = time.monotonic(), []

        def note(steps: list[Step]) -> None:
            progress.append({"seconds": time.monotonic() - began, "units": len({step.unit_id for step in steps})})

        figures: dict[str, Any]
        try:
            result = search(self.case.network, self.settings, SearchHooks(on_best=note, stop=stop))
        except KeyboardInterrupt:  # the search was stopped before it had a valid plan
            return
        except NoPlanError:
            figures = {"stop_reason": "no plan", "search_seconds": time.monotonic() - began}
        else:
            if result.stop_reason == "interrupted":
                return
            with _checking:
                verify(self.case.scenario.db, pd.DataFrame([step.record() for step in result.steps]), result)
            figures = {name: getattr(result, name) for name in FIGURES} | {"iterations": len(result.iterations)}
        draft = self.file.with_suffix(f".{threading.get_ident()}.draft")
        draft.write_text(json.dumps(figures | {"progress": progress}), encoding="utf-8")
        draft.replace(self.file)
