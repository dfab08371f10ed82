"""Gets this process ready to run flows: no telemetry, no log noise, and a Prefect API to talk to."""

import atexit
import logging
import os
import sys
import time
import warnings
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from pathlib import Path

from unitplan.flows.runtime.health import ANSWER_S, api_url, silence
from unitplan.flows.runtime.local_server import LocalServer, free_port
from unitplan.flows.runtime.server_process import ServerProcess
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.imports import importing

log = logging.getLogger(__name__)

DEFAULTS = {
    "DO_NOT_TRACK": "1",
    "GX_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
    "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "300",  # a first start compiles Prefect and makes its database
    "PREFECT_LOGGING_TO_API_WHEN_MISSING_FLOW": "ignore",
}

_own: LocalServer | None = None
_warm: list[ServerProcess] = []  # one at most, which no server has taken yet


def apply_defaults() -> None:
    """Set what the user has not. Prefect reads these when it is first imported."""
    for name, value in DEFAULTS.items():
        os.environ.setdefault(name, value)
    if "PREFECT_LOGGING_LEVEL" not in os.environ:  # Prefect's lines still reach its UI
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
        os.environ.setdefault("PREFECT_INTERNAL_LOGGING_LEVEL", "CRITICAL")
        logging.raiseExceptions = False  # or Prefect complains of each batch of lines that a lost server did not take


@contextmanager
def server_warming() -> Iterator[None]:
    """Let a light server load Prefect on another core, in case `prepare_prefect` needs one within the block."""
    if _warm or os.environ.get("PREFECT_API_URL") or "prefect" in sys.modules:
        yield
        return
    apply_defaults()
    _warm.append(ServerProcess(free_port()))
    try:
        yield
    finally:
        _drop_warm()


def _drop_warm() -> None:
    while _warm:
        _warm.pop().stop()


def prepare_prefect(
    meanwhile: Iterable[str] = (), *, ui: bool = False, port: int | None = None, out: Path | None = None
) -> float:
    """Call before importing a flow. Returns the seconds that it took.

    Uses the server in PREFECT_API_URL or the active profile. Otherwise starts one on loopback, which ends with this
    process: a light one, or with `ui` one that has the UI and the scheduler, and offers the reports and workbooks
    of the results folder `out`. The modules named in `meanwhile` are imported while it starts.
    """
    global _own
    began = time.monotonic()
    with importing(), ExitStack() as waits:
        import_prefect()
        from prefect.context import FlowRunContext
        from prefect.settings import get_current_settings

        from unitplan.flows.runtime.proxies import settle_proxies

        settings = get_current_settings()
        settle_proxies(settings.api.url)
        if (server := own_server()) and (server.ending() or not server.ready):  # since this process's last run
            server.restart()
        elif settings.api.url:
            if not FlowRunContext.get():  # a run that has begun goes on without its server
                _require_answer(settings.api.url)
        else:
            warm = _warm[0] if _warm and not (ui or port or out) else None
            _own = server = LocalServer(settings.home, ui=ui, port=warm.port if warm else port, out=out)
            log.info("Starting a Prefect server on this machine.")
            atexit.register(server.stop)  # Prefect hands over its last logs and task states before this
            waits.enter_context(server.starting(settings.server.ephemeral.startup_timeout_seconds, warm))
            _point_at(server.api_url)
            if warm:
                _warm.clear()
        _drop_warm()
        for module in meanwhile:
            import_module(module)
    return time.monotonic() - began


def import_prefect() -> None:
    """With our defaults, which it reads as it is imported."""
    apply_defaults()
    warnings.filterwarnings("ignore", "Failed to create the Prefect home")  # said, with its cause, if it matters
    import_module("prefect.context")


def own_server() -> LocalServer | None:
    """The server in use, if this process started it."""
    return _own if _own and _own.api_url == api_url() else None


def _point_at(url: str) -> None:
    """For every thread of this process, and for its children."""
    from prefect.context import refresh_global_settings_context

    os.environ["PREFECT_API_URL"] = url
    refresh_global_settings_context()


def _require_answer(url: str) -> None:
    if error := silence(ANSWER_S):
        cause = str(error).partition("\n")[0]
        raise InputError(
            f"The Prefect server at {url} does not answer ({cause}). "
            "Start it, or unset PREFECT_API_URL to use a temporary one."
        )
