"""What a run shows in the Prefect UI: its log, progress, failed checks and summary. None of it can fail the run."""

import logging
import math
import re
import shlex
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
from unitplan.flows.runtime.messages import reworded
from unitplan.flows.runtime.recording import in_background, recording, tell
from unitplan.flows.runtime.run_files import addresses
from unitplan.tasks.publish.report.rows import Row, rows
from unitplan.tasks.publish.report.summary import open_described
from unitplan.tasks.publish.result import Run
from unitplan.tasks.publish.summary import score_text, summary_rows
from unitplan.tasks.publish.wording import counted, formation_words, stopped_because, with_id

log = logging.getLogger(__name__)

MOST_ACTIONS = 200
UPDATE_EVERY_S = 3
MOST_TRAINS = 50


@contextmanager
def _optional() -> Iterator[None]:
    try:
        yield
    except Exception:
        log.debug("The Prefect UI could not be updated.", exc_info=True)


class _Reworded(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return reworded(super().format(record))


@contextmanager
def logs_to_ui() -> Iterator[None]:
    """Send unitplan's log to the flow run's too."""
    logger, handler = logging.getLogger("unitplan"), APILogHandler()
    handler.setFormatter(_Reworded())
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
    """The command line's summary, with the way to the report and the workbook, a period's days and the short trains."""
    with _optional(), recording() as prefect:
        prefect.remarks += remarks(run)
        is_shown = show_markdown(summary_markdown(run, addresses(run.run_id)), "summary", headline(run))
        if prefect.note and not is_shown:
            prefect.note.summaries.append([str(flow_run.id), str(run.folder)])


def remarks(run: Run) -> list[str]:
    """What a flow run's state must say, though it is Completed."""
    failed = [f"The search stopped because {stopped_because('failed')}."] if run.stop_reason == "failed" else []
    return run.notices + failed


def summary_markdown(run: Run, urls: dict[str, str] | None = None) -> str:
    """The text of the summary artifact. `urls` are the report's and the workbook's, where a server offers them."""
    command = f"unitplan export {shlex.quote(str(run.folder))}"
    files = _links(urls) if urls else f"The report's file is named below. For the workbook: {_plain(command)}"
    text = f"## {_plain(run.title)}\n\n{files}\n\n"
    figures = _table(["figure", "value"], [list(row) for row in summary_rows(run)])
    text += _actions(run) + figures if "incidents" in run.metrics else figures + _actions(run)
    if run.metrics["when_short"] != "stop" or run.metrics["days"] > 1:
        with open_described(run.folder) as db:
            days, short = rows(db, "report/days"), rows(db, "report/short_trips")
        text += _short_trains(short, days) + _days(days, run)
    if run.warnings:
        text += "### Warnings\n\n" + _bullets(run.warnings)
    return text


def headline(run: Run) -> str:
    """The score in a line, in the order in which it ranks."""
    cancelled, crowding, days = (run.metrics[name] for name in ("cancelled", "crowding", "days"))
    parts = [
        f"{cancelled:,} cancelled (bound {run.metrics['cancelled_bound']:,})" if cancelled else "",
        f"crowding {crowding:,.0f} (bound {math.floor(run.metrics['crowding_bound']):,})" if crowding else "",
        score_text(run.units, run.units_bound, run.empty_runs),
    ]
    if "price" in run.metrics:
        parts[1:] = [f"price {run.metrics['price']:,.2f}", f"{counted(len(run.actions), 'thing')} to do"]
    return ", ".join(filter(None, parts)) + (f" in {days} days" if days > 1 else "")


def _actions(run: Run) -> str:
    lines, title = run.actions, "What to do" if "incidents" in run.metrics else "What changes"
    if lines[MOST_ACTIONS:]:
        lines[MOST_ACTIONS:] = [f"The report has all {len(lines):,}."]
    return f"### {title}\n\n{_bullets(lines)}\n" if lines else ""


def _links(urls: dict[str, str]) -> str:
    return f"[Open the report]({urls['report']}) · [Download the workbook]({urls['workbook']})"


def _short_trains(short: list[Row], days: list[Row]) -> str:
    lines = [
        [
            with_id(row["number"], row["trip_id"]),
            ", ".join(days[day - 1]["label"] for day in row["days"]),
            f"{row['departs']} {row['origin']} to {row['destination']}",
            "cancelled" if row["cancelled"] else formation_words(row["formation"]),
            row["short"] + row["first_class_short"],
        ]
        for row in short[:MOST_TRAINS]
    ]
    table = _table(["train", "days", "journey", "formation", "seats short"], lines)
    rest = f"The report has all {len(short):,}.\n\n" if len(short) > MOST_TRAINS else ""
    return f"### Trains cancelled or short\n\n{table}{rest}" if short else ""


def _days(days: list[Row], run: Run) -> str:
    names = ["trips", *(["cancelled"] if run.metrics["cancelled"] else []), "units", "empty_runs"]
    lines = [[day["label"], *(run.metrics[f"{name}_by_day"][day["day"] - 1] for name in names)] for day in days]
    return "### By day\n\n" + _table(["day", *(name.replace("_", " ") for name in names)], lines) if days[1:] else ""


def show_markdown(text: str, key: str, description: str | None = None) -> bool:
    """An artifact of the flow or task that is running. False if the server did not take it."""
    return tell(lambda: create_markdown_artifact(text, key, description))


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


def _table(header: list[str], body: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *([_plain(cell) for cell in row] for row in body)]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines) + "\n"


def _bullets(lines: list[str]) -> str:
    return "".join(f"- {_plain(reworded(line).lstrip(' -'))}\n" for line in lines if line.strip())
