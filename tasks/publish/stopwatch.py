"""The seconds that each stage of a run takes."""

import time
from collections.abc import Iterator
from contextlib import contextmanager


class Stopwatch:
    """`with watch("ingest"):` times a stage."""

    def __init__(self, began: float, **seconds: float) -> None:
        self.began = began
        self._seconds = seconds

    @contextmanager
    def __call__(self, stage: str) -> Iterator[None]:
        began = time.monotonic()
        yield
        self._seconds[stage] = self._seconds.get(stage, 0) + time.monotonic() - began

    def readings(self) -> dict[str, float]:
        """STAGE_seconds for each stage so far, and total_seconds."""
        seconds = self._seconds | {"total": time.time() - self.began}
        return {f"{stage}_seconds": round(value, 3) for stage, value in seconds.items()}
