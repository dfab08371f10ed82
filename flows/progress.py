"""The search's progress on standard error: a live bar on a terminal, plain lines elsewhere."""

import logging
import sys
import time
from contextlib import ExitStack

from rich import progress as bars
from rich.console import Console
from rich.table import Column

from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.common.steps import Step
from unitplan.tasks.publish.summary import score_text
from unitplan.tasks.slim.engine.result import Iteration, Nearest

log = logging.getLogger(__name__)

LEAST_GAP_S, MOST_GAP_S = 2, 30  # between plain lines: after a better plan, and without one


class Progress:
    """A context. Any thread may `note` a sub-solve; the thread that waits calls `refresh`."""

    def __init__(self, settings: SearchSettings) -> None:
        self._settings = settings
        self._began = self._said_at = time.monotonic()
        self._last: Iteration | None = None
        self._rounds = 0
        self._units: int | None = None
        self._lacks = ""
        self._said = self._best
        self._exits = ExitStack()
        self._bar: bars.Progress | None = None

    def __enter__(self) -> "Progress":
        settings = self._settings
        log.info("Searching (%s, workers: %s) for up to %g s.", settings.method, settings.workers, settings.time_limit)
        if sys.stderr.isatty() and (console := Console(file=sys.stderr)).is_interactive:
            self._start_bar(console)
        return self

    def __exit__(self, *_: object) -> None:
        self._exits.close()

    def note(self, iteration: Iteration) -> None:
        """Take in a finished sub-solve."""
        self._last, self._rounds = iteration, self._rounds + 1

    def note_best(self, steps: list[Step]) -> None:
        """Take in a new best plan, which may come long before a sub-solve ends."""
        self._units = len({step.unit_id for step in steps if step.activity != "service"})

    def note_nearest(self, nearest: Nearest) -> None:
        """Take in a plan that is not valid, but nearer to that than all before it."""
        self._lacks = nearest.lacks

    @property
    def share(self) -> float:
        """How much of the time limit has gone, from 0 to 1."""
        return min((time.monotonic() - self._began) / self._settings.time_limit, 1)

    @property
    def standing(self) -> str:
        """Where the search stands, in a line."""
        return f"{self._best}; sub-solves: {self._rounds:,}"

    def refresh(self) -> None:
        """Redraw the bar, or write a line if one is due."""
        now = time.monotonic()
        if self._bar:
            self._bar.update(self._bar.task_ids[0], completed=self.share, description=self.standing, refresh=True)
        elif now - self._said_at >= (MOST_GAP_S if self._best == self._said else LEAST_GAP_S):
            self._said, self._said_at = self._best, now
            log.info("%5.0f s  %s", now - self._began, self.standing)

    @property
    def _best(self) -> str:
        last = self._last
        if last and last.best_price is not None:
            return f"{last.best_cancelled or 0:,} cancelled, price {last.best_price:,.2f}"
        if last is None or last.best_units is None or last.best_empty_runs is None:
            if self._units is not None:
                return f"units so far: {self._units}"
            return f"no valid plan yet; the nearest has {self._lacks}" if self._lacks else "looking for a first plan"
        if last.best_cancelled or last.best_crowding:
            short = f"{last.best_cancelled or 0:,} cancelled, crowding {last.best_crowding:,.0f}"
            return f"{short}, {score_text(last.best_units, last.units_bound, last.best_empty_runs)}"
        if self._units is not None and self._units < last.best_units:
            return f"units so far: {self._units} (bound {last.units_bound})"
        return f"{score_text(last.best_units, last.units_bound, last.best_empty_runs)}, cost {last.best_cost:,.0f}"

    def _start_bar(self, console: Console) -> None:
        text = bars.TextColumn("{task.description}", table_column=Column(no_wrap=True))
        columns = (bars.TimeElapsedColumn(), bars.BarColumn(bar_width=12), text)
        bar = bars.Progress(*columns, console=console, transient=True, auto_refresh=False, redirect_stdout=False)
        bar.add_task(self.standing, total=1)
        self._bar = self._exits.enter_context(bar)
        for handler in logging.getLogger("unitplan").handlers:  # log lines must go above the bar, not through it
            if isinstance(handler, logging.StreamHandler) and handler.stream is console.file:
                self._exits.callback(handler.setStream, handler.setStream(sys.stderr))
