"""Train numbers, station names and fixed links in the views and the summary, on support.three_days."""

import shutil
from dataclasses import replace

import pytest

from support.shared import ROOT
from support.three_days import loaded, publish_days
from unitplan.tasks.publish.marts import open_results
from unitplan.tasks.publish.result import Run
from unitplan.tasks.publish.summary import summary_rows, summary_text
from unitplan.tasks.publish.wording import formation_words, what_if_words

FORMAT_1 = ROOT / "tests/tasks/publish/format_1"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """It is stored beside a run of format 1, which has no file of links."""
    folder = tmp_path_factory.mktemp("links")
    scenario = loaded(folder / "vale")
    scenario.db.execute("""
        insert into fixed_links values
            ('out', 'late', 'required', [1]), ('out', 'extra', 'required', [2]), ('back', 'late', 'forbidden', [1, 2])
    """)
    return Run.open(publish_days(scenario, shutil.copytree(FORMAT_1, folder / "results")))


@pytest.fixture(scope="module")
def db(run):
    return open_results(run.folder.parents[1], "fixed_links connections empty_runs")


def test_the_view_says_of_each_link_whether_the_plan_makes_it(db):
    assert db.execute("select day, from_train, to_train, made, waived from fixed_links order by all").fetchall() == [
        (1, "1A01", "1A06", True, False),  # by way of the yard
        (1, "1A02", "1A06", False, False),
        (2, "1A01", "1A04", False, True),
        (2, "1A02", "1A06", False, False),
    ]


def test_a_run_without_the_file_has_no_links(tmp_path):
    out = shutil.copytree(FORMAT_1, tmp_path / "results")
    assert open_results(out, "fixed_links").execute("from fixed_links").fetchall() == []


@pytest.mark.parametrize(
    ("view", "columns", "first"),
    [
        ("formations", "train_number, origin_name, formation_name", ("1A01", "Alder", "2 × E")),
        ("connections", "from_train, from_name, to_train", ("1A01", "Birch", "1A02")),
        ("empty_runs", "after_train, destination_name, before_train", ("1A01", "Yard", "1A06")),
    ],
)
def test_a_view_has_the_names(db, view, columns, first):
    assert db.execute(f"select {columns} from {view} where scenario = 'vale' order by departure").fetchone() == first


def test_the_summary_counts_the_links_and_calls_a_planner_s_plan_their_own(run):
    planners = replace(run, metrics=run.metrics | {"method": "planner"}, stop_reason="published")
    rows = dict(summary_rows(planners))
    assert rows["Links"] == "2 required and 1 forbidden; 1 waived, as a train is cancelled"
    assert "the planner's own" in rows["Plan"]
    assert "Stopped" not in rows
    assert "9 trips published" in summary_text(planners)


def test_formations_and_withdrawn_trains_in_words():
    assert [*map(formation_words, ("M3", "M3+M3+M3+M3", "D+E+E"))] == ["M3", "4 × M3", "D + 2 × E"]
    assert what_if_words({"cancel": ["x1", "x2"]}, numbers={"x1": "797"}) == "797 (x1), x2 cancelled"
