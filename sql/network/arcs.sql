-- One row is a pair of trips that a unit may work in turn: a connection arc (rule 2), a through working (rule 4), or both.
create or replace table arcs as
with next_trips as (
    select trip_id, destination, arrival_s, days, unnest(next_trips) as next_trip from trips
),

through_workings as (
    select i.trip_id as from_trip, j.trip_id as to_trip, i.destination as location, j.departure_s - i.arrival_s as slack_s
    from next_trips i
    join trips j on j.trip_id = i.next_trip and list_has_any(i.days, j.days)
    group by all
)

select from_trip, to_trip,
    coalesce(c.from_location, t.location) as from_location,
    coalesce(c.to_location, t.location) as to_location,
    coalesce(c.slack_s, t.slack_s) as slack_s,
    case when t.location is null then c.least_s else 0 end as least_s,
    case when t.location is null then c.most_s end as most_s,
    coalesce(c.empty_km, 0) as empty_km,
    c.slack_s is not null as is_connection,
    t.location is not null as is_through
from connection_arcs c
full join through_workings t using (from_trip, to_trip)
order by from_trip, to_trip;

-- One row is a pair of trips that a block may work in turn by way of a yard (rule 7), where that is no connection arc,
-- or where the yard has a max_wait.
create or replace table yard_arcs as
with visits as (
    select inward.origin, outward.destination, yard.max_wait_s is not null as is_own,
        inward.least_s + outward.least_s - yard.min_turnaround_s as least_s,
        inward.most_s + outward.most_s - yard.max_wait_s as most_s
    from locations yard
    join reach inward on inward.destination = yard.location and inward.origin != yard.location
    join reach outward on outward.origin = yard.location and outward.destination != yard.location
    where yard.day_stabling
),

pairs as (
    select i.trip_id as from_trip, j.trip_id as to_trip, bool_or(v.is_own) as is_own
    from trips i
    join visits v on v.origin = i.destination
    join trips j on j.origin = v.destination
    where j.departure_s - i.arrival_s between v.least_s and coalesce(v.most_s, 2147483647)
        and list_has_any(i.allowed_types, j.allowed_types) and list_has_any(i.days, j.days)
    group by all
)

select * from pairs where is_own
union all
select * from pairs anti join arcs using (from_trip, to_trip) where not is_own;

-- One row is a sign-on or sign-off arc: a stabling location where a diagram can begin before a trip or end after it.
create or replace table day_arcs as
select 'sign_on' as kind, t.trip_id, l.location, r.distance_km as empty_km
from trips t
join reach r on r.destination = t.origin
join locations l on l.location = r.origin and l.stabling_allowed
union all
select 'sign_off', t.trip_id, l.location, r.distance_km
from trips t
join reach r on r.origin = t.destination
join locations l on l.location = r.destination and l.stabling_allowed;
