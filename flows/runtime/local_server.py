"""A Prefect server on loopback that belongs to this process.

Prefect's own temporary server shares the terminal's Ctrl-C, so it would die just when an interrupted run needs it to
publish; it outlives a `kill -9`; and two of them starting together both migrate the one database.
"""

import gc
import os
import re
import signal
import socket
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

from filelock import FileLock

from unitplan.flows.runtime.health import ServerLost, home_trouble, unwritable
from unitplan.tasks.common.children import own_process_group
from unitplan.tasks.common.errors import InputError

HOST = "127.0.0.1"
UI_MB = 20  # the room that a first start with the UI takes


class LocalServer:
    """Keeps its history in Prefect's home folder, as `prefect server start` does."""

    def __init__(self, home: Path, *, ui: bool = False, port: int | None = None, out: Path | None = None) -> None:
        self.home, self.ui, self.port = home, ui, _free_port(port)
        self.out = out  # the results folder whose reports and workbooks it offers
        self.api_url = f"http://{HOST}:{self.port}/api"
        self.ready = False
        self._process: subprocess.Popen[bytes] | None = None
        self._timeout = 0.0
        self._said: deque[bytes] = deque(maxlen=200)  # not in a file: its disk may be the trouble

    @contextmanager
    def starting(self, timeout: float) -> Iterator[None]:
        """Run the block while the server starts, and leave it once the server answers."""
        self._timeout = timeout
        with ExitStack() as held:
            try:
                self.home.mkdir(parents=True, exist_ok=True)
                held.enter_context(FileLock(self.home / "unitplan-start.lock"))
            except OSError as error:
                raise InputError(unwritable(self.home, error)) from None
            self._require_home(UI_MB if self.ui and not (self.home / "ui").exists() else 1)
            offered = [str(self.out)] if self.out else []
            self._process = process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, str(self.port), "ui" if self.ui else "light", *offered],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                env=os.environ | self._settings(),
                **own_process_group(),
            )
            self._said.clear()
            listener = threading.Thread(target=self._listen, args=(process.stdout,), daemon=True)
            listener.start()
            yield
            deadline = time.monotonic() + timeout
            while not self._listening():
                if process.poll() is not None or time.monotonic() > deadline:
                    listener.join(1)
                    cause = self._last_words() or self.ending() or f"gave no answer in {timeout:g} s"
                    self._require_home(UI_MB)
                    raise ServerLost(f"Prefect's server did not start (its home is {self.home}): {cause}.")
                time.sleep(0.05)
        self.ready = True

    def ending(self) -> str | None:
        """How the server ended, as in `was killed by signal 9`; None if it has not."""
        status = self._process.poll() if self._process else None
        if status is None:
            return None
        return f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"

    def restart(self) -> None:
        """At the same address, where clients find it again."""
        self.stop()
        _free_port(self.port)
        with self.starting(self._timeout):
            pass

    def stop(self) -> None:
        """End the server and wait for it."""
        process, self._process, self.ready = self._process, None, False
        if process and process.stdin:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(5)
            process.kill()
            process.wait()
            process.stdin.close()

    def _require_home(self, room_mb: int) -> None:
        if trouble := home_trouble(self.home, room_mb=room_mb):
            raise InputError(trouble)

    def _settings(self) -> dict[str, str]:
        from prefect.settings import get_current_settings

        given = get_current_settings().server
        origins = [f"http://{host}:{self.port}" for host in (HOST, "localhost")]
        origins += {origin.strip() for origin in given.api.cors_allowed_origins.split(",")} - {"*", ""}
        return {
            "PREFECT_API_URL": self.api_url,
            "PREFECT_SERVER_UI_ENABLED": str(self.ui),
            "PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS": ",".join(origins),
            # Prefect unpacks its UI before it serves it, by default into the folder where it is installed.
            "PREFECT_SERVER_UI_STATIC_DIRECTORY": given.ui.static_directory or str(self.home / "ui"),
        }

    def _listen(self, output: IO[bytes]) -> None:
        with output:
            for line in output:
                self._said.append(line)

    def _last_words(self) -> str:
        """The last exception that it printed, without its traceback."""
        text = b"".join(self._said.copy()).decode(errors="replace")
        found: list[str] = re.findall(r"^[\w.]+(?:Error|Exception): .*", text, re.MULTILINE)
        return (found or text.strip().splitlines() or [""])[-1].strip(" .\r")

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


def _serve(port: int, ui: bool, out: str | None = None) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with importing():
        import uvicorn
        from prefect.server.api.server import create_app
        from prefect.settings import get_current_settings

        from unitplan.flows.runtime.guard import Guard
        from unitplan.flows.runtime.run_files import RunFiles

        api, prefect = get_current_settings().server.api, create_app(ephemeral=not ui)
        is_open = api.auth_string is None  # or the files would get round the login
        app = Guard(RunFiles(prefect, Path(out)) if out and is_open else prefect, api.cors_allowed_origins.split(","))
    uvicorn.run(app, host=HOST, port=port, log_level="error", lifespan="on", timeout_graceful_shutdown=1)


if __name__ == "__main__":
    _serve(int(sys.argv[1]), sys.argv[2] == "ui", *sys.argv[3:])
