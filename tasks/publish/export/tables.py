"""The tables that the workbook and the CSV files share."""

from dataclasses import dataclass
from typing import Any

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.publish.report.summary import summarise

EDITING = "You can edit the diagrams and give {} to `unitplan check` or `unitplan run --from`."


@dataclass(frozen=True)
class Table:
    """Rows under a header. The columns in `times` hold seconds from the operating day's midnight."""

    name: str
    header: list[str]
    rows: list[tuple[Any, ...]]
    times: frozenset[int] = frozenset()


def export_tables(db: Database) -> list[Table]:
    """Summary, diagrams, formations and station workings."""
    names = ("diagrams", "formations", "station_workings")
    return [_summary(db), *(table_from(db, f"export/{name}") for name in names)]


def clock(seconds: int) -> str:
    """HH:MM, with seconds where there are any. It may pass 24:00."""
    minutes, rest = divmod(seconds % 86400 if seconds < 0 else seconds, 60)
    time = f"{minutes // 60:02d}:{minutes % 60:02d}" + (f":{rest:02d}" if rest else "")
    return f"{time} the day before" if seconds < 0 else time


def table_from(db: Database, query: str) -> Table:
    """The result of a file in sql/, under that file's name."""
    result, name = run_sql(db, query), query.rpartition("/")[2]
    columns = [column[0] for column in result.description]
    times = frozenset(index for index, column in enumerate(columns) if column.endswith("_s"))
    return Table(name, [column.removesuffix("_s") for column in columns], result.fetchall(), times)


def _summary(db: Database) -> Table:
    run = summarise(db)
    fleet = [
        (f"Units of type {row['unit_type']}", row["units"], _of_available(row["available"])) for row in run["fleet"]
    ]
    rows = [
        ("Scenario", run["scenario"], run["what_if_words"]),
        ("Date", run["date"] and run["date"].isoformat(), None),
        ("Trips", run["trips"], None),
        ("Units", run["units"], run["proof"]),
        *fleet,
        ("Lower bound on units", run["units_bound"], None),
        ("Empty runs", run["empty_runs"], None),
        ("Empty km", round(run["empty_km"], 1), None),
        ("Couplings", run["couplings"], None),
        ("Decouplings", run["decouplings"], None),
        ("Cost", run["cost"], None),
        ("Method", run["method"], f"The search stopped because {run['stopped_because']}."),
        ("Run", run["run_id"], None),
        *(("Warning", warning["source"], warning["message"]) for warning in run["warnings"]),
    ]
    return Table("summary", ["item", "value", "note"], rows)


def _of_available(available: int | None) -> str | None:
    return None if available is None else f"of {available:,} available"
