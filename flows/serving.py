"""A nightly deployment for each scenario, and the process that carries out their runs."""

import logging
import signal
from pathlib import Path
from typing import Any

from prefect import serve
from prefect.deployments.runner import RunnerDeployment
from prefect.schedules import Cron
from prefect.types.entrypoint import EntrypointType

from unitplan.flows.served import served_flow

POLL_EVERY_S = 3


def nightly(name: str, cron: str, parameters: dict[str, Any], work_pool: str | None = None) -> RunnerDeployment:
    """A deployment of the installed flow. The parameters are its form's defaults, and hold the time zone."""
    deployment = served_flow.to_deployment(
        name,
        schedule=Cron(cron, timezone=parameters["timezone"], slug="nightly"),
        parameters=parameters,
        description=f"Plans the next day of {Path(parameters['scenario']).name}. Use a custom run for a what-if.",
        entrypoint_type=EntrypointType.MODULE_PATH,
        work_pool_name=work_pool,
    )
    assert isinstance(deployment, RunnerDeployment)
    form = deployment._parameter_openapi_schema
    for field in [*form.properties.values(), *form.definitions["Search"]["properties"].values()]:
        _show_as_blank(field)
    return deployment


def _show_as_blank(field: dict[str, Any]) -> None:
    """The UI hides an `X | None` behind a choice of type. An X with no default is a plain box that may stay blank."""
    if field.get("default", ...) is None:
        del field["default"]
        field.update(field.pop("anyOf")[0])


def serve_deployments(deployments: list[RunnerDeployment], at_once: int) -> None:
    """Register them and carry out their runs, until Ctrl-C or SIGTERM."""
    # On SIGTERM Prefect cancels the runs in progress and waits for them, so they publish. On Ctrl-C it would not.
    signal.signal(signal.SIGINT, lambda *_: signal.raise_signal(signal.SIGTERM))
    trouble = logging.StreamHandler()
    trouble.setLevel(logging.WARNING)
    logging.getLogger("prefect.runner").addHandler(trouble)
    serve(*deployments, limit=at_once, print_starting_message=False, query_seconds=POLL_EVERY_S)
