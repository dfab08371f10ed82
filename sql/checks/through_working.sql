-- Rule 4. One row is a next trip that no unit goes on to, or that starts somewhere else.
with required as (
    select trip_id as from_trip, unnest(next_trips) as to_trip, destination, arrival_s from trips
)

select
    format(
        'Through working: trip {} reaches {} at {}, but {}.',
        from_trip, place, clock(required.arrival_s),
        if(empty_run, format('its next trip {} starts at {}', to_trip, to_location),
            format('none of its units goes on to trip {}', to_trip))
    ) as fault
from required
left join plan_connections using (from_trip, to_trip)
inner join places on destination = location
where units is null or empty_run
order by required.arrival_s, fault;
