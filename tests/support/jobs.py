"""Jobs that misbehave, importable by a worker process."""

import os
import time

from unitplan.tasks.slim.engine.job import Outcome


class Acts:
    heuristic, size, most_seconds = "test", 0, 60

    def __init__(self, how):
        self.how = how

    def run(self, context):
        print("a library's chatter")
        context.report(Outcome("limit", message="begun"))
        if self.how == "dies":
            os._exit(9)
        if self.how == "raises":
            raise ValueError("boom")
        if self.how == "hangs":
            time.sleep(60)
        return Outcome("optimal", message=f"{len(context.network.trips)} trips")
