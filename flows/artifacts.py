"""What a run shows in the Prefect UI: its log, progress, failed checks and summary. None of it can fail the run."""

import logging
import re
import threading
from collections.abc import Iterator
from concurrent.futures import wait
from contextlib import contextmanager
from uuid import UUID

import pandas as pd
from prefect.artifacts import create_markdown_artifact, create_progress_artifact, update_progress_artifact
from prefect.client.orchestration import get_client
from prefect.logging.handlers import APILogHandler
from prefect.runtime import flow_run

from unitplan.flows.progress import Progress
from unitplan.flows.runtime.recording import in_background, tell
from unitplan.tasks.publish.result import Run
from unitplan.tasks.publish.summary import score_text, summary_rows

log = logging.getLogger(__name__)

UPDATE_EVERY_S = 3


@contextmanager
def _optional() -> Iterator[None]:
    try:
        yield
    except Exception:
        log.debug("The Prefect UI could not be updated.", exc_info=True)


@contextmanager
def logs_to_ui() -> Iterator[None]:
    """Send unitplan's log to the flow run's too."""
    logger, handler = logging.getLogger("unitplan"), APILogHandler()
    if logger.level == logging.NOTSET:
        logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


def show_checks(checks: pd.DataFrame | None, messages: str) -> None:
    """The expectations that failed, and what the command line says of them."""
    outcome, table = "The files could not be read", ""
    if checks is not None and len(checks):
        failed = checks.loc[~checks["passed"], ["table", "expectation", "severity", "rows"]]
        outcome = f"{len(checks) - len(failed)} of {len(checks)} checks passed"
        table = _table(list(failed.columns), failed.to_numpy().tolist()) if len(failed) else ""
    show_markdown(f"## {outcome}\n\n{table}{_bullets(messages.splitlines())}", "data-checks", outcome)


def show_summary(run: Run) -> None:
    """The command line's summary."""
    text = f"## {_plain(run.title)}\n\n" + _table(["figure", "value"], [list(row) for row in summary_rows(run)])
    if run.warnings:
        text += "### Warnings\n\n" + _bullets(run.warnings)
    show_markdown(text, "summary", score_text(run.units, run.units_bound, run.empty_runs))


def show_markdown(text: str, key: str, description: str | None = None) -> None:
    """An artifact of the flow or task that is running."""
    tell(lambda: create_markdown_artifact(text, key, description))


@contextmanager
def progress_in_ui(progress: Progress, stop: threading.Event) -> Iterator[None]:
    """Keep a progress artifact current, and set `stop` if the flow run is cancelled.

    A run that no worker supervises gets no signal for a cancel. This has its own thread, since a server that is down
    keeps each call retrying for a minute.
    """
    ended = threading.Event()

    def follow() -> None:
        with _optional(), get_client(sync_client=True) as client:
            bar = UUID(str(create_progress_artifact(0.0, "progress", progress.standing)))
            while not ended.wait(UPDATE_EVERY_S):
                with _optional():
                    update_progress_artifact(bar, round(100.0 * progress.share, 1), progress.standing)
                    state = client.read_flow_run(UUID(flow_run.id)).state
                    if state and (state.is_cancelling() or state.is_cancelled()):
                        stop.set()
            update_progress_artifact(bar, 100.0, "The search has ended")

    following = in_background(follow)
    try:
        yield
    finally:
        ended.set()
        wait([following], UPDATE_EVERY_S)


def _plain(value: object) -> str:
    """Text from a user's files must not be taken for Markdown or HTML."""
    return re.sub(r"([\\`*_\[\]<>|&~])", r"\\\1", " ".join(str(value).split()))


def _table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *([_plain(cell) for cell in row] for row in rows)]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines) + "\n"


def _bullets(lines: list[str]) -> str:
    return "".join(f"- {_plain(line.lstrip(' -'))}\n" for line in lines if line.strip())
