-- One row is a step of a unit: the columns of a PLAN, and those that are only there to be read. A further column is null
-- throughout where it says nothing, and is then left out. departure_seconds is the PLAN's departure_s.
with trains as (
    select
        day, movement, string_agg(unit_type, '+' order by unit_type) as formation,
        list(unit_id order by position, unit_rank) as ids
    from run_steps
    group by day, movement
)

select
    unit_id, unit_type, period_day(day) as day, day_date(day) as date, sequence, activity,
    if_numbered(train_number) as train_number, trip_id, here.name as origin_name, origin,
    there.name as destination_name, destination, departure_s, arrival_s, distance_km, formation,
    nullif(array_to_string(list_filter(ids, lambda id: id <> unit_id), ', '), '') as coupled_with,
    position,
    if(activity = 'empty' and (select is_timed from rules), departure_s, null) as departure_seconds,
    service,
    if(bool_or(diagram_id <> unit_id) over (), diagram_id, null) as diagram_id,
    next_unit_id, booking_id, nullif(shift_minutes, 0) as shift_minutes, nullif(late_minutes, 0) as late_minutes
from diagrams
left join (select unit_id, day, sequence, movement from run_steps) using (unit_id, day, sequence)
left join trains using (day, movement)
inner join locations as here on origin = here.location
inner join locations as there on destination = there.location
order by unit_type, length(unit_id), unit_id, diagrams.day, sequence;
