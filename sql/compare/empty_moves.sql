-- One row is a block's empty run in the plan that is laid out.
with steps as (
    select
        *,
        lag(trip_id ignore nulls) over diagram as after_trip,
        lead(trip_id ignore nulls) over diagram as before_trip
    from plan_diagrams
    window diagram as (partition by unit_id, day order by step)
)

select
    day, origin, destination, departure_s, clock(departure_s::bigint) as departs,
    coalesce(here.name, origin) as origin_name, coalesce(there.name, destination) as destination_name,
    string_agg(unit_type, '+' order by unit_type) as formation,
    compared_id(after_trip) as after_trip, compared_id(before_trip) as before_trip
from steps
left join named_locations as here on origin = here.location
left join named_locations as there on destination = there.location
where activity = 'empty'
group by day, origin, destination, departure_s, here.name, there.name, steps.after_trip, steps.before_trip, block
order by day, departure_s, origin, destination, after_trip, before_trip;
