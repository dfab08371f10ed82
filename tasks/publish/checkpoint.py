"""The best plan so far, saved so that the rerun of a killed run goes on from it."""

import hashlib
import json
import logging
from contextlib import suppress
from importlib.metadata import version

from unitplan.tasks.common.disk import move
from unitplan.tasks.common.steps import Step
from unitplan.tasks.publish.workspace import CHECKPOINT, Workspace

log = logging.getLogger(__name__)


class Checkpoint:
    """Only a run with the same `identity` (its inputs and settings) can take over another's checkpoint."""

    def __init__(self, workspace: Workspace, *identity: object) -> None:
        self._workspace = workspace
        self._file = workspace.folder / CHECKPOINT
        self._key = hashlib.sha256(repr((version("unitplan"), *identity)).encode()).hexdigest()
        self._warned = False
        self.resumed_from: str | None = None

    def take_over(self) -> list[Step] | None:
        """The plan that a dead run of the same identity had reached. Its checkpoint becomes this run's."""
        steps = None
        with self._workspace.abandoned_checkpoints() as files:
            for file in files:
                with suppress(OSError, ValueError, KeyError, TypeError):  # an unreadable one is as good as none
                    saved = json.loads(file.read_text(encoding="utf-8"))
                    if saved["key"] != self._key:
                        continue
                    if steps is None:
                        steps, self.resumed_from = [Step(**step) for step in saved["steps"]], file.parent.name
                        file.replace(self._file)
                    else:  # it must not outlast this run, and start a later one
                        file.unlink()
        return steps

    def save(self, steps: list[Step]) -> None:
        """Replace the saved plan in one step. A full disk costs the checkpoint, not the search."""
        draft = self._file.with_suffix(".draft")
        try:
            saved = {"key": self._key, "steps": [step._asdict() for step in steps]}
            draft.write_text(json.dumps(saved, default=int), encoding="utf-8")
            move(draft, self._file)
        except OSError as error:
            if not self._warned:
                log.warning("Warning: cannot save the best plan so far in %s: %s.", draft.parent, error.strerror)
            self._warned = True

    def discard(self) -> None:
        """Forget the saved plan."""
        self._file.unlink(missing_ok=True)
