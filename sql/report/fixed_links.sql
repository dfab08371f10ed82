-- One row is a fixed link, with the days on which the plan does the same about it. Those that bind come first.
-- A link binds where it keeps a unit off a train that the unit is ready for, or has it run empty. That is read from the
-- plan as it stands. It is no proof that a plan without the link would be better.
with links as (
    select distinct from_trip, to_trip, link, unnest(days) as day from fixed_links
),

running as (
    select day, trips.* from trips inner join (select distinct day, trip_id from run_steps) using (trip_id)
),

turns as (
    select
        day, unit_id, unit_type, trip_id as from_trip, destination as here, arrival_s,
        lead(trip_id) over diagram as next_trip,
        lead(departure_s) over diagram as next_s,
        lead(sequence) over diagram > sequence + 1 as runs_empty
    from run_steps
    where activity = 'trip'
    window diagram as (partition by day, unit_id order by sequence)
),

ways as (
    select location as here, location as there, min_turnaround_s as least_s, max_wait_s as most_s from locations
    union all
    select
        origin, destination, here.min_turnaround_s + duration_s + there.min_turnaround_s,
        here.max_wait_s + duration_s + there.max_wait_s
    from empty_runs
    inner join locations as here on origin = here.location
    inner join locations as there on destination = there.location
),

-- The trains that a unit off a link's first trip is ready for, and lets go.
passed_over as (
    select turns.day, turns.unit_id, turns.from_trip, other.trip_id, other.departure_s, ways.here = there as is_here
    from turns
    semi join links using (day, from_trip)
    inner join ways using (here)
    inner join running as other on turns.day = other.day and there = other.origin
    where list_contains(allowed_types, unit_type) and other.trip_id is distinct from next_trip
        and other.departure_s - turns.arrival_s between least_s and coalesce(most_s, other.departure_s - turns.arrival_s)
        and (next_s is null or other.departure_s < next_s)
),

made as (
    select
        day, from_trip, next_trip as to_trip,
        list(distinct unit_id order by unit_id) as units,
        bool_or(runs_empty) as runs_empty,
        first(trip_id order by departure_s, trip_id) filter (is_here) as lets_go
    from turns
    left join passed_over using (day, unit_id, from_trip)
    group by all
),

tempted as (
    select day, from_trip, trip_id as to_trip, list(unit_id order by unit_id) as units from passed_over group by all
),

judged as (
    select
        day, from_trip, to_trip, link,
        case
            when earlier.trip_id is null or later.trip_id is null then 'cancelled'
            when link = 'forbidden' then if(tempted.units is null, 'not ready', 'ready')
            when list_contains(earlier.next_trips, to_trip) then 'through'
            when runs_empty then 'empty'
            when lets_go is not null then 'waits'
            else 'next'
        end as finding,
        if(finding = 'waits', lets_go, null) as passed,
        coalesce(made.units, tempted.units, []) as units
    from links
    left join made using (day, from_trip, to_trip)
    left join tempted using (day, from_trip, to_trip)
    left join (select day, trip_id, trip_id as from_trip, next_trips from running) as earlier using (day, from_trip)
    left join (select day, trip_id, trip_id as to_trip from running) as later using (day, to_trip)
)

select
    from_trip, to_trip, link, finding, passed, units,
    dense_rank() over (order by from_trip, to_trip, link) as pair,
    finding in ('ready', 'empty', 'waits') as binds,
    here.name as arrives_at, clock(earlier.arrival_s) as arrives,
    there.name as departs_from, clock(later.departure_s) as departs,
    days_alike as days
from (select * exclude (day), list(day order by day) as days_alike from judged group by all)
inner join trips as earlier on from_trip = earlier.trip_id
inner join trips as later on to_trip = later.trip_id
inner join named_locations as here on earlier.destination = here.location
inner join named_locations as there on later.origin = there.location
order by binds desc, earlier.arrival_s, from_trip, to_trip, days_alike;
