"""A Prefect server on loopback that belongs to this process.

Prefect's own temporary server shares the terminal's Ctrl-C, so it would die just when an interrupted run needs it to
publish; it outlives a `kill -9`; and two of them starting together both migrate the one database.
"""

import gc
import os
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from unitplan.tasks.common.errors import InputError, UnitplanError

HOST = "127.0.0.1"


class LocalServer:
    """Keeps its history in Prefect's home folder, as `prefect server start` does."""

    def __init__(self, home: Path, *, ui: bool = False, port: int | None = None) -> None:
        self.home, self.ui, self.port = home, ui, _free_port(port)
        self.api_url = f"http://{HOST}:{self.port}/api"
        self.ready = False
        self._process: subprocess.Popen[bytes] | None = None

    @contextmanager
    def starting(self, timeout: float) -> Iterator[None]:
        """Run the block while the server starts, and leave it once the server answers."""
        with ExitStack() as held:
            try:
                self.home.mkdir(parents=True, exist_ok=True)
                held.enter_context(FileLock(self.home / "unitplan-start.lock"))
                log = held.enter_context(tempfile.TemporaryFile(dir=self.home))
            except OSError as error:
                raise InputError(f"Prefect cannot write to {self.home}: {error.strerror}. Set PREFECT_HOME.") from None
            self._process = process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, str(self.port), "ui" if self.ui else "light"],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                env=os.environ | {"PREFECT_API_URL": self.api_url, "PREFECT_SERVER_UI_ENABLED": str(self.ui)},
                start_new_session=True,
            )
            yield
            deadline = time.monotonic() + timeout
            while not self._listening():
                if process.poll() is not None or time.monotonic() > deadline:
                    log.seek(0)
                    last_words = log.read().decode(errors="replace")[-1500:] or f"No answer in {timeout} s."
                    raise UnitplanError(f"Prefect's server did not start (its home is {self.home}).\n{last_words}")
                time.sleep(0.05)
        self.ready = True

    def stop(self) -> None:
        """End the server and wait for it."""
        if self._process:
            self._process.terminate()
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(5)
            self._process.kill()
            self._process.communicate()
        self._process, self.ready = None, False

    def _listening(self) -> bool:
        with socket.socket() as probe:  # uvicorn binds its port only when the application is ready
            return probe.connect_ex((HOST, self.port)) == 0


@contextmanager
def importing() -> Iterator[None]:
    """Keep the garbage collector off what the block imports. It finds nothing there, and doubles the time taken."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():  # once only: a notebook's later garbage must stay collectable
            gc.freeze()
        if was_on:
            gc.enable()


def _free_port(wanted: int | None) -> int:
    try:
        with socket.create_server((HOST, wanted or 0)) as holder:
            return int(holder.getsockname()[1])
    except OSError as error:
        raise InputError(
            f"Cannot listen on port {wanted}: {os.strerror(error.errno or 0)}. Choose another with --port, "
            "or set PREFECT_API_URL to use a Prefect server that is already running."
        ) from None


def _end_with_parent() -> None:
    os.read(0, 1)  # returns when the parent's end of the pipe closes, however the parent ended
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(5)
    os._exit(1)


def _serve(port: int, ui: bool) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with importing():
        import uvicorn
        from prefect.server.api.server import create_app

        app = create_app(ephemeral=not ui)
    uvicorn.run(app, host=HOST, port=port, log_level="error", lifespan="on", timeout_graceful_shutdown=1)


if __name__ == "__main__":
    _serve(int(sys.argv[1]), ui=sys.argv[2] == "ui")
