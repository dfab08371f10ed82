-- From trains to the tables of feeds/schema.sql.

-- One row is a train, or one leg of a train that another joins or leaves on the way: "A1/1", "A1/2".
create table train_legs as
with cuts as (
    select train, unnest([1, last_position]) as position from trains
    union
    select from_train, from_position from meetings where in_seat
    union
    select to_train, to_position from meetings where in_seat
)

select
    train,
    row_number() over along as leg,
    count(*) over (partition by train) = 2 as is_whole,
    train_id || if(is_whole, '', '/' || leg) as leg_id,
    position as first_position,
    lead(position) over along as last_position
from cuts
join trains using (train)
window along as (partition by train order by position)
qualify lead(position) over along is not null;

create view leg_calls as
select train, leg_id, is_whole, first_call, last_call
from train_legs
join (select train, position as first_position, train_calls as first_call from train_calls) using (train, first_position)
join (select train, position as last_position, train_calls as last_call from train_calls) using (train, last_position);

insert into sources select train_id, trip_id, if(day = 0, start_s, leaves_s) from trains;

insert into numbers
select train_id, trip_short_name from trains join running_trips using (trip_id) where trip_short_name is not null;

insert into train_routes
select distinct on (train_id) train_id, operator_id, operator_name, route_id, route, nullif(route_long_name, route)
from sources
join gtfs_trips on trip_id = source_trip_id
join routes using (route_id)
order by train_id, route_id;

insert into known_trains
select distinct unnest([trip_id, trip_short_name]) from gtfs_trips semi join chosen_routes using (route_id, route_type);

insert into legs
select
    leg_id,
    train_id,
    route,
    first_call.location,
    last_call.location,
    first_call.departure_s,
    last_call.arrival_s,
    if(is_whole, km, coalesce(
        last_call.km - first_call.km, km * (last_call.arrival_s - first_call.departure_s) / nullif(ends_s - leaves_s, 0)
    ))
from leg_calls
join trains using (train)
join running_trips using (trip_id)
join trip_lengths using (trip_id);

insert into spans select leg_id, first_call.stop_sequence, last_call.stop_sequence from leg_calls where not is_whole;

insert into calls
select train_id, position, location, arrival_s, departure_s, km from train_calls join trains using (train);

insert into leg_points
select
    leg_id, position - first_position + 1, location, arrival_s + shift_s, departure_s + shift_s, straight_km, true,
    stop_sequence
from train_legs
join trains using (train)
join trip_calls using (trip_id)
where position between first_position and train_legs.last_position;

insert into feed_stops
select
    stop_id,
    stops.stop_name,
    coalesce(served.location, merges.kept, stops.parent_station, stop_id) as station,
    coalesce(places.name, stops.plain_name),
    coalesce(served.lat, stops.lat),
    coalesce(served.lon, stops.lon)
from stops
full join stop_stations as served using (stop_id)
left join merges on merges.location = coalesce(stops.parent_station, stop_id)
left join places on places.location = coalesce(served.location, merges.kept, stops.parent_station, stop_id)
where coalesce(stops.location_type, 0) in (0, 1);

insert into links
select earlier.leg_id, later.leg_id
from (
    select from_train, from_position, to_train, to_position from meetings where in_seat
    union all
    from unmade_transfers
    union all
    select train, last_position, train, last_position from train_legs
)
join train_legs as earlier on earlier.train = from_train and earlier.last_position = from_position
join train_legs as later on later.train = to_train and later.first_position = to_position;

insert into blocks
select block_id, row_number() over (partition by block_id order by min(sequence), leg), leg_id
from rosters
join train_legs using (train)
group by block_id, leg, leg_id;

insert into findings
select 'cut', train_id from trains semi join (from train_legs where not is_whole) using (train)
union all
select 'unrostered', trip_id from legs anti join blocks using (trip_id) where exists (from blocks);
