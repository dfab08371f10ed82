"""GTFS's foreign ids, and taking out of an exported feed each that has no row to refer to."""

from unitplan.tasks.common.database import Database

# For each kind of id, the files that define it.
DEFINED_IN = {
    "agency_id": "agency",
    "area_id": "areas",
    "booking_rule_id": "booking_rules",
    "fare_id": "fare_attributes",
    "fare_media_id": "fare_media",
    "fare_product_id": "fare_products",
    "leg_group_id": "fare_leg_rules",
    "level_id": "levels",
    "location_group_id": "location_groups",
    "location_id": "",  # locations.geojson, which is for zones that no train serves, and is not exported
    "network_id": "routes networks",
    "rider_category_id": "rider_categories",
    "route_id": "routes",
    "service_id": "calendar calendar_dates",
    "shape_id": "shapes",
    "stop_id": "stops",
    "timeframe_group_id": "timeframes",
    "trip_id": "trips",
    "zone_id": "stops",
}
# For each file, the columns that refer to an id: by its name, with from_ or to_ before it, or as COLUMN=ID.
REFERENCES = {
    "stops": "parent_station=stop_id level_id",
    "routes": "agency_id",
    "trips": "shape_id",
    "stop_times": "location_group_id location_id pickup_booking_rule_id=booking_rule_id "
    "drop_off_booking_rule_id=booking_rule_id",
    "fare_attributes": "agency_id",
    "fare_rules": "fare_id route_id origin_id=zone_id destination_id=zone_id contains_id=zone_id",
    "timeframes": "service_id",
    "fare_products": "fare_media_id rider_category_id",
    "fare_leg_rules": "network_id from_area_id to_area_id fare_product_id "
    "from_timeframe_group_id to_timeframe_group_id",
    "fare_leg_join_rules": "from_network_id to_network_id from_stop_id to_stop_id",
    "fare_transfer_rules": "from_leg_group_id to_leg_group_id fare_product_id",
    "stop_areas": "area_id stop_id",
    "route_networks": "network_id route_id",
    "transfers": "from_stop_id to_stop_id from_route_id to_route_id from_trip_id to_trip_id",
    "pathways": "from_stop_id to_stop_id",
    "location_group_stops": "location_group_id stop_id",
    "booking_rules": "prior_notice_service_id=service_id",
    "attributions": "agency_id route_id trip_id",
}
# These keep their rows, and lose only the value. Elsewhere a blank would widen a rule, so the row goes.
BLANKED = ("stops", "routes", "trips", "stop_times")
# The column that record_id in translations.txt means, by table_name.
RECORD_IDS = {
    **{file: name for name, files in DEFINED_IN.items() for file in files.split()},
    "stops": "stop_id",
    "stop_times": "trip_id",
    "frequencies": "trip_id",
    "pathways": "pathway_id",
    "attributions": "attribution_id",
    "fare_rules": "fare_id",
    "transfers": "from_stop_id",
}


def drop_dangling(db: Database, tables: dict[str, str]) -> list[str]:
    """Mend the tables, which are given by file, until each reference has its row. Name the columns that had none."""
    columns = {file: db.table(table).columns for file, table in tables.items()}

    def defined(name: str, files: str) -> str:
        having = [tables[file] for file in files.split() if name in columns.get(file, ())]
        return " union ".join(f"select {name} from {table} where {name} is not null" for table in having) or "select ''"

    mends = []
    for file, references in REFERENCES.items():
        for column, _, name in (reference.partition("=") for reference in references.split()):
            if column in columns.get(file, ()):
                name = name or column.removeprefix("from_").removeprefix("to_")
                mend = (
                    f"update {tables[file]} set {column} = null" if file in BLANKED else f"delete from {tables[file]}"
                )
                lacking = f"{column} is not null and {column} not in ({defined(name, DEFINED_IN[name])})"
                mends.append((f"{column} in {file}.txt", f"{mend} where {lacking}"))
    if {"table_name", "record_id"} <= set(columns.get("translations", ())):
        where = f"delete from {tables['translations']} where record_id is not null and table_name ="
        label = "record_id in translations.txt"
        mends += [
            (label, f"{where} '{file}' and record_id not in ({defined(name, file)})")
            for file, name in RECORD_IDS.items()
        ]
        if "record_sub_id" in columns["translations"]:
            calls = f"select trip_id, stop_sequence from {tables['stop_times']}"
            lacking = f"not exists ({calls} where trip_id = record_id and stop_sequence = record_sub_id)"
            mends.append((label, f"{where} 'stop_times' and {lacking}"))

    dangling: set[str] = set()
    while mended := {label for label, statement in mends if db.execute(statement).fetchall()[0][0]}:
        dangling |= mended
    return sorted(dangling)
