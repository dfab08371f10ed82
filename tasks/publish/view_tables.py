"""The runs' tables as the views read them: every format as today's, and no day twice where periods overlap.

Each table is a macro, such as `unitplan_diagrams()`, and `unitplan_days()` gives the days to show with their dates.
What views are made of must suit DuckDB 1.0, which cannot read back `if(...)`: write `case`.
"""

from collections.abc import Collection

from unitplan.tasks.common.catalogue import Catalogue
from unitplan.tasks.common.current import current_plans, dates_of
from unitplan.tasks.common.database import sql_text
from unitplan.tasks.common.formats import FURTHER_COLUMNS, FURTHER_TABLES, derived, lacking, with_further_columns
from unitplan.tasks.common.sql_paths import literal

TABLES = (*FURTHER_COLUMNS, *FURTHER_TABLES, "inputs/fleet")
# The tables that a run of any format may lack, and then has none of.
NO_ROWS = {
    "actions": """0::bigint as turn, 0::bigint as day, 0::bigint as at_s, '' as location, '' as action, '' as trip_id,
        '' as train_number, '' as unit_ids, '' as instead_of, '' as instruction""",
    "inputs/fixed_links": "'' as from_trip, '' as to_trip, '' as link, [1] as days",
    "inputs/bookings": """'' as booking_id, '' as location, 0 as starts_s, 0 as ends_s, '' as unit_id, '' as unit_type,
        '' as service, true as required, 0::double as km_left, 0 as days_left""",
    "inputs/amendments": """0 as day, '' as source, '' as action, '' as train_id, '' as train_number, '' as origin,
        '' as destination, '' as origin_name, '' as destination_name, 0 as departure_s, 0 as arrival_s, '' as effect,
        '' as runs_as, [''] as trip_ids""",
}


def table_macros(catalogue: Catalogue, only: str | None = None, named: Collection[str] = ()) -> str:
    """The SQL that makes them, for all runs or `only` one. That one and the `named` ones keep all their days."""
    runs = [only] if only else catalogue.whole
    old = [name for name in runs if _is_format_1(catalogue, name)]
    layouts = {name: catalogue.layouts.get(catalogue.runs[name].layout, {}) for name in runs}

    def rows(table: str, test: str, names: list[str]) -> str:
        # No more such runs are written, so this text settles. DuckDB applies it to a file's path, as it would not `in`.
        ids = literal(f"/{'/'.join(names)}/")
        which = f" where {test}({ids}, '/' || run_id || '/')" if 0 < len(names) < len(runs) else ""
        return f"(from unitplan_rows('{table}'){which})"

    def macro(table: str) -> str:
        by_lack: dict[tuple[str, ...], list[str]] = {}
        for name, layout in layouts.items():
            if table in layout or name not in old:
                by_lack.setdefault(lacking(table, layout[table]) if table in layout else (), []).append(name)
        stored = {name for layout in catalogue.layouts.values() for name in layout.get(table, ())}
        parts = []
        # A pattern that matches no file is an error, so a layout that no run has is not read.
        if by_lack.pop((), None) or not runs:
            parts.append(rows(table, "not contains", [name for names in by_lack.values() for name in names]))
        for lacks, names in by_lack.items():
            parts.append(f"({with_further_columns(table, rows(table, 'contains', names), stored, lacks)})")
        if old and table not in FURTHER_COLUMNS:
            parts.append(f"({derived(table, lambda source: rows(source, 'contains', old))})")
        union = " union all by name ".join(f"from {part}" for part in parts)
        return f"create or replace macro unitplan_{table.removeprefix('inputs/')}() as table {union};"

    def input_macro(name: str) -> str:
        is_stored = any(name in layout for layout in layouts.values())
        found = f"from unitplan_rows('{name}')" if is_stored else f"select '' as run_id, {NO_ROWS[name]} where false"
        return f"create or replace macro unitplan_{name.removeprefix('inputs/')}() as table {found};"

    further = [_days_macro([only] if only else named), sql_text("marts/names")]
    return "\n".join([*map(macro, TABLES), *map(input_macro, NO_ROWS), *further])


def _is_format_1(catalogue: Catalogue, name: str) -> bool:
    run = catalogue.runs[name]
    return not run.damage and "stands" not in catalogue.layouts[run.layout]


def replaced_days(catalogue: Catalogue) -> list[tuple[str, int]]:
    """Each run that is the current plan of only some of its days, with each of the others.

    The views leave these days out, since a query that picks the current plans by run_id alone would count them twice.
    """
    current = current_plans(catalogue)
    return [
        (name, day)
        for name in sorted(set(current.values()))
        for day, date in enumerate(dates_of(catalogue.runs[name]), 1)
        if current[catalogue.runs[name].scenario, date] != name
    ]


def _days_macro(in_full: Collection[str]) -> str:
    kept = f"where run_id not in ({', '.join(map(literal, in_full))})" if in_full else ""
    return f"""create or replace macro unitplan_days() as table
        select run_id, scenario, day, first_date + day - 1 as date, units_by_day[day] as units_at_work
        from (
            select
                run_id, scenario, coalesce(date, published_at::date) as first_date, units_by_day,
                unnest(generate_series(1, days))::integer as day
            from unitplan_metrics()
        )
        anti join (from (select unnest(replaced, recursive := true) from unitplan_left_out()) {kept})
            using (run_id, day);"""
