-- One row is a step of a unit: a trip, an empty run, a service or a booking. Its times count from its own day's midnight,
-- and are as it runs: moved or held by shift_minutes, and late by late_minutes.
-- shunt_s is the time for a shunt in the stand before it.
with steps as (
    select unit_id, step, departure_s, arrival_s, late_minutes from plan_diagrams
    union all by name
    select unit_id, step, start_s - midnight(day) as departure_s, start_s + duration_s - midnight(day) as arrival_s
    from plan_services
),

shunted as (
    select distinct unnest(from_front) as unit_id, day, location as origin, until_s as departure_s, shunt_time_s
    from plan_shunts
    inner join locations using (location)
)

select
    given.unit_id, given.unit_type, (row_number() over (diagram order by step))::integer as sequence, activity,
    given.trip_id, given.origin, given.destination, steps.departure_s::integer as departure_s,
    steps.arrival_s::integer as arrival_s, if(is_move, given.distance_km, 0) as distance_km,
    given.day, position, coalesce(train_number, given.trip_id) as train_number,
    coalesce(
        arg_min(diagram_id, step) over diagram,
        case
            when not bool_or(is_move) over diagram then null
            when getvariable('period_days') = 1 then given.unit_id
            else given.unit_id || '/' || given.day
        end
    ) as diagram_id,
    plan_units.next_unit_id, coalesce(given.service, booked_service) as service, coalesce(shunt_time_s, 0) as shunt_s,
    booking_id, shift_minutes::integer as shift_minutes, coalesce(late_minutes, 0) as late_minutes
from plan_steps as given
left join steps using (unit_id, step)
left join plan_units using (unit_id)
left join (select booking_id, service as booked_service from bookings) using (booking_id)
left join trips on given.trip_id = trips.trip_id
left join shunted
    on is_move and given.unit_id = shunted.unit_id and given.day = shunted.day and given.origin = shunted.origin
    and steps.departure_s = shunted.departure_s
window diagram as (partition by given.unit_id, given.day)
order by given.unit_rank, step;
