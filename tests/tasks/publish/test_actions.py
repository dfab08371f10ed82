"""The list of what to do, and the two counts of a change, wherever they are shown."""

import json

import pytest

import unitplan
from support.replans import FLEET, PLAN, branch, planned, replanned, steps
from unitplan.flows.cli.main import main
from unitplan.tasks.common.situation import Situation
from unitplan.tasks.publish.actions.action import Change
from unitplan.tasks.publish.actions.listing import what_to_do
from unitplan.tasks.publish.report.page import write_report
from unitplan.tasks.publish.summary import summary_text
from unitplan.tasks.replan.difference import difference
from unitplan.tasks.replan.earlier import GONE, EarlierPlan
from unitplan.tasks.scenario import load_scenario

pytestmark = pytest.mark.slow

LINES = [
    "Mon 2 Mar, 08:00 Birch: U1 has failed; take it out of service after train 101",
    "Mon 2 Mar, 08:12 Birch: hold train 102 for 2 min, until 08:14",
    "Mon 2 Mar, 08:14 Birch: U3 takes train 102 in place of U1; likewise 103 and 104",
    "Mon 2 Mar, 17:00 Birch: train 202 to Alder is cancelled",
    "Mon 2 Mar, 18:00 Birch: U2 runs empty to Alder",
    "Tue 3 Mar, 07:00 Alder: U3 takes train 101 in place of U1; likewise 102, 103 and 104",
]


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    tables = {
        "services": "service,locations,every_days\nexam,A,9\n",
        "bookings": "booking_id,location,starts,ends\nW,A,2026-03-02 19:00,2026-03-02 21:00\n",
    }
    return load_scenario(branch(tmp_path_factory.mktemp("branch"), **tables), quick=True).db


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder, out = branch(tmp_path_factory.mktemp("branch"), fleet=FLEET), tmp_path_factory.mktemp("out")
    before = planned(folder, out)
    answer = ("U1 E a", "U2 E e B>A@18:00 / e f", "U3 E b~2 c d / a b c d")
    return before, replanned(folder, out, answer, at="07:40", failed=("U1",), cancel=("202",)), out


def said(db, before, after, edit=lambda step: step, **now):
    earlier = EarlierPlan("", [*map(edit, steps(db, before))], 0, [])
    earlier.situation = Situation(earlier.steps, **now)
    return [each.instruction for each in what_to_do(Change(db, earlier), steps(db, after))]


@pytest.mark.parametrize(
    ("before", "after", "lines"),
    [
        (PLAN, PLAN, []),
        (["U1 E a"], ["U1 E a / a"], []),  # the earlier plan has no second day
        (["U1 E a", "U2 E a"], ["U1 E a"], ["07:00 Alder: train 101 runs without U2"]),
        (["U1 E a"], ["U1 E a b", "U2 E a"], ["07:00 Alder: U2 joins train 101", "08:12 Birch: U1 takes train 102"]),
        (["U1 E a b"], ["U1 E a"], ["08:12 Birch: train 102 to Alder is cancelled, for want of units"]),
        (
            ["U1 E f"],
            ["U4 F f"],
            ["17:00 Birch: U4 takes train 202 in place of U1", "17:00 Birch: train 202 is 30 seats short"],
        ),
        (["U1 E a"], ["U1 E a~-2"], ["06:58 Alder: train 101 leaves 2 min earlier than timetabled"]),
        (["U1 E a~3"], ["U1 E a"], ["07:00 Alder: train 101 is no longer held or moved"]),
        (["U1 E a B>A@09:00"], ["U1 E a"], ["09:00 Birch: U1 does not run empty to Alder"]),
        (["U1 E a B>A@09:00"], ["U1 E a B>A@09:30"], ["09:30 Birch: U1 runs empty to Alder now, and not at 09:00"]),
        (
            ["U1 E b / a b exam:A"],
            ["U1 E b exam:A / a b"],
            ["09:12 Alder: U1 has its exam tonight, and not on Tue 3 Mar"],
        ),
        (["U1 E b exam:A"], ["U1 E b"], ["09:12 Alder: U1 does not have its exam tonight"]),
        (["U1 E b [W]"], ["U1 E b", "U2 E [W]"], ["19:00 Alder: U2 keeps the booking W in place of U1"]),
    ],
)
def test_each_kind_of_change_has_its_words(db, before, after, lines):
    assert said(db, before, after) == lines


def test_a_train_that_the_timetable_has_lost_or_cut_short_is_named(db):
    def earlier(step):
        return step._replace(trip_id=GONE + "b") if step.trip_id == "b" else step._replace(destination="C")

    assert said(db, ["U1 E a b"], ["U1 E a"], earlier) == [
        "Birch: train b to Alder is cancelled",
        "08:00 Birch: train 101 ends here, and not at C",
    ]


def test_a_late_train_s_lines_are_at_the_time_that_it_will_leave(db):
    lines = said(db, ["U1 E c"], ["U2 E c~4"], at_s=36000, late_minutes={"c": 15})
    assert lines == [
        "10:15 Alder: hold train 103 for 4 min, until 10:19",
        "10:19 Alder: U2 takes train 103 in place of U1",
    ]


def test_other_names_on_the_same_diagrams_are_no_new_links_but_are_counted(db):
    swapped = [diagram.replace("U1", "U9") for diagram in PLAN]
    assert difference(steps(db, PLAN), steps(db, swapped)) == (0, 8)
    assert difference(steps(db, PLAN[:1]), steps(db, ["U1 E a b / a b c d", "U3 E c d"])) == (2, 2)


def test_the_list_is_in_the_terminal_the_ui_the_report_the_workbook_and_a_view(runs, tmp_path):
    from openpyxl import load_workbook

    from unitplan.flows.artifacts import summary_markdown

    _, run, out = runs
    assert run.actions == LINES
    assert summary_text(run).splitlines()[-7:] == ["What to do:", *(f"  {line}" for line in LINES)]
    assert "at 07:40; failed: U1; cancelled: 202" in summary_text(run)
    assert all(line in summary_markdown(run).replace("\\", "") for line in LINES)
    page = write_report(run.folder).read_text("utf-8")
    assert all(line in page for line in LINES) and "can use fewer than" not in page
    assert main(["export", str(run.folder), "--format", "xlsx", "--to", str(tmp_path / "plan.xlsx")]) == 0
    header, *rows = load_workbook(tmp_path / "plan.xlsx")["Actions"].values
    instructions = [line.split(", ", 1)[1] for line in LINES]
    assert [row[header.index("instruction")] for row in rows] == instructions
    view = unitplan.query("select instruction, due_at::varchar as due from actions order by turn", out=out)
    assert (list(view.instruction), view.due.iloc[-1]) == (instructions, "2026-03-03 07:00:00")


def test_compare_counts_as_the_run_does_and_sets_each_unit_s_diagrams_together(runs, tmp_path, capsys):
    before, run, _ = runs
    write_report(run.folder)
    assert main(["compare", str(before), str(run.folder), "--to", str(tmp_path / "c.html"), "--json"]) == 0
    found, page = json.loads(capsys.readouterr().out), (tmp_path / "c.html").read_text("utf-8")
    assert (found["changes"], found["reassigned"]) == (run.metrics["changes"], run.metrics["reassigned"]) == (3, 7)
    words = "3 new links and 7 trips reassigned"
    assert words in page and words in summary_text(run)
    diagrams = {
        (each["unit_id"], each["day"]): [[step["what"] for step in each[side]] for side in "ab"]
        for each in found["units_changed"]
    }
    assert diagrams["U2", 1] == [["201", "202"], ["201", "empty"]]
    assert set(diagrams) == {("U1", 1), ("U1", 2), ("U2", 1), ("U3", 1), ("U3", 2)}
    link = page.split('">Its report')[0].rpartition('"')[2]
    assert (tmp_path / link).resolve() == run.report
