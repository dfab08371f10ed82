-- One row is a pair of trips that a unit may work in turn: a connection arc (rule 2), a through working (rule 4), or both.
create or replace table arcs as
with next_trips as (
    select trip_id, destination, arrival_s, unnest(next_trips) as next_trip from trips
),

through_workings as (
    select i.trip_id as from_trip, j.trip_id as to_trip, i.destination as location, j.departure_s - i.arrival_s as slack_s
    from next_trips i
    join trips j on j.trip_id = i.next_trip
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
