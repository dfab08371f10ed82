"""The sub-solves in flight. One that overruns is given up, and costs that round only."""

import time
from dataclasses import dataclass
from queue import Empty, SimpleQueue

from unitplan.tasks.model.score import Score
from unitplan.tasks.slim.hooks import Executor
from unitplan.tasks.slim.job import Job, Outcome

POLL_S = 0.1  # how soon a stop is noticed
OVERRUN_S, OVERRUN_SHARE = 5.0, 0.5  # how far past its time a job may run; HiGHS looks at its clock unevenly


@dataclass
class Flight:
    number: int
    job: Job
    began: float
    give_up: float
    score: Score | None = None  # of its best plan
    improved: bool = False


class Flights:
    def __init__(self, executor: Executor) -> None:
        self.launched = 0
        self._executor = executor
        self._flying: dict[int, Flight] = {}
        self._arrivals: SimpleQueue[tuple[int, Outcome, bool]] = SimpleQueue()

    def __len__(self) -> int:
        return len(self._flying)

    def launch(self, job: Job, seconds_left: float) -> None:
        self.launched = number = self.launched + 1
        now, seconds = time.monotonic(), min(job.most_seconds, seconds_left)
        self._flying[number] = Flight(number, job, now, now + seconds * (1 + OVERRUN_SHARE) + OVERRUN_S)
        self._executor.submit(
            number,
            job,
            seconds,
            lambda outcome: self._arrivals.put((number, outcome, False)),
            lambda outcome: self._arrivals.put((number, outcome, True)),
        )

    def wait_for_one(self) -> tuple[Flight, Outcome, bool] | None:
        """The next outcome, and whether it is the job's last; None if there is none for a moment."""
        for flight in self._flying.values():
            if time.monotonic() > flight.give_up:
                return self._cancel(flight.number), Outcome("overran"), True
        try:
            number, outcome, final = self._arrivals.get(timeout=POLL_S)
        except Empty:
            return None
        if number not in self._flying:
            return None
        return self._flying.pop(number) if final else self._flying[number], outcome, final

    def cancel_all(self) -> list[Flight]:
        return [self._cancel(number) for number in list(self._flying)]

    def _cancel(self, number: int) -> Flight:
        self._executor.cancel(number)
        return self._flying.pop(number)
