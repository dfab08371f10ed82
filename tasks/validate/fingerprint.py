"""The hash of a checked scenario: the same whatever format it came in, and whatever rules it leaves unused."""

import hashlib

from unitplan.tasks.common.database import Database

# Hashed in every scenario.
_BASE = {
    "trips": "trip_id, train_id, route, origin, destination, departure_s, arrival_s, distance_km, demand, "
    "first_class_demand, allowed_types, max_cars, max_units, next_trips",
    "unit_types": "*",
    "locations": "location, name, min_turnaround_s, coupling_time_s, decoupling_time_s, max_wait_s, coupling_allowed, "
    "decoupling_allowed, stabling_allowed, stabling_cars",
    "empty_runs": "origin, destination, duration_s, distance_km",
    "rules": "coupling_cost, overnight_balance",
    "operator_plan": "unit_id, unit_type, sequence, activity, trip_id, origin, destination",
}
# Hashed only if they have rows.
_OPTIONAL = ("legal_formations", "fleet", "services", "last_services", "fixed_links", "bookings", "closed_runs")
# These change no plan.
_LABELS = ("train_number", "diagram_id", "date", "lat", "lon", "headway_s")


def input_hash(db: Database) -> str:
    """Every other column of the schema counts too, in the tables where some value is not its default."""
    digest = hashlib.sha256()
    for table, columns in _BASE.items():
        digest.update(repr(db.execute(f"select {columns} from {table} order by all").fetchall()).encode())
    for table in _OPTIONAL:
        if rows := db.execute(f"from {table} order by all").fetchall():
            digest.update(repr((table, rows)).encode())
    for table, columns in _BASE.items():
        if columns != "*" and (further := _further_in_use(db, table, columns.split(", "))):
            rows = db.execute(f"select {columns}, {', '.join(further)} from {table} order by all").fetchall()
            digest.update(repr((table, further, rows)).encode())
    return digest.hexdigest()


def _further_in_use(db: Database, table: str, base: list[str]) -> list[str]:
    described = db.execute(f"select name, dflt_value from pragma_table_info('{table}')").fetchall()
    defaults = {name: default or "null" for name, default in described if name not in (*base, *_LABELS)}
    tests = ", ".join(f'bool_or("{name}" is distinct from {default})' for name, default in defaults.items())
    (used,) = db.execute(f"select {tests} from {table}").fetchall()
    return [f'"{name}"' for name, is_used in zip(defaults, used, strict=True) if is_used]
