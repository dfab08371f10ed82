from support.report_runs import once, short_run
from unitplan.tasks.publish.result import Run
from unitplan.tasks.sweep.results import table_text
from unitplan.tasks.sweep.short_trains import short_trains


def test_the_table_names_the_trains_that_each_value_costs(tmp_path_factory):
    run = Run.open(once(short_run, tmp_path_factory))
    row = {"value": 1} | run.metrics | short_trains(run)
    many = row | {"value": 2, "cancelled_trains": [], "short_trains": list("abcdefg")}
    assert table_text("units", [row, many, {"value": 3} | run.metrics]).split("\n\n")[1:] == [
        "units = 1: Cancelled: lost at 07:30. Short: full at 07:00.",
        "units = 2: Short: a; b; c; d; e; and 2 more, in table.csv.",
    ]
