-- Adds the scenario's further trains to the day's feed. stop_stations has the feed's stops, with their stations.
create temp table further_trips as
select trip_id, route, train_number, destination, block_id
from trips
inner join (select distinct trip_id, block_id from unit_trips) using (trip_id)
anti join planned on planned_id = trip_id;

-- One row is a call of one of the feed's own trips.
create temp table fed_calls as
select trip_id, stop_id, location, whole(stop_sequence) as call_sequence, route_id
from out_stop_times inner join stop_stations using (stop_id) inner join (select trip_id, route_id from out_trips) using (trip_id);

alter table out_trips add column if not exists trip_short_name varchar;
alter table out_trips add column if not exists trip_headsign varchar;

-- Its route is the feed's of that name or id, or else the one that serves most of its stations.
insert into out_trips by name
with shared as (
    select calls.trip_id, route_id, count(distinct location) as stations, count(*) as meetings
    from calls inner join fed_calls using (location) semi join further_trips on further_trips.trip_id = calls.trip_id
    group by all
)

select distinct on (trip_id)
    trip_id, '' as service_id, block_id, route_id, train_number as trip_short_name, name as trip_headsign
from further_trips
inner join locations on location = destination
cross join feed_route_names as routes
left join shared using (trip_id, route_id)
order by trip_id, list_contains(routes.names, lower(route)) is not true, stations desc nulls last, meetings desc, route_id;

-- Its platform is the one from which most trains go the same way.
insert into out_stop_times by name
with own as (
    select
        calls.*, lag(location) over way as last_location, lead(location) over way as next_location,
        if(sequence = 1, leaves_late_s, runs_late_s) as shift_s
    from calls semi join further_trips using (trip_id) inner join shifts using (trip_id)
    window way as (partition by trip_id order by sequence)
),

platforms as (
    select own.trip_id, sequence, here.stop_id, count(there.trip_id) as alike
    from own
    inner join fed_calls as here using (location)
    left join fed_calls as there on there.trip_id = here.trip_id
        and there.location = if(there.call_sequence > here.call_sequence, next_location, last_location)
    group by all
    union all
    select trip_id, sequence, stop_id, if(stop_id = location, -2, -1) from own inner join stop_stations using (location)
)

select distinct on (trip_id, sequence)
    trip_id, coalesce(stop_id, location) as stop_id, sequence as stop_sequence,
    gtfs_time(greatest(arrival_s + shift_s, 0)) as arrival_time, gtfs_time(greatest(departure_s + shift_s, 0)) as departure_time
from own left join platforms using (trip_id, sequence)
order by trip_id, sequence, alike desc, stop_id;
