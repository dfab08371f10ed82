-- One row is a row of the bookings table. What a row names is not looked up once it is over: the table outlives a run.
create or replace table checked_bookings as
with looked_up as (
    select
        booking."row",
        any_value(booking.location) filter (not list_contains(getvariable('locations'), booking.location)) as stranger,
        any_value(booking.unit_id) as live_unit,
        any_value(booking.unit_type) as live_type,
        any_value(booking.service) as live_service,
        min(unit.unit_type) filter (unit.unit_type != booking.unit_type) as other_type,
        min(coalesce(booking.unit_type, unit.unit_type))
            filter (not list_contains(unit_types, coalesce(booking.unit_type, unit.unit_type))) as exempt_type
    from given_bookings as booking
    left join draft_fleet as unit using (unit_id)
    left join given_services using (service)
    where ends_s > 0 or ends_s is null
    group by all
)

select
    * exclude (stranger, has_feed),
    -- A feed's places change from day to day, so one that is unknown today may be known by then.
    if(starts_s >= ($days + 1) * 86400 and has_feed, stranger, null) as later_place,
    if(later_place is null, stranger, null) as place,
    if(ends_s <= starts_s, "row", null) as backwards,
    array_to_string(getvariable('unit_types'), ', ') as known_types
from given_bookings
cross join (select exists (from given_names) as has_feed)
left join looked_up using ("row")
order by "row";
