-- One row is a row of the trip_rules table, with the number of trips that it matches.
create or replace table checked_trip_rules as
select
    * exclude (allowed_types),
    unknown_types(allowed_types) as unknown_types,
    array_to_string(getvariable('unit_types'), ', ') as known_types,
    (select count(*) from rule_matches where rule_row = "row") as trips_matched,
    coalesce(demand, first_class_demand, len(allowed_types), max_cars, max_units) as first_value_set
from draft_trip_rules
order by "row";
