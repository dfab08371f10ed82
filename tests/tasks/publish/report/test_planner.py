"""What the report says of the planner's own links and plans."""

import pandas as pd
import pytest

from support.markup import paragraph, table
from support.report_runs import published
from unitplan.tasks.publish.report.page import report_text

LINKS = [
    ("in1", "out2", "required"),  # U1 is ready for out1, and lets it go
    ("in1", "out1", "forbidden"),
    ("in2", "out1", "required"),  # the first train out after it
    ("in2", "out2", "forbidden"),  # U2 has left by then
    ("in1", "soon", "forbidden"),  # within the turnaround
    ("out1", "far", "required"),
    ("out2", "lost", "required"),
]


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    """A searched run, whose stored tables are then made those of a planner's with fixed links."""
    run = published(
        tmp_path_factory.mktemp("planner"),
        ["U1 E3 in1 out2", "U2 E3 in2 out1 A>B far", "U3 E3 soon"],
        toml='[rules]\nwhen_short = "cancel"',
        trips="""
            trip_id,train_number,origin,destination,departure,arrival
            in1,101,A,B,07:00,08:00
            in2,,A,B,07:10,08:10
            soon,,B,A,08:02,09:00
            out1,102,B,A,08:30,09:30
            out2,,B,A,09:00,10:00
            lost,,A,B,11:00,12:00
            far,,B,A,12:00,13:00
            """,
        locations="location,name\nA,Alder\nB,Birch\n",
        empty_runs="origin,destination,minutes\nA,B,30\n",
    )
    links = pd.DataFrame(LINKS, columns=["from_trip", "to_trip", "link"]).assign(days=[[1]] * len(LINKS))
    links.assign(run_id=run.name).to_parquet(run / "inputs/fixed_links.parquet")
    metrics = pd.read_parquet(run / "metrics.parquet", dtype_backend="pyarrow")
    metrics.assign(method="planner", stop_reason="published").to_parquet(run / "metrics.parquet")
    return report_text(run)


def test_a_link_binds_where_it_keeps_a_unit_off_a_train_or_has_it_run_empty(page):
    assert paragraph(page, "links-answer") == "It keeps to 7 fixed links, of which 3 bind."
    rows = table(page, "fixed")
    assert rows[0][:3] == ["08:00 Birch, 101 in1", "must not form", "08:30 Birch, 102 out1"]
    assert [row[3:] for row in rows] == [
        ["yes", "U1 could be ready for it, but waits for a later train or ends the day."],
        ["yes", "Made by U1, standing while 102 out1 leaves."],
        ["yes", "Made by U2, running empty on the way."],
        ["no", "No unit off the first train is free and ready for the second."],
        ["no", "Made by U2. No earlier train from there is open to it."],
        ["no", "No unit off the first train is free and ready for the second."],
        ["no", "Waived: one of the two trains is cancelled."],
    ]


def test_a_planner_s_plan_is_marked_and_has_no_search(page):
    assert paragraph(page, "planner").startswith("The planner's own plan.")
    assert 'id="search"' not in page
    assert 'href="#search"' not in page
