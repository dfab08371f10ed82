"""A study as a flow: read the scenarios, run each trial that is not yet saved as a task, and write the results."""

import logging
import threading
from concurrent.futures import wait
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any

from prefect import flow, task
from prefect.cache_policies import NO_CACHE

from unitplan.flows.artifacts import logs_to_ui, show_markdown
from unitplan.flows.runtime.executor import Opaque
from unitplan.flows.runtime.interrupts import Interrupted, stop_on_signals
from unitplan.flows.runtime.recording import in_background, recorded, recording
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.settings import cores
from unitplan.tasks.experiments.cases import prepare
from unitplan.tasks.experiments.results import write_results
from unitplan.tasks.experiments.studies import Study
from unitplan.tasks.experiments.trials import Trial
from unitplan.tasks.scenario import load_scenario

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class StudyRequest:
    study: Study
    scenarios: list[str]
    folder: Path  # with a folder `trials` in it
    seeds: int
    search: dict[str, Any]


@task(name="prepare", task_run_name="prepare {scenario}", cache_policy=NO_CACHE, persist_result=False)
def prepare_task(scenario: str) -> Opaque:
    """Read and check a scenario, and generate its network."""
    return Opaque(prepare(load_scenario(scenario, quick=True)))


@task(name="trial", task_run_name="{title}", cache_policy=NO_CACHE, persist_result=False)
def trial_task(title: str, call: Opaque) -> None:
    """One search, judged by the SQL check and saved."""
    call.value()


@task(name="results", task_run_name="results", cache_policy=NO_CACHE, persist_result=False)
def results_task(arguments: Opaque) -> list[dict[str, Any]]:
    """Write the Parquet files, the table and the plot."""
    return write_results(*arguments.value)


@flow(name="experiment", flow_run_name="{request.study.name} study", validate_parameters=False, persist_result=False)
def study_flow(request: StudyRequest) -> list[dict[str, Any]]:
    """Rerun one of the paper's studies, and return its summary."""
    with recording(), logs_to_ui():
        cases = [recorded(prepare_task, scenario).value for scenario in request.scenarios]
        names = [case.scenario.name for case in cases]
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f"Two scenarios are named {twice[0]}. Give each its own name in scenario.toml.")
        trials = [
            Trial(case, variant, settings, request.folder / "trials")
            for case in cases
            for variant, settings in request.study.settings(case.scenario.search, request.search, request.seeds)
        ]
        with stop_on_signals() as stop:
            _run(trials, stop)
        if left := sum(not trial.saved() for trial in trials):
            raise Interrupted(
                f"Interrupted with {left} of {len(trials)} runs to go. The same command goes on from here."
            )
        summary = recorded(results_task, Opaque((request.study, trials, request.folder)))
        show_markdown((request.folder / "table.md").read_text(encoding="utf-8"), "study")
        return summary


def _run(trials: list[Trial], stop: threading.Event) -> None:
    """Trials run side by side only as far as each of their workers has a core."""
    waiting = sorted((trial for trial in trials if not trial.saved()), key=lambda trial: trial.settings.workers)
    done = [trial for trial in trials if trial not in waiting]
    log.info("%d runs, of which %d are already done.", len(trials), len(done))

    def run(trial: Trial, places: threading.Semaphore) -> None:
        try:
            trial.run(stop)
            if row := trial.saved():
                done.append(trial)
                units = f"{row['units']} units" if "units" in row else "no plan"
                log.info("[%d/%d] %s: %s, %.0f s.", len(done), len(trials), trial.title, units, row["search_seconds"])
        except Exception:
            stop.set()  # a plan that fails the check ends the study
            raise
        finally:
            places.release()

    for workers, alike in groupby(waiting, key=lambda trial: trial.settings.workers):
        places, futures = threading.Semaphore(max(1, cores() // workers)), []
        for trial in alike:
            while not stop.is_set() and not places.acquire(timeout=0.25):
                pass
            if not stop.is_set():
                call = Opaque(partial(run, trial, places))
                futures.append(in_background(partial(recorded, trial_task, trial.title, call)))
        while wait(futures, timeout=0.25).not_done:
            pass
        for future in futures:
            future.result()
