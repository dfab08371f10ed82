"""Where a run keeps its files until they are whole: DIR/.work/RUN_ID, locked for as long as the run lives."""

import logging
import re
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from filelock import FileLock, Timeout

from unitplan.tasks.common.disk import flush as _flush
from unitplan.tasks.common.disk import make_folder, reason
from unitplan.tasks.common.errors import InputError

log = logging.getLogger(__name__)

CHECKPOINT = "best.json"
CHECKPOINT_DAYS = 30


def new_run_id(scenario: str) -> str:
    """The time in UTC, the scenario, and a random tail for runs that start together."""
    name = re.sub(r"[^A-Za-z0-9]+", "-", scenario).strip("-")[:40] or "run"
    return f"{datetime.now(UTC):%Y%m%d-%H%M%S}-{name}-{secrets.token_hex(3)}"


class Workspace:
    """A context. What it leaves behind after a failure is at most a checkpoint, for a rerun to go on from."""

    def __init__(self, out: Path, run_id: str) -> None:
        self.out, self.run_id = out, run_id
        self.folder = out / ".work" / run_id
        self.draft = self.folder / run_id
        self.run_dir = out / "runs" / run_id
        self._alive = FileLock(self.folder / "lock", thread_local=False)

    def __enter__(self) -> "Workspace":
        try:
            make_folder(self.run_dir.parent)
            with self._housekeeping():
                for folder in self._abandoned():
                    self._tidy(folder)
                make_folder(self.draft)
                self._alive.acquire()
        except OSError as error:
            raise InputError(f"Cannot write results to {self.out}: {reason(error)}.") from None
        return self

    def __exit__(self, *_: object) -> None:
        self._alive.release()
        with suppress(OSError), self._housekeeping():
            for folder in [self.folder, *self._abandoned()]:
                self._tidy(folder)

    @contextmanager
    def abandoned_checkpoints(self) -> Iterator[list[Path]]:
        """The checkpoints of runs that died, newest first. No other run can take them during the block."""
        with self._housekeeping():
            yield [folder / CHECKPOINT for folder in self._abandoned() if (folder / CHECKPOINT).exists()]

    def publish(self) -> Path:
        """Move the draft into runs/ in one step, once every byte of it is on the disk."""
        for path in [*self.draft.rglob("*"), self.draft]:
            _flush(path)
        self.draft.rename(self.run_dir)
        try:
            for folder in (self.run_dir.parent, self.folder):  # a rename changes both
                _flush(folder)
        except OSError as error:  # the run is there now, whatever happens
            log.warning("Warning: %s may not outlast a power cut: %s.", self.run_dir, reason(error))
        return self.run_dir

    def _housekeeping(self) -> FileLock:
        make_folder(self.folder.parent)
        return FileLock(self.folder.parent / "lock")

    def _abandoned(self) -> list[Path]:
        found = []
        for folder in sorted(self.folder.parent.iterdir(), reverse=True):
            if folder.is_dir() and folder != self.folder and not folder.name.startswith("."):
                with suppress(Timeout, PermissionError), FileLock(folder / "lock", timeout=0):
                    found.append(folder)
        return found

    def _tidy(self, folder: Path) -> None:
        checkpoint = folder / CHECKPOINT
        fresh = checkpoint.exists() and time.time() - checkpoint.stat().st_mtime < CHECKPOINT_DAYS * 86400
        resumable = fresh and not (self.out / "runs" / folder.name).exists()
        shutil.rmtree(folder / folder.name if resumable else folder, ignore_errors=True)
