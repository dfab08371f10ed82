"""Searches that run in the test's own process."""

import pandas as pd

from unitplan.tasks.check.judge import judge
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.common.steps import STEP_COLUMNS
from unitplan.tasks.model.instance.arcs import build_arcs
from unitplan.tasks.model.instance.loading import load_network
from unitplan.tasks.scenario import load_scenario
from unitplan.tasks.slim.engine.hooks import SearchHooks
from unitplan.tasks.slim.engine.job import run_job
from unitplan.tasks.slim.search import search


class Inline:
    """An Executor that runs each job as it is submitted. Errors reach the test."""

    def __init__(self, network):
        self.network = network

    def submit(self, number, job, seconds, report, done):
        done(run_job(self.network, job, seconds, report))

    def cancel(self, number):
        pass


def network_of(db):
    build_arcs(db)
    return load_network(db)


def load(folder):
    """A scenario's database and network."""
    db = load_scenario(folder, quick=True).db
    return db, network_of(db)


def solve(network, hooks=None, **settings):
    hooks = hooks or SearchHooks()
    hooks.executor = hooks.executor or Inline(network)
    return search(network, SearchSettings(**{"workers": 1, **settings}), hooks)


def checked_score(db, result):
    """The result's score, once the SQL check has accepted the plan with that same score."""
    verdict = judge(db, pd.DataFrame([step.record() for step in result.steps], columns=STEP_COLUMNS))
    assert verdict.valid, verdict.faults
    assert (verdict.units, verdict.empty_runs, verdict.cost) == (result.units, result.empty_runs, result.cost)
    return result.units, result.empty_runs, result.cost


def plain_demo():
    """The demo without its room, yard and order, which the search takes in a fraction of the time."""
    db = load_scenario("demo", quick=True).db
    db.execute("update locations set capacity_cars = null, day_stabling = false")
    db.execute("update rules set unit_order = false, is_timed = false")
    return db, network_of(db)
