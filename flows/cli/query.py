"""`unitplan query`: SQL on the analysts' views."""

import argparse
import csv
import json
import math
import os
import sys
from decimal import Decimal
from pathlib import Path
from typing import Any

import duckdb

from unitplan.tasks.common.database import Database
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.publish.database import refresh_database
from unitplan.tasks.publish.marts import VIEWS, open_results

MOST_TABLE_ROWS = 1000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The query, where the results are, and the form of the answer."""
    parser.add_argument("sql", metavar="SQL", help=f"a query, or - to read standard input. Views: {', '.join(VIEWS)}")
    parser.add_argument("--out", metavar="DIR", type=Path, default=Path("results"), help="default: results")
    parser.add_argument("--format", choices=("table", "csv", "json"), default="table", help="default: table")
    parser.add_argument("--csv", dest="format", action="store_const", const="csv", help="the same as --format csv")


def execute(args: argparse.Namespace) -> int:
    """Answer from the Parquet files, so that the database's state and place do not matter."""
    sql = sys.stdin.read() if args.sql == "-" else args.sql
    with open_results(args.out, sql) as db:
        try:
            if not db.extract_statements(sql):
                raise InputError('The query is empty. Try: unitplan query "select * from latest_runs"')
            PRINTERS["json" if args.json else args.format](db, sql)
        except duckdb.Error as error:
            views = f"\nThe views are {', '.join(VIEWS)}." if isinstance(error, duckdb.CatalogException) else ""
            raise InputError(f"{error}{views}") from None
    sys.stdout.flush()
    if os.access(args.out, os.W_OK):
        refresh_database(args.out)
    return 0


def _print_table(db: Database, sql: str) -> None:
    if (answer := db.sql(sql)) is not None:
        width = None if sys.stdout.isatty() else 10_000
        answer.show(max_rows=MOST_TABLE_ROWS, max_width=width, max_col_width=10_000 if width else None, null_value="")


def _print_csv(db: Database, sql: str) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(_columns(db.execute(sql)))
    while rows := db.fetchmany(10_000):
        writer.writerows(rows)


def _print_json(db: Database, sql: str) -> None:
    columns = _columns(db.execute(sql))
    rows = [dict(zip(columns, map(_json_value, row), strict=True)) for row in db.fetchall()]
    print(json.dumps({"columns": columns, "rows": rows}, default=str))


def _columns(db: Database) -> list[str]:
    """A join may give two columns one name, and a JSON object would keep only the second."""
    names: list[str] = []
    for name, *_ in db.description:
        while name in names:
            name += "_1"
        names.append(name)
    return names


def _json_value(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_json_value(item) for item in value]
    if isinstance(value, dict):
        return {str(key): _json_value(item) for key, item in value.items()}
    if isinstance(value, Decimal | float):
        return float(value) if math.isfinite(value) else None
    return value.isoformat() if hasattr(value, "isoformat") else value


PRINTERS = {"table": _print_table, "csv": _print_csv, "json": _print_json}
