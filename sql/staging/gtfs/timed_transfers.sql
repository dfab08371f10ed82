-- A transfer of type 1 says that one train waits for another's passengers. One that does not name both trips is taken
-- to mean the trains that leave within ten minutes of an arrival.
insert into timed_transfers
with stopping as (
    select train_id, trip_id, route_id, location, is_first, is_last, arrival_s, departure_s
    from train_calls
    join trains using (train)
    join (select distinct trip_id, route_id from gtfs_trips) using (trip_id)
)

select distinct arriving.train_id, arriving.location, leaving.train_id, leaving.location
from gtfs_transfers
left join stop_stations as from_stop on from_stop.stop_id = from_stop_id
left join stop_stations as to_stop on to_stop.stop_id = to_stop_id
join stopping as arriving on arriving.location = from_stop.location and not arriving.is_first
join stopping as leaving on leaving.location = to_stop.location and not leaving.is_last
where whole(transfer_type) = 1 and arriving.train_id <> leaving.train_id
    and coalesce(from_trip_id = arriving.trip_id, from_route_id = arriving.route_id, true)
    and coalesce(to_trip_id = leaving.trip_id, to_route_id = leaving.route_id, true)
    and leaving.departure_s - arriving.arrival_s between 0 and if(from_trip_id is null or to_trip_id is null, 600, 7200);
