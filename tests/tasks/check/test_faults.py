"""Fixed links, and how faults are told: by number and name, with their rows, and each cause before its effects."""

import pytest

from support.tiny_period import TWO_DAYS, YARD, tiny_period
from unitplan.tasks.check.judge import judge
from unitplan.tasks.check.verdict_words import in_words
from unitplan.tasks.ingest.plan import PlanRows

NUMBERED = "update trips set train_number = '797' where trip_id = 'OUT';"


def verdict(change, *lines):
    db, steps = tiny_period(NUMBERED + change, *lines)
    return judge(db, steps, source=PlanRows(steps, "day.xlsx, sheet Diagrams", list(range(2, len(steps) + 2))))


def link(kind, to="BACK", days="[1]"):
    return f"insert into fixed_links values ('OUT', '{to}', '{kind}', {days});"


def test_a_required_link_needs_one_unit_on_each_of_its_days():
    plan = ("U1 E3 OUT BACK / OUT", "U2 E3 OUT / BACK")
    assert verdict(TWO_DAYS + link("required", days="[1, 2]"), *plan).faults == [
        "Fixed link: train 797 (OUT) reaches B at 08:00 on day 2, and none of its units goes on to trip BACK, "
        "the 08:10 from B, which is required. [day.xlsx, sheet Diagrams, rows 4, 6]"
    ]


def test_a_forbidden_link_is_made_whatever_empty_runs_lie_between():
    assert verdict(YARD + link("forbidden", "LATE"), "U1 E3 OUT B>C C>B LATE").faults == [
        "Fixed link: train 797 (OUT) reaches B at 08:00, and unit U1 goes on to trip LATE, the 12:00 from B, "
        "which is forbidden. [day.xlsx, sheet Diagrams, rows 2, 5]"
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "plan"),
    [
        (link("forbidden"), ("U1 E3 OUT", "U2 E3 BACK")),
        (link("required") + "update rules set when_short = 'cancel'", ("U1 E3 OUT",)),
        (TWO_DAYS + link("forbidden", days="[2]"), ("U1 E3 OUT BACK / OUT", "U2 E3 / BACK")),
    ],
)
def test_a_link_that_is_kept_waived_or_of_another_day_is_no_fault(change, plan):
    assert verdict(change, *plan).faults == []


def test_what_follows_from_one_edit_is_folded_under_it():
    # The one edit: U1 works BACK before OUT. So it is also at B overnight, where it may not be.
    change = "update locations set stabling_allowed = false; update trips set demand = 450"
    found = verdict(change, "U1 E3 BACK OUT", "U2 E3 OUT")
    assert found.follows[:3] == [None, 0, 0]
    lines = in_words(found).splitlines()
    assert lines[1].startswith("- Connection: unit U1 arrives at Alpha (A) at 09:10 on trip BACK")
    assert lines[2] == (
        "    with it: Formation: train 797 (OUT), the 07:00 from Alpha (A), has 400 seats (2 × E3), but needs 450: "
        "50 too few. [day.xlsx, sheet Diagrams, rows 3-4]"
    )
    assert lines[4].startswith("    and 2 more with it (2 × Stabling)")
    assert (
        "Stabling: unit U1 starts the day at B, where stabling is not allowed. "
        "[day.xlsx, sheet Diagrams, row 2: trip BACK, the 08:10 from B]"
    ) in in_words(found, every_fault=True)
