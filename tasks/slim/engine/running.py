"""The sub-solves in progress. One that overruns is given up, and costs that round only."""

import time
from dataclasses import dataclass
from queue import Empty, SimpleQueue

from unitplan.tasks.model.solution.criteria import Score
from unitplan.tasks.slim.engine.hooks import Executor
from unitplan.tasks.slim.engine.job import Job, Outcome

POLL_S = 0.1  # how soon a stop is noticed
OVERRUN_S, OVERRUN_SHARE = 5.0, 0.5  # how far past its time a job may run; HiGHS looks at its clock unevenly


@dataclass
class RunningJob:
    number: int
    job: Job
    began: float
    give_up: float
    score: Score | None = None  # of its best plan
    improved: bool = False


class RunningJobs:
    def __init__(self, executor: Executor) -> None:
        self.launched = 0
        self._executor = executor
        self._jobs: dict[int, RunningJob] = {}
        self._arrivals: SimpleQueue[tuple[int, Outcome, bool]] = SimpleQueue()

    def __len__(self) -> int:
        return len(self._jobs)

    def launch(self, job: Job, seconds_left: float) -> None:
        self.launched = number = self.launched + 1
        now, seconds = time.monotonic(), min(job.most_seconds, seconds_left)
        self._jobs[number] = RunningJob(number, job, now, now + seconds * (1 + OVERRUN_SHARE) + OVERRUN_S)
        self._executor.submit(
            number,
            job,
            seconds,
            lambda outcome: self._arrivals.put((number, outcome, False)),
            lambda outcome: self._arrivals.put((number, outcome, True)),
        )

    def wait_for_one(self) -> tuple[RunningJob, Outcome, bool] | None:
        """The next outcome, and whether it is the job's last; None if there is none for a moment."""
        for started in self._jobs.values():
            if time.monotonic() > started.give_up:
                return self._cancel(started.number), Outcome("overran"), True
        try:
            number, outcome, final = self._arrivals.get(timeout=POLL_S)
        except Empty:
            return None
        if number not in self._jobs:
            return None
        return self._jobs.pop(number) if final else self._jobs[number], outcome, final

    def cancel_all(self) -> list[RunningJob]:
        return [self._cancel(number) for number in list(self._jobs)]

    def _cancel(self, number: int) -> RunningJob:
        self._executor.cancel(number)
        return self._jobs.pop(number)
