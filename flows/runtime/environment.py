"""Gets this process ready to run flows: no telemetry, no log noise, and a Prefect API to talk to."""

import atexit
import logging
import os
import time
from collections.abc import Iterable
from contextlib import ExitStack
from importlib import import_module

from unitplan.flows.runtime.local_server import LocalServer, importing
from unitplan.tasks.common.errors import InputError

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


def apply_defaults() -> None:
    """Set what the user has not. Prefect reads these when it is first imported."""
    for name, value in DEFAULTS.items():
        os.environ.setdefault(name, value)
    if "PREFECT_LOGGING_LEVEL" not in os.environ:  # Prefect's lines still reach its UI
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")


def prepare_prefect(meanwhile: Iterable[str] = (), *, ui: bool = False, port: int | None = None) -> float:
    """Call before importing a flow. Returns the seconds that it took.

    Uses the server in PREFECT_API_URL or the active profile. Otherwise starts one on loopback, which ends with this
    process: a light one, or with `ui` one that has the UI and the scheduler. The modules named in `meanwhile` are
    imported while it starts.
    """
    began = time.monotonic()
    apply_defaults()
    with importing(), ExitStack() as waits:
        from prefect.settings import get_current_settings

        settings = get_current_settings()
        if settings.api.url:
            _require_answer(settings.api.url)
        else:
            server = LocalServer(settings.home, ui=ui, port=port)
            log.info("Starting a Prefect server on this machine.")
            atexit.register(_stop, server)
            waits.enter_context(server.starting(settings.server.ephemeral.startup_timeout_seconds))
            _point_at(server.api_url)
        for module in meanwhile:
            import_module(module)
    return time.monotonic() - began


def _point_at(api_url: str) -> None:
    """For every thread of this process, and for its children."""
    from prefect.context import refresh_global_settings_context

    os.environ["PREFECT_API_URL"] = api_url
    direct = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
    os.environ["no_proxy"] = f"{direct},127.0.0.1" if direct else "127.0.0.1"
    refresh_global_settings_context()


def _require_answer(api_url: str) -> None:
    from prefect.client.orchestration import get_client

    with get_client(sync_client=True) as client:
        if error := client.api_healthcheck():
            raise InputError(
                f"The Prefect server at {api_url} does not answer ({error}). "
                "Start it, or unset PREFECT_API_URL to use a temporary one."
            )


def _stop(server: LocalServer) -> None:
    """Hand over the last logs and task states before the server goes."""
    try:
        if server.ready:
            from prefect.events.worker import EventsWorker
            from prefect.logging.handlers import APILogWorker

            APILogWorker.drain_all(timeout=5)
            EventsWorker.drain_all(timeout=5)
    finally:
        server.stop()
