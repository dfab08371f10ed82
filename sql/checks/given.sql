-- A plan (the table given_plan), typed and filled in.

-- One row is a step. A trip's stations may be left blank, and then come from the timetable. So may a booking's. `leg`
-- is how many trips and bookings the unit has begun that day, work_id names either, and given_s is an empty run's own time.
create or replace temp table plan_steps as
with typed as (
    select
        line,
        unit_id::varchar as unit_id,
        unit_type::varchar as unit_type,
        coalesce(day::integer, 1) as day,
        sequence::integer as sequence,
        activity::varchar as activity,
        if(activity::varchar in ('empty', 'service', 'booking'), null, trip_id::varchar) as trip_id,
        if(activity::varchar = 'booking', booking_id::varchar, null) as booking_id,
        if(activity::varchar = 'trip', coalesce(shift_minutes::bigint, 0), 0) as shift_minutes,
        origin::varchar as origin,
        destination::varchar as destination,
        if(activity::varchar = 'trip', position::integer, null) as position,
        if(activity::varchar = 'empty' and (is_timed or getvariable('is_replan')), departure_s::bigint, null) as given_s,
        if(activity::varchar = 'service', service::varchar, null) as service,
        if(cyclic, nullif(next_unit_id::varchar, ''), null) as next_unit_id,
        nullif(diagram_id::varchar, '') as diagram_id
    from given_plan, rules
)

select
    typed.* replace (
        coalesce(typed.origin, trips.origin, location, if(activity = 'service', typed.destination, null)) as origin,
        coalesce(typed.destination, trips.destination, location, if(activity = 'service', typed.origin, null)) as destination
    ),
    min(line) over (partition by typed.unit_id) as unit_rank,
    row_number() over (partition by typed.unit_id order by day, sequence, line) as step,
    coalesce(trips.trip_id, as_trip(bookings.booking_id)) as work_id,
    count(work_id) over (partition by typed.unit_id, day order by sequence, line) as leg,
    activity is distinct from 'service' as is_move,
    if(activity = 'booking', 0, coalesce(trips.distance_km, empty_runs.distance_km)) as distance_km
from typed
left join trips using (trip_id)
left join bookings using (booking_id)
left join empty_runs
    on typed.trip_id is null and typed.origin = empty_runs.origin and typed.destination = empty_runs.destination;
