"""A case as the product's checked tables, or as a scenario's folder."""

import csv
import datetime
import json

from unitplan.tasks.common.database import connect, run_sql

MONDAY, WEEK = datetime.date(2026, 3, 2), ("Mon", "Tue", "Wed")


def _tables(case):
    tables = {"trips": case.trips, "unit_types": case.types.values(), "locations": case.places.values()}
    tables |= {"empty_runs": case.empty.values(), "legal_formations": case.legal, "fleet": case.fleet.values()}
    tables |= {"services": case.services.values(), "last_services": case.last_services.values()}
    tables |= {"fixed_links": case.links, "closed_runs": case.closed}
    return {name: [vars(row) for row in rows] for name, rows in tables.items() if rows}


def is_one_day(case):
    """Whether nothing ties the case to a night before or after."""
    return case.rules.days == 1 and not (case.rules.cyclic or case.fleet or case.services)


def staged(case):
    has_room = any(place.capacity_cars is not None or place.day_stabling for place in case.places.values())
    rules = vars(case.rules) | {
        "date": MONDAY,
        "is_timed": has_room or case.rules.unit_order or bool(case.closed) or not is_one_day(case),
    }
    db = run_sql(connect(), "staging/schema")
    for table, rows in (_tables(case) | {"rules": [rules]}).items():
        marks = ", ".join([f"({', '.join('?' * len(rows[0]))})"] * len(rows))
        values = [row[name] for row in rows for name in rows[0]]
        db.execute(f"insert into {table} ({', '.join(rows[0])}) values {marks}", values)
    return db


def write_case(case, folder):
    """All but the cap on the whole fleet, which only a what-if sets."""
    folder.mkdir(parents=True, exist_ok=True)
    for table, rows in _tables(case).items():
        write_rows(folder / f"{table}.csv", [_as_written(table, row) for row in rows])
    rules = {name: value for name, value in _as_written("rules", vars(case.rules)).items() if name != "most_units"}
    rules |= {name: getattr(case.rules, name) for name in ("overnight_balance", "unit_order", "cyclic")}
    period = {name: rules.pop(name) for name in ("days", "cyclic")}
    lines = [f"date = {MONDAY}"]
    for title, keys in (("rules", rules), ("period", period)):
        lines += [f"[{title}]", *(f"{name} = {json.dumps(value)}" for name, value in keys.items())]
    (folder / "scenario.toml").write_text("\n".join(lines) + "\n")
    return folder


def write_rows(path, rows):
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0] if rows else ["unit_id"])
        writer.writeheader()
        writer.writerows(rows)
    return path


def _as_written(table, row):
    if table == "legal_formations":
        return {"formation": "|".join(row["unit_types"])}
    written = {}
    for name, value in row.items():
        if name in ("departure_s", "arrival_s", "ready_s"):
            value = None if value is None else f"{value // 3600:02}:{value // 60 % 60:02}"
        elif name.endswith("_s") and value is not None:
            value //= 60
        elif isinstance(value, list):
            value = "|".join(WEEK[each - 1] if name == "days" else each for each in value)
        elif isinstance(value, bool):
            value = "yes" if value else "no"
        if name != "train_id":
            written["minutes" if name == "duration_s" else name.removesuffix("_s")] = value
    return written
