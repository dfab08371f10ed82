"""A flow run's note in Prefect's home, from which its record is completed if the server missed how it ended.

The run keeps its note locked. So one that can be locked is of a run that has ended, even by `kill -9` or a power cut.
"""

import json
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from filelock import FileLock
from prefect.settings import get_current_settings

KEPT_S = 30 * 86_400  # a note that no server has taken by then is of one that is gone


@dataclass
class Note:
    """It is never a reason for a run to fail, so trouble with its files passes."""

    flow_run_id: str
    run_count: int = 1  # a run that is retried keeps its id
    state: str = "CRASHED"  # until the run says otherwise
    message: str = "Its process ended, and left no word of how."
    summaries: list[list[str]] = field(default_factory=list)  # the flow run and the folder of each one not shown
    due: float = 0.0  # until then, the server may still hear of the end in the usual way

    def __post_init__(self) -> None:
        self._path = _folder() / f"{self.flow_run_id}.json"
        self._lock = FileLock(self._path.with_suffix(".lock"), timeout=0, thread_local=False)

    def take(self) -> bool:
        """Lock it, unless another has."""
        with suppress(OSError):
            self._path.parent.mkdir(exist_ok=True)
            self._lock.acquire()
        return self._lock.is_locked

    def save(self) -> None:
        with suppress(OSError):
            self._path.with_suffix(".new").write_text(json.dumps(asdict(self)), encoding="utf-8")
            self._path.with_suffix(".new").replace(self._path)

    def release(self, *, keep: bool) -> None:
        with suppress(OSError):
            if not keep:
                self._path.unlink(missing_ok=True)
        self._lock.release()
        with suppress(OSError):
            if not keep:
                self._path.with_suffix(".lock").unlink(missing_ok=True)


def notes_left() -> Iterator[Note]:
    """The notes of the runs that have ended. Each stays locked until the next is asked for, or it is released."""
    for path in sorted(_folder().glob("*.json")):
        if not (holder := Note(path.stem)).take():
            continue
        is_whole = False
        try:
            with suppress(OSError, ValueError, TypeError):
                vars(holder).update(asdict(Note(**json.loads(path.read_text(encoding="utf-8")))))
                is_whole = path.stat().st_mtime > time.time() - KEPT_S
            if is_whole and holder.due <= time.time():
                yield holder
        finally:
            holder.release(keep=is_whole and path.exists())


def _folder() -> Path:
    return get_current_settings().home / "unitplan-runs"
