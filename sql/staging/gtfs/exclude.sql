-- Takes out the trips that exclude_trips names, and those that call at a stop that exclude_stops names.
create table excluded as
select unnest($trips::varchar[]) as trip_id
union
select trip_id from gtfs_stop_times where stop_id in (select unnest($stops::varchar[]));

insert into findings select 'excluded', trip_id from trip_days semi join excluded using (trip_id) where day = 0;

delete from trip_days where trip_id in (from excluded);
delete from running_trips where trip_id in (from excluded);
delete from gtfs_stop_times where trip_id in (from excluded);
