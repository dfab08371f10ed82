"""Which rows of a feed's other files belong to the day, and under which trips."""

from unitplan.tasks.common.database import Database

TRIP_COLUMNS = ("trip_id", "from_trip_id", "to_trip_id")


def of_the_day(db: Database, name: str, columns: list[str]) -> str:
    """A query for the file's rows, from the view file_rows, less those of trips and shapes which are not in the day.

    What is said of a trip is said of each departure or leg that stands for it. Transfers are left to their own SQL.
    """
    if name == "transfers":
        return "from file_rows"
    if name == "translations" and {"table_name", "record_id"} <= set(columns):
        call = "whole(record_sub_id)" if "record_sub_id" in columns else "null"
        in_leg = f"(table_name = 'trips' or coalesce({call} between first_sequence and last_sequence, true))"
        return _for_each_stand_in("record_id", "table_name in ('trips', 'stop_times')", in_leg)
    if name == "attributions" and "trip_id" in columns:
        rows = _for_each_stand_in("trip_id", "true", "true")
        is_first = "row_number() over (partition by attribution_id order by trip_id) = 1"  # the id must stay unique
        with_id = f"select * replace (if({is_first}, attribution_id, null) as attribution_id) from ({rows})"
        return with_id if "attribution_id" in columns else rows
    day = "(select trip_id from out_trips)"
    tests = [f"({column} is null or {column} in {day})" for column in TRIP_COLUMNS if column in columns]
    if name == "shapes":
        has_shapes = "shape_id" in db.table("out_trips").columns
        tests.append("shape_id in (select shape_id from out_trips)" if has_shapes else "false")
    return f"from file_rows where {' and '.join(tests) or 'true'}"


def _for_each_stand_in(column: str, is_of_a_trip: str, applies: str) -> str:
    return f"""
        select numbered.* exclude (file_row) replace (coalesce(planned_id, {column}) as {column})
        from (select *, row_number() over () as file_row from file_rows) as numbered
        left join planned on {column} = source_trip_id and {is_of_a_trip}
        where if({column} is not null and {is_of_a_trip}, planned_id is not null and {applies}, true)
        order by file_row, planned_id
    """
