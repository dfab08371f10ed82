"""The runs' tables as the views read them: every format as today's, and no day twice where periods overlap.

Each table is a macro, such as `unitplan_diagrams()`, and `unitplan_days()` gives the days to show with their dates.
What views are made of must suit DuckDB 1.0, which cannot read back `if(...)`: write `case`.
"""

from collections.abc import Collection

from unitplan.tasks.common.catalogue import Catalogue
from unitplan.tasks.common.current import current_plans, dates_of
from unitplan.tasks.common.database import sql_text
from unitplan.tasks.common.formats import FURTHER_COLUMNS, FURTHER_TABLES, derived, with_further_columns
from unitplan.tasks.common.sql_paths import literal

TABLES = (*FURTHER_COLUMNS, *FURTHER_TABLES, "inputs/fleet")
NO_LINKS = "select '' as run_id, '' as from_trip, '' as to_trip, '' as link, [1] as days where false"


def table_macros(catalogue: Catalogue, only: str | None = None, named: Collection[str] = ()) -> str:
    """The SQL that makes them, for all runs or `only` one. That one and the `named` ones keep all their days."""
    runs = [only] if only else catalogue.whole
    old = [name for name in runs if _is_format_1(catalogue, name)]
    mixed = 0 < len(old) < len(runs)

    def rows(table: str, of_format_1: bool = True) -> str:
        which = f" where {'' if of_format_1 else 'not '}unitplan_is_format_1(run_id)" if mixed else ""
        return f"(from unitplan_rows('{table}'){which})"

    def brought_up(table: str) -> str:
        if table not in FURTHER_COLUMNS:
            return derived(table, rows)
        stored = {name for layout in catalogue.layouts.values() for name in layout[table]}
        return with_further_columns(table, rows(table), stored)

    def macro(table: str) -> str:
        # A pattern that matches no file is an error, so a format that no run has is not read.
        parts = [f"from {rows(table, of_format_1=False)}"] if mixed or not old else []
        parts += [f"from ({brought_up(table)})"] if old else []
        name = table.removeprefix("inputs/")
        return f"create or replace macro unitplan_{name}() as table {' union all by name '.join(parts)};"

    # No more such runs are written, so this text settles. DuckDB applies it to a file's path, as it would not `in`.
    ids = literal(f"/{'/'.join(old if mixed else [])}/")
    is_format_1 = f"create or replace macro unitplan_is_format_1(id) as contains({ids}, '/' || id || '/');"
    further = [_links_macro(catalogue, runs), _days_macro([only] if only else named), sql_text("marts/names")]
    return "\n".join([is_format_1, *map(macro, TABLES), *further])


def _links_macro(catalogue: Catalogue, runs: Collection[str]) -> str:
    """A run without the file has no links, whatever its format."""
    layouts = {catalogue.runs[name].layout for name in runs}
    stored = any("inputs/fixed_links" in catalogue.layouts.get(layout, ()) for layout in layouts)
    rows = "from unitplan_rows('inputs/fixed_links')" if stored else NO_LINKS
    return f"create or replace macro unitplan_fixed_links() as table {rows};"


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
