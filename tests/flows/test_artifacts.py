"""The summary that a run leaves in the Prefect UI."""

from support.report_runs import fleet_run, once, short_run
from unitplan.flows.artifacts import headline, summary_markdown
from unitplan.tasks.publish.result import Run


def test_a_short_fleet_leads_with_what_ranks_first_and_names_its_trains(tmp_path_factory):
    run = Run.open(once(short_run, tmp_path_factory))
    assert headline(run) == "1 cancelled (bound 0), crowding 6,600 (bound 0), 1 unit (bound 1), 0 empty runs"
    assert summary_markdown(run).split("### ")[1].splitlines()[4:6] == [
        "| lost | Day 1 | 07:30 A to B | cancelled | 30 |",
        "| full | Day 1 | 07:00 A to B | E3 | 50 |",
    ]


def test_a_period_has_a_row_for_each_day(tmp_path_factory):
    run = Run.open(once(fleet_run, tmp_path_factory))
    assert headline(run) == "2 units (bound 2), 2 empty runs in 3 days"
    days = "| Mon 2 Mar | 3 | 2 | 2 |\n| Tue 3 Mar | 1 | 1 | 0 |\n| Wed 4 Mar | 0 | 0 | 0 |\n"
    assert days in summary_markdown(run)
