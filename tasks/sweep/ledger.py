"""A sweep's folder, DIR/sweeps/SCENARIO-NAME-KEY, and its record of the runs so far."""

import hashlib
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from unitplan.tasks.common.disk import make_folder, reason, replacing
from unitplan.tasks.common.errors import InputError, UnitplanError
from unitplan.tasks.publish.result import Run
from unitplan.tasks.scenario import Scenario
from unitplan.tasks.sweep.short_trains import short_trains
from unitplan.tasks.sweep.values import Sweep


class Ledger:
    """Only the same sweep of the same inputs, with the same search settings, has the same folder."""

    def __init__(self, out: Path, sweep: Sweep, scenario: Scenario, search: dict[str, Any]) -> None:
        settings = sorted((scenario.search | search).items())
        identity = (
            version("unitplan"),
            scenario.input_hash,
            scenario.date,
            sweep.hardest_first,
            sweep.common,
            settings,
        )
        key = hashlib.sha256(repr(identity).encode()).hexdigest()[:8]
        name = re.sub(r"[^A-Za-z0-9]+", "-", scenario.name).strip("-")[:40] or "sweep"
        self.sweep, self.title = sweep, ", ".join(str(word) for word in (scenario.name, scenario.date) if word)
        self._out = out.resolve()
        self.folder = self._out / "sweeps" / f"{name}-{sweep.name}-{key}"
        self._saved: dict[str, dict[str, Any]] = {}
        with suppress(OSError, ValueError, TypeError):  # an unreadable record is as good as none
            saved = dict(json.loads((self.folder / "runs.json").read_bytes()))
            self._saved = {value: dict(entry) for value, entry in saved.items()}
        with self.writing():
            make_folder(self.folder)

    def run(self, value: float) -> Run | None:
        """Its published run, which may have been interrupted. None if it has none, or that is gone or damaged."""
        with suppress(KeyError, InputError):
            return Run.open(self._out / "runs" / self._saved[str(value)]["run_id"])
        return None

    def row(self, value: float) -> dict[str, Any] | None:
        """The value with its run's figures, or with why it has no plan. None if it is still to do."""
        entry = self._saved.get(str(value), {})
        if "error" in entry:
            return {"value": value} | entry
        if (run := self.run(value)) and run.stop_reason != "interrupted":
            further = {"units_by_type": run.units_by_type, "warnings": run.warnings, **short_trains(run)}
            return {"value": value} | run.metrics | further | entry
        return None

    def note_run(self, value: float, run: Run, started_from: Run | None) -> None:
        self._save(value, run_id=run.run_id, started_from=started_from.run_id if started_from else None)

    def note_failure(self, value: float, error: UnitplanError) -> None:
        self._save(value, error=str(error), exit_status=error.exit_status)

    @contextmanager
    def writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"Cannot write to {self.folder}: {reason(error)}.") from None

    def _save(self, value: float, **entry: object) -> None:
        self._saved[str(value)] = entry
        with self.writing(), replacing(self.folder / "runs.json") as draft:
            draft.write_text(json.dumps(self._saved, indent=1), encoding="utf-8")
