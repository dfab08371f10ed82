-- The timetable as the plan runs it. Shifts and late running are applied here, and nothing later reads a time from trips.

-- One row is a trip on a day that it runs, or that the plan has it on: then it is not `is_due`. Or it is a booking that
-- a unit holds, as a trip that goes nowhere. Times count from that day's midnight.
create or replace temp table plan_trips as
with wanted as (
    select trip_id, unnest(days) as day from trips
    union
    select trip_id, day from plan_steps where activity = 'trip'
),

shifts as (
    -- The limit only keeps the times in range. shifts.sql finds fault long before it.
    select day, trip_id, greatest(least(arg_min(shift_minutes, line), 100000), -100000) as shift_minutes
    from plan_steps
    where activity = 'trip'
    group by all
),

earlier as (
    select day, trip_id, bool_or(has_left) as has_left, max(shift_minutes) as earlier_minutes from situation_steps group by all
),

changed as (
    select
        day,
        trips.* exclude (days),
        list_contains(days, day) and cancelled is not true as is_due,
        coalesce(shift_minutes, 0)::integer as shift_minutes,
        coalesce(late_minutes, 0) as late_minutes,
        has_left is true as has_left,
        -- The shift of the plan that is being replaced, unless that was a hold.
        if(earlier_minutes between -max_earlier and max_later, earlier_minutes, 0) as planned_minutes
    from wanted
    inner join trips using (trip_id)
    left join shifts using (day, trip_id)
    left join situation_trips using (day, trip_id)
    left join earlier using (day, trip_id)
)

select
    * replace (
        departure_s + 60 * (shift_minutes + if(has_left, 0, late_minutes)) as departure_s,
        arrival_s + 60 * (shift_minutes + late_minutes) as arrival_s
    )
from changed
union all by name
select
    day, as_trip(booking_id) as trip_id, location as origin, location as destination,
    (starts_s - midnight(least(greatest(day, 1), getvariable('period_days'))))::integer as departure_s,
    departure_s + ends_s - starts_s as arrival_s,
    'a' as origin_side, 'a' as destination_side, false as reverses, 0 as mean_delay_s, false as is_due, booking_id
from (select distinct day, booking_id from plan_steps)
inner join bookings using (booking_id);
