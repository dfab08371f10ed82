"""A nightly deployment for each scenario, and the process that carries out their runs."""

import signal
from pathlib import Path
from typing import Any, cast

from prefect import serve
from prefect.deployments.runner import EntrypointType, RunnerDeployment
from prefect.schedules import Cron

from unitplan.flows.served import served_flow

POLL_EVERY_S = 3


def nightly(name: str, cron: str, parameters: dict[str, Any]) -> RunnerDeployment:
    """A deployment of the installed flow. The parameters are its form's defaults, and hold the time zone."""
    deployment = served_flow.to_deployment(
        name,
        schedule=Cron(cron, timezone=parameters["timezone"], slug="nightly"),
        parameters=parameters,
        description=f"Plans the next day of {Path(parameters['scenario']).name}. Use a custom run for a what-if.",
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    return cast(RunnerDeployment, deployment)


def serve_deployments(deployments: list[RunnerDeployment], at_once: int) -> None:
    """Register them and carry out their runs, until Ctrl-C or SIGTERM."""
    # On SIGTERM Prefect cancels the runs in progress and waits for them, so they publish. On Ctrl-C it would not.
    signal.signal(signal.SIGINT, lambda *_: signal.raise_signal(signal.SIGTERM))
    serve(*deployments, limit=at_once, print_starting_message=False, query_seconds=POLL_EVERY_S)
