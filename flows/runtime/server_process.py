"""The process of a local Prefect server. It loads Prefect at once, and touches the database only when told to."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections import deque
from contextlib import suppress
from pathlib import Path

from unitplan.tasks.common.children import own_process_group
from unitplan.tasks.common.imports import importing

HOST = "127.0.0.1"


class ServerProcess:
    """The parent's side."""

    def __init__(self, port: int, ui: bool = False, out: Path | None = None) -> None:
        arguments = [str(port), "ui" if ui else "light", *([str(out)] if out else [])]
        self.port = port
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "unitplan.flows.runtime.local_server", *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            **own_process_group(),
        )
        self._said: deque[bytes] = deque(maxlen=200)  # not in a file: its disk may be the trouble
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def begin(self) -> None:
        assert self.process.stdin
        with suppress(OSError):  # it has ended, which its status shows
            os.write(self.process.stdin.fileno(), b"\n")

    def said(self) -> str:
        """The last that it printed."""
        self._listener.join(1)
        return b"".join(self._said.copy()).decode(errors="replace")

    def stop(self) -> None:
        assert self.process.stdin
        self.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(5)
        self.process.kill()
        self.process.wait()
        self.process.stdin.close()

    def _listen(self) -> None:
        assert self.process.stdout
        with self.process.stdout as output:
            for line in output:
                self._said.append(line)


def serve(port: int, ui: bool, out: str | None = None) -> None:
    """The child's side."""
    may_begin = threading.Event()
    threading.Thread(target=_follow_parent, args=(may_begin,), daemon=True).start()
    with importing():
        _configure(port, ui)
        import uvicorn
        from prefect.server.api.server import create_app
        from prefect.settings import get_current_settings

        from unitplan.flows.runtime.guard import Guard
        from unitplan.flows.runtime.retrying import Retrying
        from unitplan.flows.runtime.run_files import RunFiles

        may_begin.wait()
        api, prefect = get_current_settings().server.api, Retrying(create_app(ephemeral=not ui))
        is_open = api.auth_string is None  # or the files would get round the login
        app = Guard(RunFiles(prefect, Path(out)) if out and is_open else prefect, api.cors_allowed_origins.split(","))
    uvicorn.run(app, host=HOST, port=port, log_level="error", lifespan="on", timeout_graceful_shutdown=1)


def _configure(port: int, ui: bool) -> None:
    from prefect.context import refresh_global_settings_context
    from prefect.settings import get_current_settings

    from unitplan.flows.runtime.proxies import settle_proxies

    home, given = get_current_settings().home, get_current_settings().server
    origins = [f"http://{host}:{port}" for host in (HOST, "localhost")]
    origins += {origin.strip() for origin in given.api.cors_allowed_origins.split(",")} - {"*", ""}
    os.environ["PREFECT_API_URL"] = f"http://{HOST}:{port}/api"
    os.environ["PREFECT_SERVER_UI_ENABLED"] = str(ui)
    os.environ["PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS"] = ",".join(origins)
    # Prefect unpacks its UI before it serves it, by default into the folder where it is installed.
    os.environ["PREFECT_SERVER_UI_STATIC_DIRECTORY"] = given.ui.static_directory or str(home / "ui")
    if not ui:  # only the UI lists types of block. Prefect's memo would import every integration, and call it done.
        os.environ["PREFECT_SERVER_REGISTER_BLOCKS_ON_START"] = "False"
        os.environ["PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION"] = "False"
    settle_proxies(None)
    refresh_global_settings_context()


def _follow_parent(may_begin: threading.Event) -> None:
    while os.read(0, 1):  # gives nothing once the parent's end of the pipe closes, however the parent ended
        may_begin.set()
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(5)
    os._exit(1)
