"""Jobs that misbehave on cue, in a module that a worker's process can import."""

import os
import time
from dataclasses import dataclass

from unitplan.tasks.slim.engine.job import Outcome


@dataclass
class Report:
    pause_s: float = 3

    def run(self, context):
        context.report(Outcome("limit", work=1))
        time.sleep(self.pause_s)
        context.report(Outcome("limit", work=2))
        return Outcome("optimal", work=len(context.network.trips))


class Crash:
    def run(self, context):
        os._exit(1)


class Sleep:
    def run(self, context):
        context.report(Outcome("limit", work=os.getpid()))
        time.sleep(600)
