-- The feed's trips and stop times for the run's day alone. Each departure of a frequency becomes a trip of its own,
-- and so does each leg of a trip that was cut.
create temp macro gtfs_seconds(time) as
    split_part(time, ':', 1)::integer * 3600 + split_part(time, ':', 2)::integer * 60
    + coalesce(try_cast(split_part(time, ':', 3) as integer), 0);

create temp macro shifted(time, shift_s) as
    if(shift_s = 0, time, printf(
        '%02d:%02d:%02d',
        greatest(gtfs_seconds(time) + shift_s, 0) // 3600,
        greatest(gtfs_seconds(time) + shift_s, 0) // 60 % 60,
        greatest(gtfs_seconds(time) + shift_s, 0) % 60
    ) || if(time is null, null, ''));

-- One row is a trip that the run planned, with the feed's trip that it came from.
create temp table planned as
with first_calls as (
    select
        trip_id as source_trip_id,
        first(coalesce(departure_time, arrival_time) order by stop_sequence::double) as first_time
    from feed_stop_times
    where trip_id in (select source_trip_id from sources where start_s is not null)
    group by trip_id
)

select
    trip_id as planned_id,
    source_trip_id,
    block_id as planned_block,
    coalesce(start_s - gtfs_seconds(first_time), 0)::integer as shift_s,
    first_sequence,
    last_sequence
from trips
inner join sources using (train_id)
inner join (select distinct trip_id, block_id from unit_trips) using (trip_id)
left join spans using (trip_id)
left join first_calls using (source_trip_id);

create temp table out_trips as
select distinct
    planned_id as trip_id,
    '' as service_id,
    planned_block as block_id,
    columns(lambda name: name not in (
        'trip_id', 'service_id', 'block_id',
        'planned_id', 'source_trip_id', 'planned_block', 'shift_s', 'first_sequence', 'last_sequence'
    ))
from feed_trips
inner join planned on trip_id = source_trip_id
order by 1;

create temp table out_stop_times as
select distinct feed_stop_times.* replace (
    planned_id as trip_id,
    shifted(arrival_time, shift_s) as arrival_time,
    shifted(departure_time, shift_s) as departure_time
)
from feed_stop_times
inner join planned on trip_id = source_trip_id
where first_sequence is null or stop_sequence::double between first_sequence and last_sequence
order by planned_id, stop_sequence::double;

create temp table out_calendar_dates (service_id varchar, date varchar, exception_type varchar);

create temp table out_unit_trips as from unit_trips;
