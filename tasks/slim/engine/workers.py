"""Worker processes on this machine, each holding the network.

Building a model holds Python's lock, and HiGHS can overrun its time limit or crash. In processes of their own,
sub-solves run side by side and can be stopped at any moment.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from typing import Self

from unitplan.tasks.common.children import own_process_group
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.slim.engine.job import Job, Outcome, Report


class _Worker:
    def __init__(self) -> None:
        self.primed = False
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "unitplan.tasks.slim.engine.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            **own_process_group(),  # Ctrl-C is for the search to act on
        )

    def run(self, network: Network, job: Job, seconds: float, report: Report) -> Outcome:
        assert self.process.stdin and self.process.stdout
        for message in ((job, seconds),) if self.primed else (network, (job, seconds)):
            pickle.dump(message, self.process.stdin, pickle.HIGHEST_PROTOCOL)
        self.process.stdin.flush()
        self.primed = True
        while True:
            reply: tuple[bool, Outcome] = pickle.load(self.process.stdout)
            final, outcome = reply
            if final:
                return outcome
            report(outcome)

    def close(self) -> None:
        self.process.kill()
        with contextlib.suppress(OSError):
            self.process.__exit__(None, None, None)


class WorkerPool:
    """An Executor. A worker that dies or is stopped is replaced when the next job needs one."""

    def __init__(self, network: Network, size: int) -> None:
        self._network = network
        self._lock = threading.Lock()
        self._idle = [_Worker() for _ in range(size)]
        self._busy: dict[int, _Worker] = {}
        self._cancelled: set[int] = set()
        self._closed = False

    def run(self, number: int, job: Job, seconds: float, report: Report) -> Outcome:
        """Run a job on a worker, and wait for it."""
        with self._lock:
            if self._closed or number in self._cancelled:
                return Outcome("stopped")
            self._busy[number] = worker = self._idle.pop() if self._idle else _Worker()
        try:
            outcome = worker.run(self._network, job, seconds, report)
        except (EOFError, OSError, pickle.UnpicklingError):
            worker.close()
            outcome = Outcome("crashed", message=f"Its process ended with status {worker.process.wait()}.")
        with self._lock:
            del self._busy[number]
            if self._closed or number in self._cancelled:
                outcome = Outcome("stopped")
                worker.close()
            elif worker.process.poll() is None:
                self._idle.append(worker)
        return outcome

    def submit(self, number: int, job: Job, seconds: float, report: Report, done: Report) -> None:
        threading.Thread(target=lambda: done(self.run(number, job, seconds, report)), daemon=True).start()

    def cancel(self, number: int) -> None:
        with self._lock:
            self._cancelled.add(number)
            if number in self._busy:
                self._busy[number].process.kill()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._closed = True
            for worker in self._busy.values():
                worker.process.kill()
            for worker in self._idle:
                worker.close()
