-- One row is a row of the services table, with what its suite needs to know from other tables.
create or replace table checked_services as
select
    * replace (array_to_string(locations, '|') as locations, array_to_string(unit_types, '|') as unit_types),
    unknown_types(unit_types) as unknown_types,
    array_to_string(getvariable('unit_types'), ', ') as known_types,
    nullif(array_to_string(strangers, ', '), '') as unknown_locations,
    if(strangers = locations, unknown_locations, null) as unknown_everywhere,
    (select min(format('{}, which looks like {}', place, meant)) from misspelt_places
        where list_contains(strangers, place) and is_slip) as misspelt_location,
    if(coalesce(every_km, every_days) is null and coalesce(every_km_unreadable, every_days_unreadable) is null,
        "row", null) as never_due,
    if(every_km <= 0, every_km, null) as no_distance
from (
    select *, [place for place in locations if not list_contains(getvariable('locations'), place)] as strangers
    from given_services
)
order by "row";
