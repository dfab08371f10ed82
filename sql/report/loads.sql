-- One row is a counted trip with its seats, on the days on which it has those, fullest first.
with stops as (
    select trip_id, days, list(name order by sequence) as stops, list(load order by sequence) as loads, max(load) as peak
    from loads
    group by all
)

select
    trip_id as trip, list(day order by day) as days, stops, loads, seats, ends.name as destination,
    format('{}, {} {} to {}', train_number, clock(departure_s), starts.name, ends.name) as label
from stops
inner join formations using (trip_id)
inner join locations as starts on starts.location = origin
inner join locations as ends on ends.location = destination
where list_contains(stops.days, day) and not cancelled
group by trip_id, stops, loads, peak, seats, ends.name, label
order by peak / greatest(seats, 1) desc, label;
