"""Writes as GTFS asks the values that the reader also takes in other forms."""

from unitplan.tasks.common.database import Database
from unitplan.tasks.ingest.gtfs.tables import OWN_MODE, WEEKDAYS

# SQL for a value in its proper form, or null if it cannot be read, and the columns of any file that it is for.
FORMS = {
    "gtfs_time(seconds({}))": "start_time end_time",
    "strftime(gtfs_date({}), '%Y%m%d')": "date start_date end_date",
    "if(number({0}) is null, null, replace({0}, ',', '.'))": "stop_lat stop_lon shape_pt_lat shape_pt_lon "
    "shape_dist_traveled",
    r"regexp_replace({}, '^(\d+)\.0+$', '\1')": f"{OWN_MODE} {WEEKDAYS} location_type transfer_type exception_type "
    "stop_sequence shape_pt_sequence record_sub_id min_transfer_time direction_id pickup_type drop_off_type timepoint",
}


def tidy_values(db: Database, tables: dict[str, str]) -> None:
    """Mend the tables, which are given by file. A value that cannot be read stays as it came."""
    forms = {column: form for form, columns in FORMS.items() for column in columns.split()}
    for table in tables.values():
        if columns := [column for column in db.table(table).columns if column in forms]:
            changes = (f'"{name}" = coalesce({forms[name].format(name)}, "{name}")' for name in columns)
            db.execute(f"update {table} set {', '.join(changes)}")
