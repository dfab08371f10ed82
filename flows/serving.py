"""A nightly deployment for each scenario, and the process that carries out their runs."""

import asyncio
import logging
import os
import signal
import threading
from collections.abc import Callable
from contextlib import redirect_stdout, suppress
from pathlib import Path
from typing import Any

from httpx import HTTPError
from prefect import Flow
from prefect.deployments.runner import DeploymentApplyError, RunnerDeployment
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.types.entrypoint import EntrypointType

from unitplan.flows.catching_up import catch_up
from unitplan.flows.form_layout import lay_out, lay_out_replan
from unitplan.flows.replan.served import served_replan
from unitplan.flows.runtime.environment import own_server
from unitplan.flows.runtime.health import ServerLost, api_url
from unitplan.flows.runtime.recording import in_background
from unitplan.flows.runtime.supervisor import find_trouble, supervise
from unitplan.flows.served import served_flow
from unitplan.flows.served_advice import served_advice

log = logging.getLogger(__name__)

POLL_EVERY_S = 3


def nightly(name: str, cron: str, parameters: dict[str, Any], work_pool: str | None = None) -> RunnerDeployment:
    """A deployment of the installed flow. The parameters are its form's defaults, and hold the time zone."""
    deployment = served_flow.to_deployment(
        name,
        schedule=Cron(cron, timezone=parameters["timezone"], slug="nightly"),
        paused=False,  # left unsaid, a deployment that `serve` paused as it stopped would stay so
        parameters=parameters,
        description=f"Plans the next day of {Path(parameters['scenario']).name}. Use a custom run for a what-if.",
        entrypoint_type=EntrypointType.MODULE_PATH,
        work_pool_name=work_pool,
    )
    assert isinstance(deployment, RunnerDeployment)
    with suppress(AttributeError):  # Prefect has no public way to lay a form out. Its own layout has the same fields.
        form = deployment._parameter_openapi_schema
        lay_out(form.properties, form.definitions["Search"], parameters.get("search") or {})
    return deployment


def on_demand(name: str, parameters: dict[str, Any], work_pool: str | None = None) -> RunnerDeployment:
    """The deployment that re-plans a scenario. It takes the same parameters as `nightly`."""
    return _unscheduled(served_replan, f"{name}-replan", "Changes the current plan of", parameters, work_pool)


def advising(name: str, parameters: dict[str, Any], work_pool: str | None = None) -> RunnerDeployment:
    """Likewise, the deployment that says what it would take to save units."""
    return _unscheduled(served_advice, f"{name}-advise", "Looks for units to save in", parameters, work_pool)


def _unscheduled(
    flow: Flow[..., Any], name: str, does: str, parameters: dict[str, Any], work_pool: str | None
) -> RunnerDeployment:
    form = {key: parameters.get(key) for key in ("scenario", "out", "timezone", "dask")}
    form["workers"] = (parameters.get("search") or {}).get("workers")
    deployment = flow.to_deployment(
        name,
        paused=False,
        parameters={key: value for key, value in form.items() if value},
        description=f"{does} {Path(parameters['scenario']).name}. Use a custom run.",
        entrypoint_type=EntrypointType.MODULE_PATH,
        work_pool_name=work_pool,
    )
    assert isinstance(deployment, RunnerDeployment)
    with suppress(AttributeError):
        lay_out_replan(deployment._parameter_openapi_schema.properties)
    return deployment


def serve_deployments(
    deployments: list[RunnerDeployment], at_once: int, on_ready: Callable[[], None] = lambda: None
) -> None:
    """Register them and carry out their runs, until Ctrl-C or SIGTERM. Raises with the cause if the server fails."""
    # On SIGTERM Prefect cancels the runs in progress and waits for them, so they publish. On Ctrl-C it would not.
    signal.signal(signal.SIGINT, lambda *_: signal.raise_signal(signal.SIGTERM))
    trouble = logging.StreamHandler()
    trouble.setLevel(logging.WARNING)
    trouble.setFormatter(_OneLine())
    logging.getLogger("prefect.runner").addHandler(trouble)
    runner = _Runner(limit=at_once, query_seconds=POLL_EVERY_S)
    try:
        for deployment in deployments:
            runner.add_deployment(deployment)
        catch_up()
        on_ready()
        # Prefect prints the tracebacks of failed polls on standard output.
        with open(os.devnull, "w") as nowhere, redirect_stdout(nowhere), suppress(KeyboardInterrupt):
            asyncio.run(_supervised(runner))
    except (HTTPError, DeploymentApplyError, RuntimeError, ExceptionGroup) as error:
        while isinstance(error, ExceptionGroup):
            error = error.exceptions[0]
        said = str(error).partition("\n")[0]
        raise ServerLost(find_trouble(own_server()) or f"The Prefect server at {api_url()} failed: {said}") from error


async def _supervised(runner: Runner) -> None:
    done = threading.Event()
    serving = asyncio.ensure_future(runner.start())
    watching = asyncio.wrap_future(in_background(lambda: supervise(own_server(), done, catch_up)))
    try:
        await asyncio.wait([serving, watching], return_when=asyncio.FIRST_COMPLETED)
    finally:
        done.set()
    if serving.done():
        watching.cancel()
        return serving.result()
    log.warning("Stopping for want of a Prefect server, once any run in progress has published.")
    serving.cancel()
    await asyncio.gather(serving, return_exceptions=True)
    watching.result()


class _Runner(Runner):
    async def __aexit__(self, *exc_info: Any) -> None:
        """When the server fails, Prefect would kill the runs in progress. They need no server to finish."""
        if exc_info[0]:
            self.pause_on_shutdown = False
        await super().__aexit__(None, None, None)


class _OneLine(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        """Without the traceback."""
        return record.getMessage()
