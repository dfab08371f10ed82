"""A worker process: reads the network and then jobs from its parent, and writes back their outcomes."""

import gc
import os
import pickle
import sys
import threading
import traceback
from queue import SimpleQueue
from typing import Any

import unitplan.tasks.model.block_model.decode  # noqa: F401  (load the solver while the parent is still preparing)
from unitplan.tasks.slim.engine.job import Outcome, run_job


def _listen(inbox: "SimpleQueue[Any]") -> None:
    """When the parent goes, however it goes, so does the worker, even in the middle of a solve."""
    try:
        while True:
            inbox.put(pickle.load(sys.stdin.buffer))
    except (EOFError, pickle.UnpicklingError):
        pass
    except BaseException:
        traceback.print_exc()
    os._exit(1)


def serve() -> None:
    parent = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must stay out of the pipe

    def send(outcome: Outcome, final: bool = False) -> None:
        pickle.dump((final, outcome), parent, pickle.HIGHEST_PROTOCOL)
        parent.flush()

    inbox: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_listen, args=(inbox,), daemon=True).start()
    network = inbox.get()
    gc.freeze()
    gc.disable()  # collections in the middle of building a model would double its time
    while True:
        job, seconds = inbox.get()
        try:
            send(run_job(network, job, seconds, send), final=True)
        except Exception:
            send(Outcome("crashed", message=traceback.format_exc()), final=True)
        gc.collect()


if __name__ == "__main__":
    serve()
