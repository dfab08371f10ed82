"""Print the size of a run's report, and the seconds until it can be used: python tests/benchmark/report.py RUN_DIR"""

import argparse
import json
import sys
from pathlib import Path
from statistics import median

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from support.browser import chromium, offline_page

# Notes, on the page's own clock, when each stage has been drawn and painted.
WATCH = """
window.readyAt = {};
new MutationObserver(() => {
  const stage = document.body.dataset.ready;
  requestAnimationFrame(() => setTimeout(() => (readyAt[stage] = performance.now() / 1000)));
}).observe(document, { subtree: true, attributeFilter: ["data-ready"] });
"""


def measure(report, repeats=3):
    """Medians over fresh browser profiles. Usable means that the diagrams are painted and their controls work."""
    loads = []
    with chromium() as browser:
        for _ in range(repeats):
            page, troubles = offline_page(browser)
            page.add_init_script(WATCH)
            page.goto(report.resolve().as_uri())
            page.wait_for_function("readyAt.all && readyAt.diagrams", timeout=120_000, polling=200)
            assert not troubles, troubles
            loads.append(page.evaluate("readyAt"))
            page.context.close()
    return {
        "megabytes": round(report.stat().st_size / 1e6, 2),
        "seconds_to_usable": round(median(load["diagrams"] for load in loads), 2),
        "seconds_to_all_charts": round(median(load["all"] for load in loads), 2),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run_dir", type=Path)
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()
    print(json.dumps(measure(args.run_dir / "report.html", args.repeats)))
