"""What the page's scripts draw from."""

from unitplan.tasks.common.database import Database
from unitplan.tasks.publish.report.bookings import booking_list
from unitplan.tasks.publish.report.codes import station_codes
from unitplan.tasks.publish.report.rows import Row, rows
from unitplan.tasks.publish.wording import retimed_words

FIGURES = ("units", "units_bound", "empty_runs", "empty_runs_bound", "search_seconds", "seconds_to_fleet")


def chart_data(db: Database, run: Row, parts: Row, days: list[Row]) -> Row:
    """Units and movements refer to each other by their places in these lists."""
    places, units = rows(db, "report/places"), rows(db, "report/units")
    codes = station_codes({place["location"]: place["name"] for place in places})
    types = {unit["type"] for unit in units}
    moves, worked = _days_worked(db, days, {unit["id"]: index for index, unit in enumerate(units)})
    return {
        "run": {name: run[name] for name in FIGURES} | {"cyclic": parts["cyclic"]},
        "types": [{"id": row["unit_type"], "cars": row["cars"]} for row in run["fleet"] if row["unit_type"] in types],
        "places": [{**place, "code": codes[place["location"]]} for place in places],
        "units": units,
        "moves": moves,
        "days": worked,
        "bookings": [booking for booking in booking_list(db) if booking["unit_id"]],
        "absent": rows(db, "report/absent_trains"),
        "convergence": rows(db, "report/convergence"),
    }


def _days_worked(db: Database, days: list[Row], units: dict[str, int]) -> tuple[list[Row], list[Row]]:
    """Each different move, and the days. A move is written once however many days have it, to keep a month small."""
    moves: dict[tuple[tuple[str, object], ...], int] = {}
    worked: dict[int, Row] = {
        day["day"]: {"label": day["label"], "peak": day["peak"], "movements": [], "diagrams": []} for day in days
    }
    within_day = {}
    for row in rows(db, "report/movements"):
        movements, train = worked[row.pop("day")]["movements"], [units[unit] for unit in row.pop("units")]
        within_day[row.pop("movement")] = len(movements)
        row["retimed"] = retimed_words({name: row.pop(name) for name in ("shift_minutes", "late_minutes")})
        movements.append([moves.setdefault(tuple(row.items()), len(moves)), *train])
    for row in rows(db, "report/diagrams"):
        steps, shunted = ([within_day[number] for number in row[name]] for name in ("steps", "shunted"))
        worked[row["day"]]["diagrams"].append([units[row["unit_id"]], row["id"], steps, shunted])
    for day in days:
        worked[day["day"]]["services"] = day["services"]
    return [dict(move) for move in moves], list(worked.values())
