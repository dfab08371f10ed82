"""Writes report.html from the files of a run's folder."""

from pathlib import Path

from unitplan.tasks.common.disk import replacing
from unitplan.tasks.publish.report.bookings import booking_list
from unitplan.tasks.publish.report.charts import chart_data
from unitplan.tasks.publish.report.days import day_lists
from unitplan.tasks.publish.report.diagram_list import by_days_words, days_of, diagram_list
from unitplan.tasks.publish.report.period import roster, services
from unitplan.tasks.publish.report.rendering import PACKAGE, render
from unitplan.tasks.publish.report.rows import rows
from unitplan.tasks.publish.report.summary import open_described, summarise
from unitplan.tasks.publish.wording import RETIMED

LIST_LENGTH = 50
MARGINAL_SHARE = 0.2  # of the smaller train's seats: demand that passes them by more does not "only just" do so
NEAR_LIMIT = 0.9  # of a service's limit


def write_report(run_dir: Path) -> Path:
    """Write the report into the run's folder, and return its path."""
    path = run_dir / "report.html"
    with replacing(path) as draft:
        draft.write_text(report_text(run_dir), encoding="utf-8")
    return path


def report_text(run_dir: Path) -> str:
    """The page, from nothing but the run's tables. A part is read only where its rule is in force."""
    with open_described(run_dir) as db:
        run, [parts] = summarise(db), rows(db, "report/parts")
        days = day_lists(db, parts, most=LIST_LENGTH, share=MARGINAL_SHARE)
        data = chart_data(db, run, parts, days)
        diagrams = diagram_list(db) if parts["period"] else []
        groups = roster(db, data["units"], parts["cyclic"]) if parts["period"] else []
        order = [unit["id"] for group in groups for unit in group]
        return render(
            PACKAGE,
            "report.html",
            run=run,
            parts=parts,
            days=days,
            data=data,
            places={place["location"]: place for place in data["places"]},
            numbers={row["trip_id"]: row["train_number"] for row in rows(db, "report/trains")},
            fixed_links=rows(db, "report/fixed_links") if parts["fixed_links"] else [],
            amendments=rows(db, "report/amendments"),
            loads=rows(db, "report/loads"),
            near_limit=NEAR_LIMIT,
            marginal_share=MARGINAL_SHARE,
            short_trips=rows(db, "report/short_trips") if parts["shortage"] else [],
            diagrams=diagrams,
            by_days=by_days_words(diagrams),
            period=days_of(db),
            bookings=booking_list(db),
            retimed=rows(db, "report/retimed_trips"),
            retimed_note=RETIMED,
            roster=groups,
            night_counts=rows(db, "report/night_counts") if parts["period"] else [],
            services=services(db, order) if parts["services"] else [],
            checks=rows(db, "report/checks"),
        )
