"""A Prefect server on loopback that belongs to this process.

Prefect's own temporary server shares the terminal's Ctrl-C, so it would die just when an interrupted run needs it to
publish; it outlives a `kill -9`; and two of them starting together both migrate the one database.
"""

import os
import re
import socket
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import FileLock

from unitplan.flows.runtime.health import ServerLost, home_trouble, unwritable
from unitplan.flows.runtime.server_process import HOST, ServerProcess, serve
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.imports import importing

__all__ = ["HOST", "LocalServer", "free_port", "importing"]

UI_MB = 20  # the room that a first start with the UI takes


class LocalServer:
    """Keeps its history in Prefect's home folder, as `prefect server start` does."""

    def __init__(self, home: Path, *, ui: bool = False, port: int | None = None, out: Path | None = None) -> None:
        self.home, self.ui, self.port = home, ui, free_port(port)
        self.out = out  # the results folder whose reports and workbooks it offers
        self.api_url = f"http://{HOST}:{self.port}/api"
        self.ready = False
        self._process: ServerProcess | None = None
        self._timeout = 0.0

    @contextmanager
    def starting(self, timeout: float, warm: ServerProcess | None = None) -> Iterator[None]:
        """Run the block while the server starts, and leave it once the server answers. `warm` has a head start."""
        self._timeout = timeout
        with ExitStack() as held:
            try:
                self.home.mkdir(parents=True, exist_ok=True)
                held.enter_context(FileLock(self.home / "unitplan-start.lock"))
            except OSError as error:
                raise InputError(unwritable(self.home, error)) from None
            self._require_home(UI_MB if self.ui and not (self.home / "ui").exists() else 1)
            self._process = warm or ServerProcess(self.port, self.ui, self.out)
            self._process.begin()
            yield
            deadline = time.monotonic() + timeout
            while not self._listening():
                if self.ending() or time.monotonic() > deadline:
                    cause = _last_words(self._process.said()) or self.ending() or f"gave no answer in {timeout:g} s"
                    self._require_home(UI_MB)
                    raise ServerLost(f"Prefect's server did not start (its home is {self.home}): {cause}.")
                time.sleep(0.02)
        self.ready = True

    def ending(self) -> str | None:
        """How the server ended, as in `was killed by signal 9`; None if it has not."""
        status = self._process.process.poll() if self._process else None
        if status is None:
            return None
        return f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"

    def restart(self) -> None:
        """At the same address, where clients find it again."""
        self.stop()
        free_port(self.port)
        with self.starting(self._timeout):
            pass

    def stop(self) -> None:
        """End the server and wait for it."""
        process, self._process, self.ready = self._process, None, False
        if process:
            process.stop()

    def _require_home(self, room_mb: int) -> None:
        if trouble := home_trouble(self.home, room_mb=room_mb):
            raise InputError(trouble)

    def _listening(self) -> bool:
        with socket.socket() as probe:  # uvicorn binds its port only when the application is ready
            return probe.connect_ex((HOST, self.port)) == 0


def _last_words(text: str) -> str:
    """The last exception that it printed, without its traceback."""
    found: list[str] = re.findall(r"^[\w.]+(?:Error|Exception): .*", text, re.MULTILINE)
    return (found or text.strip().splitlines() or [""])[-1].strip(" .\r")


def free_port(wanted: int | None = None) -> int:
    """The port that is wanted, or else any. Raises InputError if it is in use."""
    try:
        with socket.create_server((HOST, wanted or 0)) as holder:
            return int(holder.getsockname()[1])
    except OSError as error:
        raise InputError(
            f"Cannot listen on port {wanted}: {os.strerror(error.errno or 0)}. Choose another with --port, "
            "or set PREFECT_API_URL to use a Prefect server that is already running."
        ) from None


if __name__ == "__main__":
    serve(int(sys.argv[1]), sys.argv[2] == "ui", *sys.argv[3:])
