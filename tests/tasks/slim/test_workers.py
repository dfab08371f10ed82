from support.jobs import Acts
from support.solving import network_of
from support.tiny_day import tiny_day
from unitplan.tasks.slim.engine.workers import WorkerPool


def test_the_pool_outlives_a_job_that_raises_dies_or_hangs():
    reports = []
    with WorkerPool(network_of(tiny_day()), 1) as pool:
        raised = pool.run(1, Acts("raises"), 60, reports.append)
        died = pool.run(2, Acts("dies"), 60, reports.append)
        hung = pool.run(3, Acts("hangs"), 60, lambda _: pool.cancel(3))
        worked = pool.run(4, Acts("works"), 60, reports.append)
    assert [outcome.status for outcome in (raised, died, hung, worked)] == ["crashed", "crashed", "stopped", "optimal"]
    assert "ValueError: boom" in raised.message
    assert "status 9" in died.message
    assert worked.message == "2 trips"
    assert [report.message for report in reports] == ["begun"] * 3
