"""Which run is a date's current plan, in Python and in the view alike."""

import datetime
from pathlib import Path

import pytest

from unitplan.tasks.common.catalogue import Catalogue
from unitplan.tasks.common.catalogue_entry import Entry
from unitplan.tasks.common.current import current_plans, plans_of
from unitplan.tasks.common.database import connect, run_sql
from unitplan.tasks.publish.view_tables import replaced_days


def catalogue_of(runs):
    """From words such as `2-4` and `3-3p`: a run's dates in March, and `p` for a planner's. They are named a, b, ..."""
    entries = {}
    for name, word in zip("abcd", runs.split(), strict=False):
        first, last = int(word[0]), int(word[2])
        span = {"first_date": f"2026-03-0{first}", "days": last - first + 1}
        entries[name] = Entry("", scenario="s", published_at=name, is_planners="p" in word, **span)
    return Catalogue(Path(), entries)


@pytest.mark.parametrize(
    ("runs", "current"),
    [
        ("1-2 2-3", "abb"),  # night after night
        ("1-2 2-3 2-3p 1-2", "dcc"),  # the first night again, after an edit of the second
        ("1-3 2-4 1-3", "cbbb"),  # the second night's days stay together
        ("1-3 1-3", "bbb"),
        ("1-3p 1-3", "baa"),
        ("1-3p 2-4", "abab"),
        ("1-3 1-3p 1-3p", "ccc"),
        ("2-2p 1-3p", "bab"),
        ("2-3 1-3p", "bab"),
        ("2-2 1-3", "bab"),
    ],
)
def test_a_day_that_looks_ahead_displaces_no_planners_plan_and_none_made_for_the_date(runs, current):
    catalogue = catalogue_of(runs)
    assert "".join(current_plans(catalogue).values()) == current
    dates = (datetime.date(2026, 3, day) for day in range(1, len(current) + 1))
    assert "".join(plans_of(catalogue, "s", date)[0] for date in dates) == current

    with connect() as db:
        db.execute("create table run_days (run_id text, date date, day int, method text)")
        for name, run in catalogue.runs.items():
            row = "select ?, ?::date + day::int - 1, day, ? from generate_series(1, ?) as days (day)"
            method = "planner" if run.is_planners else "guided"
            db.execute(f"insert into run_days {row}", [name, run.first_date, method, run.days])
        db.execute(
            "create or replace table run_days as select *, 's' as scenario, run_id as published_at from run_days"
        )
        db.execute("alter table run_days add what_if text")
        run_sql(db, "marts/latest_runs")
        assert db.execute("select string_agg(run_id, '' order by date) from latest_runs").fetchall() == [(current,)]


def test_the_views_leave_out_the_days_on_which_a_current_run_is_outranked():
    assert replaced_days(catalogue_of("1-2 2-3 2-3p 1-2")) == [("d", 2)]


def test_neither_a_what_if_nor_a_damaged_run_is_current():
    catalogue = catalogue_of("1-1 1-1 1-1p")
    catalogue.runs |= {"b": catalogue.runs["b"]._replace(is_what_if=True), "c": Entry("", "it is cut short")}
    assert list(current_plans(catalogue).values()) == ["a"]
