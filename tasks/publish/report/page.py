"""Writes report.html from the files of a run's folder."""

from pathlib import Path

from unitplan.tasks.common.database import Database
from unitplan.tasks.common.disk import replacing
from unitplan.tasks.publish.report.codes import station_codes
from unitplan.tasks.publish.report.rendering import PACKAGE, render
from unitplan.tasks.publish.report.rows import Row, fetch, rows
from unitplan.tasks.publish.report.summary import open_described, summarise

LIST_LENGTH = 50
MARGINAL_SHARE = 0.2  # of the smaller train's seats: demand that passes them by more does not "only just" do so


def write_report(run_dir: Path) -> Path:
    """Write the report into the run's folder, and return its path."""
    path = run_dir / "report.html"
    with replacing(path) as draft:
        draft.write_text(report_text(run_dir), encoding="utf-8")
    return path


def report_text(run_dir: Path) -> str:
    """The page, from nothing but the run's tables."""
    with open_described(run_dir) as db:
        run = summarise(db)
        return render(
            PACKAGE,
            "report.html",
            run=run,
            data=_chart_data(db, run),
            peak=fetch(db.execute("from peak"))[0],
            peak_trips=rows(db, "report/peak_trips"),
            peak_standing=rows(db, "report/peak_standing"),
            marginal=rows(db, "report/marginal_trips", share=MARGINAL_SHARE, most=LIST_LENGTH),
            marginal_share=MARGINAL_SHARE,
            tight=rows(db, "report/tight_connections", most=LIST_LENGTH),
            checks=rows(db, "report/checks"),
        )


def _chart_data(db: Database, run: Row) -> Row:
    """What the page's scripts draw from. Units and movements refer to each other by their places in these lists."""
    places = rows(db, "report/places")
    codes = station_codes({place["location"]: place["name"] for place in places})
    figures = ("units", "units_bound", "empty_runs", "empty_runs_bound", "search_seconds", "seconds_to_fleet")
    return {
        "run": {name: run[name] for name in figures},
        "peak": fetch(db.execute("from peak"))[0],
        "types": [{"id": row["unit_type"], "cars": row["cars"]} for row in run["fleet"] if row["units"]],
        "places": [{**place, "code": codes[place["location"]]} for place in places],
        "units": rows(db, "report/units"),
        "movements": rows(db, "report/movements"),
        "inService": rows(db, "report/in_service"),
        "convergence": rows(db, "report/convergence"),
    }
