"""The report in headless Chromium, with the network off."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from support.browser import CHROMIUM, chromium, offline_page
from support.published import awkward_run, publish_plan
from support.report_runs import cyclic_run, fleet_run, short_run
from support.shared import SHARED, needs_shared
from unitplan.flows.cli.main import main
from unitplan.tasks.ingest.plan import read_plan
from unitplan.tasks.scenario import load_scenario

pytestmark = [pytest.mark.slow, pytest.mark.skipif(CHROMIUM is None, reason="needs chromium on PATH")]
expect.set_options(timeout=20_000)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return awkward_run(tmp_path_factory.mktemp("browser"))[1]


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def blank(browser):
    page, troubles = offline_page(browser)
    yield page
    page.context.close()
    assert troubles == []


@pytest.fixture
def page(blank, run):
    return opened(blank, run)


def opened(page, run):
    page.goto((run / "report.html").as_uri())
    page.wait_for_selector("body[data-ready=all]", timeout=60_000)
    return page


def expect_units(page, *names):
    expect(page.locator("#gantt .names .unit")).to_have_text(list(names))


def middle(locator):
    locator.scroll_into_view_if_needed()
    locator.page.wait_for_timeout(200)  # a scroll hides the tooltip, and its event comes a frame later
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_the_figures_equal_the_parquet(page, run):
    [metrics] = pd.read_parquet(run / "metrics.parquet").itertuples()
    diagrams, formations = (pd.read_parquet(run / f"{name}.parquet") for name in ("diagrams", "formations"))
    assert page.inner_text("#units") == f"{metrics.units} units"
    assert page.inner_text("#trips") == f"{metrics.trips} trips"
    assert page.inner_text("#empty-runs") == f"{metrics.empty_runs} empty run"
    assert page.inner_text("#empty-km") == "4 km"  # two units, but one run
    assert page.inner_text("#cost") == f"{metrics.cost:,.2f}"
    assert f"fewer than {metrics.units_bound}" in page.inner_text("#bound")
    used = page.locator("#fleet td b").all_inner_texts()
    assert used == [str(count) for count in diagrams.groupby("unit_type").unit_id.nunique()]
    bars = page.locator("#gantt .bars rect").evaluate_all(
        "(all) => all.map((e) => e.getBBox()).map((b) => [b.x, b.x + b.width].map(view.scale.timeAt).map(Math.round))"
    )
    assert sorted(bars) == sorted(diagrams[["departure_s", "arrival_s"]].to_numpy().tolist())
    marks = [page.locator(f"#gantt .{name} path").count() for name in ("couplings", "decouplings")]
    assert marks == [formations.units[formations[column] > 0].sum() for column in ("couplings", "decouplings")]
    points = page.evaluate("$('seat-load').data.slice(0, -1).flatMap((t) => t.x.map((x, i) => [x, t.y[i]]))")
    assert sorted(points) == sorted(formations[["demand", "seats"]].to_numpy().tolist())


def test_search_filters_and_zoom(page):
    expect_units(page, "+U3", "U1", "<u>U2")
    for text, found in [("=1+1", ["U1"]), ("007", ["U1"]), ("00", ["U1", "<u>U2"]), ("+u3", ["+U3"]), ("none", [])]:
        page.fill("#find", text)
        expect_units(page, *found)
    expect(page.locator("#shown")).to_have_text("No unit matches.")
    for text, found in [("depot", ["U1", "<u>U2"]), ("beta &", ["+U3", "U1", "<u>U2"]), ("=cmd", ["+U3"])]:
        page.fill("#find", text)
        expect_units(page, *found)
    page.click("#found >> text==cmd() (C)")
    expect(page.locator("#station")).to_have_value("C")
    for control, value, found in [
        ("type", "D2", ["+U3"]),
        ("place", "Depot", ["U1", "<u>U2"]),
        ("route", "branch", ["+U3"]),
    ]:
        page.click("#clear")
        page.select_option(f"#{control}", value)
        expect_units(page, *found)
    page.click("#clear")
    whole_day = page.inner_text("#ruler")
    x, y = middle(page.locator("#gantt .bars rect").first)  # the 08:00 to 09:00
    page.mouse.move(x - 60, y)
    page.mouse.down()
    page.mouse.move(x + 60, y, steps=4)
    page.mouse.up()
    expect(page.locator("#ruler")).to_contain_text("08:30")
    expect(page.locator("#gantt .labels")).to_contain_text("-5 Béta & Sons – =cmd()")
    page.click("#whole-day")
    expect(page.locator("#ruler")).to_have_text(whole_day, use_inner_text=True)
    page.click("#zoom-in")
    expect(page.locator("#ruler")).not_to_have_text(whole_day, use_inner_text=True)
    page.mouse.dblclick(*middle(page.locator("#gantt")))
    expect(page.locator("#ruler")).to_have_text(whole_day, use_inner_text=True)


def test_hover_and_selection_show_the_coupled_units_and_keep_ids_as_text(page):
    x, y = middle(page.locator("#gantt .bars rect").nth(3))  # U1's first trip
    page.mouse.move(x, y)
    expect(page.locator("#tooltip div")).to_have_text(
        [
            "Train <script>, route </script><img src=x onerror=alert(1)>",
            "<i>Alpha</i> 00:10 → Béta & Sons 01:10, 60 km",
            "Units U1, <u>U2 (2 × E3)",
            "400 seats for a demand of 220",
            "1 decoupling at Béta & Sons",
        ]
    )
    page.mouse.click(x, y)
    expect(page.locator("#selection")).to_contain_text("Coupled: U1, <u>U2 (2 × E3)")
    page.click("text=Show only these units")
    expect_units(page, "U1", "<u>U2")
    assert page.inner_text("h1").startswith("<b>north</b>")
    assert page.locator("img, u, h1 b").count() == 0
    page.click("#tight >> text=@home")
    expect_units(page, "+U3")


def test_the_station_view_shows_which_arrival_forms_which_departure(page):
    page.select_option("#station", "B")
    expect(page.locator("#station-words")).to_have_text(
        "3 arrivals and 3 departures. Units here: 1 at the start of the day, 2 at its end, 3 at most."
    )
    page.mouse.move(*middle(page.locator("#links .textpoint", has_text="<script>")))
    expect(page.locator("#tooltip")).to_contain_text("U1 (E3): forms =1+1 at 01:20")
    expect(page.locator("#tooltip")).to_contain_text("<u>U2 (E3): forms '007 at 09:00")
    page.mouse.move(*middle(page.locator("#standing")))
    expect(page.locator("#tooltip")).to_contain_text("D2: ")


def test_printing_gives_a_block_for_each_diagram(page):
    assert page.pdf().startswith(b"%PDF")
    page.emulate_media(media="print")
    expect(page.locator(".diagram")).to_have_count(3)
    expect(page.locator("#gantt")).to_be_hidden()
    steps = page.locator(".diagram").nth(1).locator("tbody tr")
    expect(steps.locator("td:first-child")).to_have_text(["empty", "<script>", "=1+1", "007"])
    expect(steps.first).to_contain_text("23:50 the day before")
    expect(steps.first).to_contain_text("2 × E3")


def test_the_comparison_keeps_ids_as_text(blank, run, tmp_path):
    read_plan(run).query("unit_id != 'U1'").to_csv(tmp_path / "plan.csv", index=False)
    assert main(["compare", str(run), str(tmp_path / "plan.csv"), "--to", str(tmp_path / "page.html")]) == 0
    blank.goto((tmp_path / "page.html").as_uri())
    expect(blank.locator("#formations td:first-child")).to_have_text(["<script>", "=1+1", "007"])


@needs_shared
def test_scrolling_reaches_every_unit_of_a_large_fleet(blank, tmp_path):
    folder = SHARED / "scenarios" / "lirr-956"
    plan = read_plan(folder / "best_plan.csv")
    page = opened(blank, publish_plan(load_scenario(folder, quick=True), plan, tmp_path))
    seen = set()
    for top in range(0, page.evaluate("$('gantt-box').scrollHeight"), 600):
        page.evaluate("(top) => ($('gantt-box').scrollTop = top)", top)
        page.wait_for_function("rowsInSight(0)[1] <= view.drawn[1]")
        seen.update(page.locator("#gantt .names .unit").all_text_contents())
    assert seen == set(plan.unit_id)
    page.fill("#find", "U1")
    expect_units(page, "U1")


def standing(page, chart):
    """The chart's total from each time on, where it changes."""
    traces = page.evaluate("(id) => $(id).data.map(({ x, y }) => [x, y])", chart)
    totals = pd.Series(map(sum, zip(*(y for _, y in traces), strict=True)), [time / 3600 for time in traces[0][0]])
    return [(round(hour, 2), total) for hour, total in totals[totals.diff() != 0].items()]


def test_a_day_shows_its_yard_visits_order_and_room(blank, tmp_path):
    page = opened(blank, fleet_run(tmp_path))
    page.mouse.move(*middle(page.locator("#gantt .labels text", has_text="<i>Sidings")))
    expect(page.locator("#tooltip div")).to_have_text(["U1 in the yard", "<i>Sidings, 09:00 to 11:25"])
    expect(page.locator("#trains td")).to_have_text(["1A01 out", "07:00 Alder → Birch", "U1, U2 (2 × E3)"])
    expect(page.locator("#rooms h3")).to_have_text(["Alderat most 6 of 6 cars", "Birchat most 9 of 12 cars"])
    assert standing(page, "room-1") == [(6.75, 3), (8, 9), (8.5, 6), (11.92, 9), (12, 6), (23.83, 3)]
    page.fill("#find", "1a01")
    expect_units(page, "U1", "U2")

    page.click("#roster >> text=U2/2")
    expect(page.locator("#day-words")).to_have_text("1 unit at work on 1 trip, and 2 standing idle.")
    expect_units(page, "U2")
    expect(page.locator("#peak:visible")).to_contain_text("01:00")
    expect(page.locator("#no-trains")).to_be_visible()
    assert standing(page, "room-0") == [(0.75, 3), (0.83, 6), (1, 3)]  # Monday's last train comes in at 00:50

    page.click("#day-after")
    expect(page.locator("#shown")).to_have_text("No unit works on this day.")
    page.select_option("#day", "1")
    page.click("#shunts >> text=1A01")
    expect(page.locator("#selection")).to_contain_text("Coupled, from the front: U1, U2 (2 × E3)")
    page.emulate_media(media="print")
    expect(page.locator("#printed h2")).to_have_text("Unit diagrams, Mon 2 Mar")
    expect(page.locator(".diagram").first).to_contain_text("to the yard; shunt before")


def test_a_cyclic_day_counts_the_train_that_is_still_out_from_the_day_before(blank, tmp_path):
    page = opened(blank, cyclic_run(tmp_path))
    page.select_option("#station", "A")
    expect(page.locator("#station-words")).to_contain_text("1 at the start of the day")
    assert standing(page, "standing") == [(0.25, 1), (0.5, 0), (1, 1), (7, 0), (10, 1), (24.5, 0), (25, 1)]


def test_a_plan_that_cancels_everything_has_a_report(blank, tmp_path):
    page = opened(blank, short_run(tmp_path, lines=()))
    expect(page.locator("#short-answer")).to_contain_text("3 trains are cancelled")
    expect(page.locator("#shown")).to_have_text("No unit works on this day.")
    expect(page.locator("#summary")).not_to_contain_text("fewer than 0")
    page.fill("#find", "lost")
    expect(page.locator("#found")).to_have_text("Train lost is cancelled for want of units.")
