-- One row is an actual unit. What is said of a location is said at its first unit.
create or replace table checked_fleet as
with standing as (
    select min(unit."row") as "row", location, sum(cars)::bigint as standing_cars
    from draft_fleet as unit
    inner join (select unit_type, min(cars) as cars from draft_unit_types group by all) using (unit_type)
    group by location
),

overfilled as (
    select
        standing."row",
        any_value(standing_cars) as standing_cars,
        min(capacity_cars) filter (capacity_cars < standing_cars) as too_little_room,
        min(night_room) filter (night_room < standing_cars) as too_little_stabling
    from standing
    inner join (select *, if(stabling_allowed, stabling_cars, 0) as night_room from draft_locations) using (location)
    group by all
)

select
    unit.*,
    overfilled.* exclude ("row"),
    array_to_string(getvariable('unit_types'), ', ') as known_types,
    if(in_service and ready_s >= ($days + 1) * 86400, ready_s, null) as never_ready
from draft_fleet as unit
left join overfilled using ("row")
order by "row";
