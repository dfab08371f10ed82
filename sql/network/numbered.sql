-- The search knows trips, locations and types by number. Trips are numbered in order of departure.
create or replace temporary table numbered_types as
select row_number() over (order by unit_type) - 1 as number, * from unit_types;

create or replace temporary table numbered_locations as
select row_number() over (order by location) - 1 as number, * from locations;

create or replace temporary table numbered_trips as
select row_number() over (order by departure_s, arrival_s, origin, destination, trip_id) - 1 as number, * from trips;

create or replace temporary view numbered_arcs as
select i.number::integer as tail, j.number::integer as head,
    a.most_s is not null or a.is_through is true or y.is_own is true as is_own
from arcs a
full join yard_arcs y using (from_trip, to_trip)
join numbered_trips i on i.trip_id = from_trip
join numbered_trips j on j.trip_id = to_trip
order by tail, head;
