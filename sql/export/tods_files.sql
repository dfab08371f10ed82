-- A table for each file of TODS.
create temp table tods_vehicles as
select unit_id as vehicle_id, unit_id || ' (' || unit_type || ')' as vehicle_label
from (select unit_id, unit_type from diagrams union select unit_id, unit_type from fleet)
order by unit_type, length(unit_id), unit_id;

create temp table tods_vehicle_assignments as
select service_date as date, service_id, block_id, unit_id as vehicle_id
from tods_steps
where leads
group by all
order by date, min(unit_rank), min(sequence);

-- A trip has a row only where a deadhead has changed the number of its block.
create temp table tods_trips_supplement as
select
    move_id as trip_id, $prefix as route_id, service_id, block_id, headsign as trip_headsign,
    'deadhead' as "TODS_trip_type"
from (from tods_deadheads order by movement)
union all by name
select distinct trip_id, block_id from tods_steps anti join out_trips using (trip_id, block_id) where activity = 'trip';

create temp table tods_stop_times_supplement as
select trip_id, gtfs_time(at_s) as arrival_time, gtfs_time(at_s) as departure_time, stop_id, stop_sequence
from (
    select
        movement, move_id as trip_id, unnest([departure_s, arrival_s]) as at_s,
        unnest([first_stop, last_stop]) as stop_id, unnest([1, 2]) as stop_sequence
    from tods_deadheads
)
order by movement, stop_sequence;

create temp table tods_stops_supplement as
select stop_id, name as stop_name, stop_lat, stop_lon, 0 as location_type, 'yard' as "TODS_location_type"
from tods_places
semi join tods_stop_times_supplement using (stop_id)
where is_new
order by stop_id;

alter table tods_routes add column if not exists agency_id varchar;
alter table tods_routes add column if not exists route_type varchar;

-- Deadheads have a route of their own, with the agency and the mode of most of the trips.
create temp table tods_routes_supplement as
select $prefix as route_id, agency_id, 'Empty runs' as route_long_name, route_type
from tods_routes
inner join (select route_id from out_trips) using (route_id)
where exists (from tods_deadheads)
group by agency_id, route_type
order by count(*) desc, agency_id, route_type
limit 1;

create temp table tods_calendar_dates_supplement as
select distinct service_id, service_date as date, 1 as exception_type from tods_deadheads where is_on_eve;

create temp table tods_unit_trips as
select move_id as trip_id, block_id, unit_id, unit_type from tods_steps order by unit_rank, sequence;
