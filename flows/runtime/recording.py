"""Prefect records a run's work, and cannot hold it up.

Prefect calls its server as a flow starts and ends, and retries for minutes if that has gone. So a flow or task runs on
a side thread, with a stand-in for its function, while the caller runs the function itself in the stand-in's context.
The caller waits for the side thread only so long, and once the server is lost calls plain functions.
The run's note then keeps what the server missed.
"""

import contextvars
import logging
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import httpx
from prefect import Flow, Task
from prefect.cache_policies import NO_CACHE
from prefect.runtime import flow_run
from prefect.settings import get_current_settings
from prefect.states import Completed

from unitplan.flows.runtime.health import ANSWER_S, api_url, home_trouble, silence
from unitplan.flows.runtime.messages import log_failures_plainly, reword
from unitplan.flows.runtime.proxies import is_local
from unitplan.flows.runtime.run_note import Note

log = logging.getLogger(__name__)

P = ParamSpec("P")
T = TypeVar("T")

PROBE_EVERY_S = 3


@dataclass
class Recording:
    lost: str | None = None  # the warning, once the server is lost
    note: Note | None = None  # of the outermost flow run
    remarks: list[str] = field(default_factory=list)  # for its state, if it completes

    def begin_note(self) -> Note:
        """Call within that flow run."""
        self.note = Note(str(flow_run.id), flow_run.run_count)
        if self.note.take():
            self.note.save()
        return self.note


_current: contextvars.ContextVar[Recording] = contextvars.ContextVar("recording")


@contextmanager
def recording() -> Iterator[Recording]:
    """The run's recording, which begins here unless a caller has begun it."""
    if begun := _current.get(None):
        yield begun
        return
    log_failures_plainly()
    token = _current.set(new := Recording())
    try:
        yield new
    finally:
        _current.reset(token)
        if new.note:
            new.note.save()
            new.note.release(keep=bool(new.lost or new.note.due))
        if new.lost:
            drop_backlog()


def recorded(unit: Flow[P, T] | Task[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """Call a flow or a task. The result, or the exception, is its function's own."""
    function: Callable[..., T] = unit.fn
    entered: Future[contextvars.Context] = Future()
    outcome: Future[T] = Future()

    @wraps(function)
    def stand_in(*_: Any, **__: Any) -> Any:
        if not entered.done():
            entered.set_result(contextvars.copy_context())
        result = outcome.result()
        return Completed(message="\n".join(run.remarks)) if note and run.remarks else result

    note: Note | None = None
    with recording() as run:
        if run.lost:
            return function(*args, **kwargs)
        left = in_background(lambda: _like(unit, stand_in)(*args, **kwargs))
        try:
            _wait(run, entered, left)
            if left.done() and not run.lost:
                left.result()  # Prefect would not start it: it was cancelled, say
            context = entered.result() if entered.done() else contextvars.copy_context()
            if isinstance(unit, Flow) and entered.done() and not run.note:
                note = context.run(run.begin_note)
            outcome.set_result(context.run(function, *args, **kwargs))
        except BaseException as error:
            reword(error)
            outcome.set_exception(error)
        failure = outcome.exception()
        if note:
            said = "\n".join(filter(None, [*run.remarks, run.lost]))
            note.state, note.message = ("FAILED", str(failure) or repr(failure)) if failure else ("COMPLETED", said)
        _wait(run, left, own=failure)
        return outcome.result()


def _like(unit: Flow[P, T] | Task[P, T], function: Callable[..., T]) -> Callable[..., Any]:
    """A flow or task that Prefect records as it would this one. It is never retried, since the caller does the work."""
    shared: dict[str, Any] = {name: getattr(unit, name) for name in ("name", "description", "persist_result")}
    if isinstance(unit, Flow):
        return Flow(function, flow_run_name=unit.flow_run_name, validate_parameters=False, retries=0, **shared)
    return Task(function, task_run_name=unit.task_run_name, tags=unit.tags, cache_policy=NO_CACHE, retries=0, **shared)


def tell(call: Callable[[], object]) -> bool:
    """Make a call to the server that the run can do without, and say whether it was made."""
    with recording() as run:
        if run.lost:
            return False
        _wait(run, made := in_background(call))
        return made.done() and not made.exception()


def in_background(call: Callable[[], T]) -> Future[T]:
    """Run it in this context, on a thread that does not keep the process from ending."""
    future: Future[T] = Future()
    future.set_running_or_notify_cancel()

    def run() -> None:
        try:
            future.set_result(call())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=contextvars.copy_context().run, args=(run,), daemon=True).start()
    return future


def drop_backlog() -> None:
    """At exit Prefect spends seconds on each event and log line that it could not send, and has no way to opt out.

    This uses its internals. Without them, the process only takes longer to end.
    """
    with suppress(ImportError, AttributeError, RuntimeError):
        from prefect._internal.concurrency.services import _active_services

        for service in list(_active_services):
            if service._loop and service._task:
                service._loop.call_soon_threadsafe(service._task.cancel)


def _wait(run: Recording, *futures: Future[Any], own: BaseException | None = None) -> None:
    """Until one of them is done, or the server is lost. `own` is the work's exception, which Prefect raises again."""
    deadline = time.monotonic() + ANSWER_S
    while not run.lost:
        if done := wait(futures, PROBE_EVERY_S, FIRST_COMPLETED).done:
            if (error := done.pop().exception()) is not own and (cause := _server_fault(error)):
                _lose(run, cause)
            return
        if time.monotonic() > deadline:
            _lose(run, f"no answer in {ANSWER_S} s")
        elif isinstance(silence(PROBE_EVERY_S), httpx.ConnectError):
            _lose(run, "it cannot be reached")


def _server_fault(error: BaseException | None) -> str | None:
    while error and not isinstance(error, httpx.HTTPError):
        error = error.__cause__
    if isinstance(error, httpx.HTTPStatusError):
        return f"it answered {error.response.status_code} {error.response.reason_phrase}"
    return "it cannot be reached" if error else None


def _lose(run: Recording, cause: str) -> None:
    trouble = home_trouble(get_current_settings().home, lock_s=2) if is_local(api_url()) else None
    if not run.lost:
        lost = f"The Prefect server was lost ({cause}). The run went on, and only Prefect's record of it is incomplete."
        run.lost = f"{lost} {trouble}" if trouble else lost
        log.warning("%s", run.lost)
