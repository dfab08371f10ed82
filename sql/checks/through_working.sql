-- Rule 4. One row is a next trip that no unit goes on to, or that starts somewhere else. It binds on the days that both
-- trips run, and not where either is cancelled.
with running as (
    select day, trip_id, next_trips, origin, destination, arrival_s
    from plan_timetable, rules
    where units is not null or when_short <> 'cancel'
),

required as (
    select day, trip_id as from_trip, unnest(next_trips) as to_trip, destination, arrival_s from running
)

select
    format(
        'Through working: {} reaches {} at {}{}, but {}.',
        train(from_trip), place, clock(required.arrival_s), on_day(day),
        if(empty_run, format('its next, {}, starts at {}', train(to_trip), station(to_location)),
            format('none of its units goes on to {}', train(to_trip)))
    ) as fault,
    day
from required
semi join (select day, trip_id as to_trip from running) using (day, to_trip)
left join (select distinct day, from_trip, to_trip, empty_run, to_location from plan_blocks where through)
    using (day, from_trip, to_trip)
inner join places on destination = location
where empty_run is not false
order by day, required.arrival_s, fault;
