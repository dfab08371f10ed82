-- One row is a pair of locations between which a unit can connect, with rule 2's window.
create or replace table reach as
with staying as (
    select location as origin, location as destination, min_turnaround_s as least_s, max_wait_s as most_s,
        0 as duration_s, 0.0::double as distance_km
    from locations
),

running_empty as (
    select e.origin, e.destination,
        a.min_turnaround_s + e.duration_s + b.min_turnaround_s as least_s,
        a.max_wait_s + e.duration_s + b.max_wait_s as most_s,  -- null, so no limit, unless both ends have one
        e.duration_s, e.distance_km
    from empty_runs e
    join locations a on a.location = e.origin
    join locations b on b.location = e.destination
    where (a.max_wait_s < a.min_turnaround_s or b.max_wait_s < b.min_turnaround_s) is not true  -- no unit can stand there
)

select * from staying
union all
select * from running_empty;

-- One row is a connection arc. A view, so that the arcs can be counted before they are stored.
create or replace temporary view connection_arcs as
select i.trip_id as from_trip, j.trip_id as to_trip, r.origin as from_location, r.destination as to_location,
    j.departure_s - i.arrival_s as slack_s, r.least_s, r.most_s, r.distance_km as empty_km
from trips i
join reach r on r.origin = i.destination
join trips j on j.origin = r.destination
where j.departure_s - i.arrival_s between r.least_s and coalesce(r.most_s, 2147483647)
    and list_has_any(i.allowed_types, j.allowed_types) and list_has_any(i.days, j.days);
