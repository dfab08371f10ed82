"""From an operator's own feed to a report on the screen and on paper."""

import shutil
import subprocess

import pytest
from playwright.sync_api import expect

from support.browser import CHROMIUM, chromium, offline_page
from support.shared import SHARED, needs_shared
from unitplan import load_run
from unitplan.flows.cli.main import main

pytestmark = [pytest.mark.slow, needs_shared, pytest.mark.skipif(CHROMIUM is None, reason="needs chromium on PATH")]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("feed")
    scenario, feed, out = (str(path) for path in (folder / "hudson", SHARED / "feeds/metronorth.zip", folder / "out"))
    assert main(["init", scenario, "--timetable", feed, "--date", "2026-08-20", "--route", "Hudson"]) == 0
    assert main(["run", scenario, "--out", out, "--workers", "1", "--max-iterations", "1"]) == 0
    return load_run("latest", out=out)


@pytest.fixture(scope="module")
def page(run):
    with chromium() as browser:
        page, troubles = offline_page(browser)
        page.goto(run.report.as_uri())
        page.wait_for_selector("body[data-ready=all]", timeout=60_000)
        yield page
    assert troubles == []


def test_a_train_is_found_by_its_number_and_a_station_by_its_name(page, run):
    steps = run.table("diagrams").query("train_number == '797'")
    [trip_id] = set(steps.trip_id)
    assert trip_id != "797"
    page.fill("#find", "797")
    expect(page.locator("#found button")).to_have_text([f"Train 797 ({trip_id})"])
    expect(page.locator("#shown")).to_contain_text(f"Showing {len(steps)} of")
    page.click("#found button")
    for words in ("Grand Central", *steps.unit_id):
        expect(page.locator("#selection")).to_contain_text(words)
    page.fill("#find", "poughkeepsie")
    page.click("#found >> text=Poughkeepsie")
    expect(page.locator("#station option:checked")).to_contain_text("Poughkeepsie")


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext on PATH")
def test_every_printed_page_names_the_scenario_the_date_and_the_run(page, run):
    page.click("#clear")
    text = subprocess.run(["pdftotext", "-layout", "-", "-"], input=page.pdf(), capture_output=True, check=True).stdout
    heads = [" ".join(sheet.split()[:4]) for sheet in text.decode().split("\f")[:-1]]
    assert len(heads) > 1
    assert set(heads) == {f"hudson 2026-08-20 Run {run.run_id}"}
