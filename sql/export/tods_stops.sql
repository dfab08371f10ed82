-- One row is a trip with the stops at which it begins and ends.
create temp table tods_trip_ends as
select
    trip_id, origin, destination,
    arg_min(stop_id, stop_sequence::double) as first_stop, arg_max(stop_id, stop_sequence::double) as last_stop
from (select trip_id, stop_id, stop_sequence from out_stop_times)
inner join trips using (trip_id)
group by all;

alter table out_stops add column if not exists location_type varchar;

-- One row is a location, with the stop that stands for it: one that its trips use, else the feed's, else a new one.
-- That is where the scenario puts it, or else where the feed has a station of its id.
create temp table tods_places as
with candidates as (
    select unnest([origin, destination]) as location, unnest([first_stop, last_stop]) as stop_id, 1 as rank
    from tods_trip_ends
    union all
    select unnest([stop_id, parent_station]), stop_id, 2 from out_stops where coalesce(location_type, '') in ('', '0')
),

chosen as (select location, first(stop_id order by rank, stop_id) as stop_id from candidates group by location)

select distinct on (location)
    location, name, coalesce(chosen.stop_id, $prefix || '-stop-' || location) as stop_id, chosen.stop_id is null as is_new,
    if(lat + lon is null, station.stop_lat, lat::varchar) as stop_lat,
    if(lat + lon is null, station.stop_lon, lon::varchar) as stop_lon
from locations
left join chosen using (location)
left join out_stops as station on station.stop_id = location;

-- One row is a block's empty run. It leaves from the stop where its last trip ended, and goes to that of its next.
create temp table tods_deadheads as
select
    move_id, movement, block_id, service_id, service_date, is_on_eve, there.name as headsign,
    coalesce(earlier.last_stop, here.stop_id) as first_stop, coalesce(later.first_stop, there.stop_id) as last_stop,
    departure_s + 86400 * is_on_eve::integer as departure_s, arrival_s + 86400 * is_on_eve::integer as arrival_s
from tods_steps as steps
inner join tods_places as here on steps.origin = here.location
inner join tods_places as there on steps.destination = there.location
left join tods_trip_ends as earlier on feed_id(after_trip) = earlier.trip_id and steps.origin = earlier.destination
left join tods_trip_ends as later on feed_id(before_trip) = later.trip_id and steps.destination = later.origin
where activity = 'empty' and leads;
