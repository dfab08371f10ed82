"""Watches the Prefect server for `serve`: restarts one that we started, and gives up on one that stays in trouble."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable

from unitplan.flows.runtime.health import ANSWER_S, ServerLost, api_url, home_trouble, silence
from unitplan.flows.runtime.local_server import LocalServer

log = logging.getLogger(__name__)

CHECK_EVERY_S = 15
GRACE_S = 60  # Prefect's runner gives up after about three minutes
MOST_RESTARTS, WITHIN_S = 3, 600


def supervise(
    server: LocalServer | None, done: threading.Event, when_well: Callable[[], object] = lambda: None
) -> None:
    """Watch until `done`, or raise with the cause. `server` is None if it is not ours to restart.

    `when_well` is called after each check that finds no trouble.
    """
    restarts: deque[float] = deque(maxlen=MOST_RESTARTS)
    checked = time.monotonic()
    troubled_since: float | None = None
    while not done.wait(0.5):
        if server and (ending := server.ending()):
            _restart(server, ending, restarts)
            checked, troubled_since = time.monotonic(), None
        elif time.monotonic() - checked >= CHECK_EVERY_S:
            trouble, checked = find_trouble(server), time.monotonic()
            if not trouble:
                if troubled_since:
                    log.info("The Prefect server is working again.")
                troubled_since = None
                when_well()
            elif troubled_since is None:
                log.warning("%s", trouble)
                troubled_since = checked
            elif checked - troubled_since >= GRACE_S:
                if not server or home_trouble(server.home, lock_s=2):
                    raise ServerLost(trouble)
                _restart(server, "stopped answering", restarts)
                troubled_since = None


def find_trouble(server: LocalServer | None) -> str | None:
    """A server with a full disk or a locked database still says that it is healthy, and schedules nothing."""
    if server and (trouble := home_trouble(server.home)):
        return trouble
    return f"The Prefect server at {api_url()} does not answer." if silence(ANSWER_S) else None


def _restart(server: LocalServer, ending: str, restarts: deque[float]) -> None:
    if len(restarts) == MOST_RESTARTS and time.monotonic() - restarts[0] < WITHIN_S:
        raise ServerLost(f"The Prefect server {ending}, after {MOST_RESTARTS} restarts in {WITHIN_S // 60} minutes.")
    log.warning("The Prefect server was lost: it %s. Starting it again.", ending)
    restarts.append(time.monotonic())
    server.restart()
    log.info("The Prefect server is back.")
