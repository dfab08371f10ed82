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

# The tables that format 1 lacks. Each is a file of sql/formats, which derives it from the others or gives it no rows.
FURTHER_TABLES = ("stands", "nights", "shunts", "services_done", "service_clocks", "withdrawn")
FURTHER_INPUTS = tuple(
    f"inputs/{name}"
    for name in (
        *("legal_formations", "days", "fleet", "services", "last_services", "fixed_links"),
        *("bookings", "closed_runs"),  # which early runs of format 2 lack too
    )
)
_DERIVED_FROM = ("metrics", "diagrams", "connections", "inputs/unit_types", "inputs/locations")


def with_further_columns(table: str, source: str, stored: Collection[str]) -> str:
    """A query for a table of format 1 as it is today. None of the further columns is read, even if it is `stored`."""
    further = FURTHER_COLUMNS.get(table, {})
    unread = ", ".join(f'"{name}"' for name in further if name in stored)
    added = (f'({value})::{type_} as "{name}"' for name, (type_, value) in further.items())
    return f"select {', '.join([f'* exclude ({unread})' if unread else '*', *added])} from {source}"


def derived(table: str, format_1_rows: Callable[[str], str]) -> str:
    """A query for one of the further tables, given the SQL for each table's rows of format 1."""
    sources = {name.removeprefix("inputs/"): format_1_rows(name) for name in _DERIVED_FROM}
    return sql_text(f"formats/{table.removeprefix('inputs/')}").rstrip().removesuffix(";").format(**sources)
