"""`unitplan query`: SQL on the analysts' views."""

import argparse
import csv
import io
import json
import math
import os
import sys
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Any

from unitplan.tasks.common.database import Database
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.publish.database import refresh_database
from unitplan.tasks.publish.marts import ALL_VIEWS
from unitplan.tasks.publish.questions import ask

MOST_TABLE_ROWS = 1000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The query, where the results are, and the form of the answer."""
    parser.add_argument(
        "sql", metavar="SQL", help=f"a query, or - to read standard input. Views: {', '.join(ALL_VIEWS)}"
    )
    parser.add_argument("--out", metavar="DIR", type=Path, default=Path("results"), help="default: results")
    parser.add_argument("--run", metavar="RUN", help="read only this run: its folder, its id, or latest")
    parser.add_argument("--format", choices=("table", "csv", "json"), default="table", help="default: table")
    parser.add_argument("--csv", dest="format", action="store_const", const="csv", help="the same as --format csv")


def execute(args: argparse.Namespace) -> int:
    """Answer from the Parquet files, so that the database's state and place do not matter."""
    sql = _standard_input() if args.sql == "-" else args.sql
    printer = PRINTERS["json" if args.json else args.format]

    def print_answer(db: Database) -> None:
        if not db.extract_statements(sql):
            raise InputError('The query is empty. Try: unitplan query "select * from latest_runs"')
        printer(db, sql)

    _, catalogue = ask(args.out, sql, print_answer, run=args.run)
    sys.stdout.flush()
    if os.access(args.out, os.W_OK):
        refresh_database(args.out, catalogue)
    return 0


def _standard_input() -> str:
    """As UTF-8 if it is that, or else in the system's own encoding."""
    if not isinstance(sys.stdin, io.TextIOWrapper):
        return sys.stdin.read()
    data: bytes = sys.stdin.buffer.read()
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8-sig")
    try:
        return data.decode(sys.stdin.encoding)
    except UnicodeDecodeError:
        raise InputError("The query on standard input is not UTF-8 text. Save it as UTF-8.") from None


def _print_table(db: Database, sql: str) -> None:
    if (answer := db.sql(sql)) is not None:
        width = None if sys.stdout.isatty() else 10_000
        answer.show(max_rows=MOST_TABLE_ROWS, max_width=width, max_col_width=10_000 if width else None, null_value="")


def _print_csv(db: Database, sql: str) -> None:
    """Nothing is printed until the last row has been read, since a damaged run may yet come to light."""
    answer = db.execute(sql)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_columns(answer))
    while rows := answer.fetchmany(10_000):
        writer.writerows(rows)
    sys.stdout.write(text.getvalue())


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
