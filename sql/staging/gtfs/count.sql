-- One row is a span of time in which a trip leaves at a fixed headway: from its start, and before its end.
create table headways as
select distinct trip_id, seconds(start_time) as start_s, seconds(end_time) as end_s, whole(headway_secs) as headway_s
from gtfs_frequencies;

insert into findings select 'empty_window', trip_id from headways where end_s < start_s;

-- One row: the day's trains, counted before any frequency is expanded.
select sum(greatest(1, ceil((end_s - start_s) / headway_s)))::bigint
from trip_days
left join headways using (trip_id)
where day = 0;
