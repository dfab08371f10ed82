"""Runs the SLIM sub-flow while showing its progress and listening for a cancel."""

import logging
from concurrent.futures import wait

from unitplan.flows.artifacts import progress_in_ui
from unitplan.flows.progress import Progress
from unitplan.flows.runtime.interrupts import Interrupted
from unitplan.flows.runtime.recording import in_background
from unitplan.flows.slim import slim_flow
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.common.steps import Step
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.slim.engine.hooks import SearchHooks
from unitplan.tasks.slim.engine.result import Nearest, SearchResult

log = logging.getLogger(__name__)


def watched_search(network: Network, settings: SearchSettings, hooks: SearchHooks) -> SearchResult:
    """The sub-flow gets a thread of its own, and this one stays free for signals and the progress bar."""
    stop = hooks.stop
    with Progress(settings) as progress, progress_in_ui(progress, stop):
        save, keep = hooks.on_best, hooks.on_nearest

        def on_best(steps: list[Step]) -> None:
            progress.note_best(steps)
            if save:
                save(steps)

        def on_nearest(nearest: Nearest) -> None:
            progress.note_nearest(nearest)
            if keep:
                keep(nearest)

        hooks.on_iteration, hooks.on_best, hooks.on_nearest = progress.note, on_best, on_nearest
        outcome = in_background(lambda: slim_flow(network, settings, hooks))
        while not stop.is_set() and not wait([outcome], timeout=0.25).done:
            progress.refresh()
        if not outcome.done():
            log.info("Stopping, to publish the best plan so far.")
        while not wait([outcome], timeout=0.25).done:  # on Windows, a second Ctrl-C cannot break an endless wait
            pass
        if isinstance(outcome.exception(), KeyboardInterrupt):
            raise Interrupted("Interrupted before any valid plan was found.")
        return outcome.result()
