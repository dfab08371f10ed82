"""Turns Ctrl-C and SIGTERM, which is how Prefect cancels a run, into a request to stop searching."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from unitplan.tasks.common.errors import UnitplanError

# On Windows, Prefect cancels a run with Ctrl-Break.
SIGNALS = tuple(getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name))

_listening: ContextVar[threading.Event] = ContextVar("listening")


class Interrupted(UnitplanError):
    """The run was stopped while it had no plan to publish."""

    exit_status = 130


@contextmanager
def stop_on_signals() -> Iterator[threading.Event]:
    """The first signal sets the event. Only a second Ctrl-C gives up at once: supervisors repeat their SIGTERM.

    A block within another shares its event, so that a signal ends a sweep as well as its run.
    """
    if outer := _listening.get(None):
        yield outer
        return
    stop = threading.Event()
    if threading.current_thread() is not threading.main_thread():  # only the main thread gets signals
        yield stop
        return

    def handle(number: int, _frame: object) -> None:
        if number == signal.SIGINT and stop.is_set():
            raise KeyboardInterrupt
        stop.set()

    before = {number: signal.signal(number, handle) for number in SIGNALS}
    token = _listening.set(stop)
    try:
        yield stop
    finally:
        _listening.reset(token)
        for number, handler in before.items():
            signal.signal(number, handler or signal.SIG_DFL)
