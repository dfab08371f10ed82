"""How a run of an earlier format reads as one of today's. Stored files never change, and no other code knows of this.

An input table's further columns take their defaults from sql/staging/schema.sql.
"""

from collections.abc import Callable, Collection

from unitplan.tasks.common.database import sql_text

FORMAT_VERSION = 2

# For each table, the columns that format 1 lacks: their types, and their values there.
FURTHER_COLUMNS = {
    "metrics": {
        "days": ("bigint", "1"),
        "cyclic": ("boolean", "false"),
        "when_short": ("varchar", "'stop'"),
        **dict.fromkeys(("cancelled", "cancelled_bound", "backlog"), ("bigint", "0")),
        **dict.fromkeys(("crowding", "crowding_bound"), ("double", "0")),
        "knock_on_minutes": ("double", "null"),
        "after_run_id": ("varchar", "null"),
        **{f"{name}_by_day": ("bigint[]", f"[{name}]") for name in ("trips", "units", "empty_runs")},
        "cost_by_day": ("double[]", "[cost]"),
        "cancelled_by_day": ("bigint[]", "[0]"),
        "crowding_by_day": ("double[]", "[0]"),
    },
    "diagrams": {
        "day": ("integer", "1"),
        "position": ("integer", "null"),
        "train_number": ("varchar", "trip_id"),
        "diagram_id": ("varchar", "unit_id"),
        **dict.fromkeys(("next_unit_id", "service"), ("varchar", "null")),
        "shunt_s": ("integer", "0"),
    },
    "formations": {
        "day": ("integer", "1"),
        "train_number": ("varchar", "trip_id"),
        "units_from_front": ("varchar", "case when units = 1 then unit_ids end"),
        "types_from_front": ("varchar", "case when units = 1 then formation end"),
        **dict.fromkeys(("seats_short", "first_class_seats_short", "crowding"), ("double", "0")),
        "cancelled": ("boolean", "false"),
    },
    "connections": {
        "day": ("integer", "1"),
        "yard": ("varchar", "null"),
        "empty_runs": ("integer", "empty_run"),
        "tight_cost": ("double", "0"),
        "knock_on_minutes": ("double", "null"),
    },
    "iterations": {"best_cancelled": ("bigint", "null"), "best_crowding": ("double", "null")},
    "inputs/locations": {"day_stabling": ("boolean", "false"), "capacity_cars": ("integer", "null")},
}

# The figures that only some plans have: of moved trips, and of a re-plan. They are null in any other run's metrics.
OPTIONAL_FIGURES = {
    **dict.fromkeys(("moved_trips", "moved_minutes", "moved_minutes_bound"), "bigint"),
    **dict.fromkeys(("price", "price_bound"), "double"),
    **dict.fromkeys(("late_minutes", "changes", "new_empty_runs", "out_of_place", "reassigned"), "bigint"),
}

# As FURTHER_COLUMNS, for those that some runs of format 2 lack too. A run has those that it has, whatever its format.
_RUNNING = dict.fromkeys(("shift_minutes", "late_minutes"), ("integer", "0"))
LATER_COLUMNS = {
    "iterations": {"best_price": ("double", "null"), "best_moved_minutes": ("bigint", "null")},
    "metrics": {name: (type_, "null") for name, type_ in OPTIONAL_FIGURES.items()},
    "diagrams": {"booking_id": ("varchar", "null"), **_RUNNING},
    "formations": _RUNNING,
    "stands": dict.fromkeys(("after_booking", "before_booking"), ("varchar", "null")),
    "services_done": {"booking_id": ("varchar", "null")},
    "service_clocks": {
        "km_before": ("double", "km_since - distance_km"),
        "days_before": ("integer", "days_since - 1"),
    },
}

# The tables that format 1 lacks. Each is a file of sql/formats, which derives it from the others or gives it no rows.
FURTHER_TABLES = ("stands", "nights", "shunts", "services_done", "service_clocks", "withdrawn")
FURTHER_INPUTS = tuple(
    f"inputs/{name}"
    for name in (
        *("legal_formations", "days", "fleet", "services", "last_services", "fixed_links"),
        *("bookings", "closed_runs", "calls", "amendments", "loads"),  # which early runs of format 2 lack too
    )
)
_DERIVED_FROM = ("metrics", "diagrams", "connections", "inputs/unit_types", "inputs/locations")


def lacking(table: str, columns: Collection[str]) -> tuple[str, ...]:
    """Today's columns that a run's table, with these, has not."""
    return tuple(name for name in _added(table) if name not in columns)


def _added(table: str) -> dict[str, tuple[str, str]]:
    return FURTHER_COLUMNS.get(table, {}) | LATER_COLUMNS.get(table, {})


def with_further_columns(table: str, source: str, stored: Collection[str], lacks: Collection[str] | None = None) -> str:
    """A query for a table as it is today. What it `lacks`, by default as format 1, is not read even if `stored`."""
    further = {name: column for name, column in _added(table).items() if lacks is None or name in lacks}
    unread = ", ".join(f'"{name}"' for name in further if name in stored)
    added = (f'({value})::{type_} as "{name}"' for name, (type_, value) in further.items())
    return f"select {', '.join([f'* exclude ({unread})' if unread else '*', *added])} from {source}"


def derived(table: str, format_1_rows: Callable[[str], str]) -> str:
    """A query for one of the further tables, given the SQL for each table's rows of format 1."""
    sources = {name.removeprefix("inputs/"): format_1_rows(name) for name in _DERIVED_FROM}
    rows = sql_text(f"formats/{table.removeprefix('inputs/')}").rstrip().removesuffix(";").format(**sources)
    return with_further_columns(table, f"({rows}\n)", ())
