"""A week's report as a planner uses it, in Chromium. Back and printing are tried in Firefox too."""

import re

import pytest
from playwright.sync_api import expect

from support.browser import CHROMIUM, chromium, offline_page
from support.firefox import FIREFOX, firefox
from support.paper import needs_poppler, pages, smallest_type
from support.report_runs import booked_run, once, week_run
from unitplan.flows.cli.main import main
from unitplan.tasks.ingest.plan import read_plan
from unitplan.tasks.publish.result import Run
from unitplan.tasks.publish.summary import summary_text

pytestmark = [pytest.mark.slow, pytest.mark.skipif(CHROMIUM is None, reason="needs chromium on PATH")]
expect.set_options(timeout=20_000)
READY = "body[data-ready=all]"
A, B = "San José Diridon Central Station", "Zürich Hauptbahnhof Löwenstrasse"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return once(week_run, tmp_path_factory)


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def blank(browser):
    page, troubles = offline_page(browser)
    page.set_viewport_size({"width": 1280, "height": 900})
    yield page
    page.context.close()
    assert troubles == []


@pytest.fixture
def page(blank, run):
    return opened(blank, run)


@pytest.fixture(scope="module")
def in_firefox(tmp_path_factory):
    if FIREFOX is None:
        pytest.skip("needs firefox on PATH")
    with firefox(tmp_path_factory.mktemp("firefox")) as tab:
        yield tab


@pytest.fixture(params=["blank", "in_firefox"], ids=["chromium", "firefox"])
def either(request):
    tab = request.getfixturevalue(request.param)
    tab.goto("about:blank")
    return tab


@pytest.fixture(scope="module")
def comparison(run, tmp_path_factory):
    """Against a plan in which U2 keeps to the first yard."""
    folder = tmp_path_factory.mktemp("compare")
    read_plan(run, times=True).replace("Y2", "Y1").to_csv(folder / "mine.csv", index=False)
    assert main(["compare", str(run), str(folder / "mine.csv"), "--to", str(folder / "page.html")]) == 0
    return (folder / "page.html").as_uri()


def opened(page, run):
    page.goto((run / "report.html").as_uri())
    page.wait_for_selector(READY)
    return page


def choose(page, control, value):
    page.evaluate(
        f"$('{control}').value = '{value}'; $('{control}').dispatchEvent(new Event('change', {{bubbles: true}}))"
    )
    page.evaluate("new Promise((resume) => setTimeout(resume, 100))")


def texts(page, selector):
    return page.evaluate(f"[...document.querySelectorAll('{selector}')].map((e) => e.textContent).join('|')").split("|")


@pytest.mark.parametrize("is_cached", [True, False])
def test_back_returns_to_the_day_and_the_filters_that_were_left(either, run, comparison, is_cached):
    page = opened(either, run)
    for control, value in (("day", 6), ("place", "Y2"), ("station", "Y1")):
        choose(page, control, value)
    if not is_cached:  # a page that holds a lock or listens for unload is loaded anew
        page.evaluate(
            "addEventListener('unload', () => {}); navigator.locks?.request('a', () => new Promise(() => {})); 0"
        )
    page.goto(comparison)
    page.go_back()
    page.wait_for_selector(READY)
    assert texts(page, "#day :checked, #place :checked, #station :checked") == ["Sat 7 Feb", "Yard (Y2)", "Yard (Y1)"]
    assert texts(page, "#gantt .names .unit") == ["U2"]
    assert texts(page, "#station-words")[0].startswith("0 arrivals and 1 departure.")


@needs_poppler
def test_the_print_has_the_day_in_view_with_idle_units_services_and_a_head_on_each_page(either, run):
    page = opened(either, run)
    choose(page, "day", 6)
    page.evaluate("$('printed').style.paddingTop = '15cm'")
    printed = pages(pdf := page.pdf())
    assert len(printed) > 1
    assert all("diagrams of Sat 7 Feb" in " ".join(lines[:3]) and run.name in " ".join(lines[:3]) for lines in printed)
    assert f"U1 Type E3. Idle at {A}, with exam at 20:00." in printed[-1]
    assert any(line.startswith("2S-01") for line in printed[-1])
    assert smallest_type(pdf) >= 8


@needs_poppler
def test_a_comparison_tells_yards_apart_and_heads_each_page(either, run, comparison):
    either.goto(comparison)
    assert {"Yard (Y1)", "Yard (Y2)"} == {cell for cell in texts(either, "#empty-runs td") if "Yard" in cell}
    either.evaluate("document.querySelectorAll('h2').forEach((heading) => (heading.style.paddingTop = '15cm'))")
    heads = [lines[0] for lines in pages(either.pdf())]
    assert len(heads) > 1
    assert set(heads) == {f"A {run.name} · 2026-02-02 B mine.csv · 2026-02-02"}


def test_a_backlog_is_a_warning_and_an_idle_unit_s_service_has_a_row(page):
    expect(page.locator("#backlog")).to_contain_text("U2 for exam")
    expect(page.locator("#summary")).not_to_contain_text("no warnings")
    page.select_option("#day", "6")
    expect(page.locator("#gantt .names text")).to_have_text(["E3: 1 unit", "U2", "E3: 1 idle", "U1"])
    expect(page.locator("#shown")).to_have_text("Showing 1 of 1 unit. Also 1 idle unit with a service.")
    page.locator("#gantt .stays rect").hover()
    expect(page.locator("#tooltip")).to_contain_text(f"{A}, 20:00 to")


def test_room_says_when_it_is_fullest_and_its_tooltip_is_of_the_moment_under_the_pointer(page):
    expect(page.locator("#rooms .note")).to_have_text(
        [
            "Fullest from 08:00 to 17:00 (9 h).",
            "Fullest until 07:00, and from 17:30 to 07:00 on Tue 3 Feb (13 h 30 min).",
        ]
    )
    plot = page.locator("#room-0 .nsewdrag")
    plot.scroll_into_view_if_needed()
    page.wait_for_timeout(200)  # a scroll hides the tooltip
    box = plot.bounding_box()
    for hour, words in (
        (16.8, "08:00 to 17:00: 6 cars"),
        (7.9, "06:45 to 08:00: 3 cars"),
        (17.2, "17:00 to 17:45: 3 cars"),
    ):
        page.mouse.move(box["x"] + box["width"] * (hour - 6.75) / 11, box["y"] + 50)
        expect(page.locator("#tooltip div").first).to_have_text(words)


def test_the_search_says_why_a_train_or_a_unit_is_not_in_the_diagrams(page):
    for day, text, words in [
        ("1", "9z-99", "Train 9Z-99 (lost) is cancelled for want of units on Mon 2 Feb."),
        ("2", "9z-99", "Train 9Z-99 (lost) does not run on Tue 3 Feb. On Mon 2 Feb it is cancelled for want of units."),
        ("2", "U2", "Unit U2 is idle at Yard (Y1) on Tue 3 Feb. It works on Sat 7 Feb, Sun 8 Feb."),
        ("2", "U3", f"Unit U3 is stopped at {B} on Tue 3 Feb."),
        ("2", "2S-01", "Train 2S-01 (sat) does not run on Tue 3 Feb. It runs on Sat 7 Feb, Sun 8 Feb."),
    ]:
        page.select_option("#day", day)
        page.fill("#find", text)
        expect(page.locator("#found")).to_have_text(words)
        expect(page.locator("#shown")).to_have_text("Showing 0 of 1 unit.")
    page.click("#found >> text=Sun 8 Feb")
    expect(page.locator("#gantt .names .unit")).to_have_text(["U2"])
    page.select_option("#place", "B")
    expect(page.locator("#found")).to_contain_text("The filters hide the 1 unit found.")


def test_a_train_that_is_found_while_zoomed_comes_into_view(page):
    for _ in range(3):
        page.click("#zoom-in")
    expect(page.locator("#gantt .bars rect")).to_have_count(0)
    for train in ("1A-02", "1A-01"):
        page.fill("#find", train)
        expect(page.locator("#gantt .labels text")).to_have_text([re.compile(f"^{train}")])


def test_a_laptop_shows_the_whole_week_and_whole_train_numbers(page):
    overflow = "(all) => all.map((e) => e.scrollWidth - e.clientWidth)"
    assert set(page.locator(".scroll.grid").evaluate_all(overflow)) == {0}
    assert max(page.locator(".train:visible").evaluate_all("(all) => all.map((e) => e.offsetHeight)")) < 25
    label, mark = (page.locator(f"#gantt {part}").first.bounding_box() for part in (".labels text", ".short rect"))
    assert mark["y"] >= label["y"] + label["height"] - 2  # the box of a text reaches below its digits


@pytest.mark.parametrize("width", [320, 390])
def test_a_phone_does_not_scroll_sideways(blank, run, comparison, width):
    blank.set_viewport_size({"width": width, "height": 800})
    assert opened(blank, run).evaluate("document.documentElement.scrollWidth") <= width
    assert max(blank.locator(".train:visible").evaluate_all("(all) => all.map((e) => e.offsetHeight)")) < 25
    blank.goto(comparison)
    assert blank.evaluate("document.documentElement.scrollWidth") <= width


def test_short_trains_are_in_the_terminal_s_order(page, run):
    in_terminal = dict.fromkeys(re.findall(r"\d[A-Z]-\d\d", summary_text(Run.open(run))))
    assert list(in_terminal) == ["9Z-99", "1A-01"]  # it names the worst five, and 1A-02 lacks more seats for less time
    expect(page.locator("#short-trips .train")).to_have_text([*in_terminal, "1A-02"])


def test_bookings_and_moved_trains_are_in_the_diagrams_of_each_of_their_days(blank, tmp_path_factory):
    page = opened(blank, once(booked_run, tmp_path_factory))
    expect(page.locator("#gantt .stays rect")).to_have_count(2)
    expect(page.locator("#rooms .note")).to_contain_text("from 08:02 to 09:00 (58 min), and from 12:00 to 16:57")
    page.select_option("#day", "2")
    expect(page.locator("#gantt .names .unit")).to_have_text(["U1", "U2"])
    page.locator("#gantt .stays rect").hover()
    expect(page.locator("#tooltip")).to_contain_text("Works, 09:00 Mon 2 Mar to 15:00 Wed 4 Mar")
    expect(page.locator("#gantt .retimed rect")).to_have_count(2)
    page.locator("#gantt .bars rect").last.hover()
    expect(page.locator("#tooltip")).to_contain_text("3 min earlier")
