"""What a run tells Prefect of a user's mistake: the message once, with no traceback, in that user's words."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from unitplan.tasks.common.errors import UnitplanError

_wording: ContextVar[Callable[[str], str]] = ContextVar("wording", default=str)


@contextmanager
def worded(wording: Callable[[str], str]) -> Iterator[None]:
    """Within the block, this function rewords the errors, logs and artifacts that go to Prefect."""
    token = _wording.set(wording)
    try:
        yield
    finally:
        _wording.reset(token)


def reworded(text: str) -> str:
    return _wording.get()(text)


def reword(error: BaseException) -> None:
    """In place, since Prefect quotes it in each state that it fails."""
    if is_expected(error):
        error.args = (reworded(str(error)),)


def is_expected(error: BaseException | None) -> bool:
    """Whether its message says all. An internal fault needs its traceback."""
    return isinstance(error, UnitplanError) and error.exit_status != UnitplanError.exit_status


def log_failures_plainly() -> None:
    """From now on: Prefect logs a failure for the last time after the flow has ended."""
    for name in ("prefect.flow_runs", "prefect.task_runs"):
        logging.getLogger(name).addFilter(_once_and_plain)


def _once_and_plain(record: logging.LogRecord) -> bool:
    """Prefect logs an exception's traceback in each task and flow that it passes through."""
    error = record.exc_info[1] if record.exc_info else None
    if not is_expected(error):
        return True
    was_logged, vars(error)["was_logged"] = "was_logged" in vars(error), True
    record.msg, record.args, record.exc_info = str(error), None, None
    return not was_logged
