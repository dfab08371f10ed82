-- A train that now ends short of its destination shows where it does end.
create temp table short_trips as
select trip_id, name
from trips
inner join locations on location = destination
where next_trips = [] and (train_id, destination) not in (select (train_id, destination) from amendments)
    and trip_id in (select trip_id from amended);

alter table out_trips add column if not exists trip_headsign varchar;
update out_trips set trip_headsign = name from short_trips where short_trips.trip_id = out_trips.trip_id;

alter table out_stop_times add column if not exists stop_headsign varchar;
update out_stop_times set stop_headsign = null where trip_id in (select trip_id from short_trips);
