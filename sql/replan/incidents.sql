-- One row is an incident of a re-planned run, with its train's number. Minutes count from the timetable, so those of a
-- train that has left include the shift with which it did.
with departed as (
    select day, trip_id, max(greatest(shift_minutes, 0)) as behind from situation_steps where has_left group by all
),

incidents as (
    select 'failed' as incident, unnest(failed) as unit_id, 1 as day from situation
    union all by name
    select
        if(cancelled, 'cancelled', 'late') as incident, trip_id, day,
        if(cancelled, null, late_minutes + coalesce(behind, 0)) as minutes
    from situation_trips
    left join departed using (day, trip_id)
)

select incident, unit_id, trip_id, minutes, day, coalesce(train_number, trip_id) as train_number
from incidents
left join trips using (trip_id)
order by incident, day, departure_s, unit_id, trip_id;
