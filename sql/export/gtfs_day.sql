-- The feed's trips and stop times for the run's day alone. Each departure of a frequency becomes a trip of its own,
-- and so does each leg of a trip that was cut. Values are read with the macros of staging/gtfs/values.sql.
create temp macro gtfs_time(s) as printf('%02d:%02d:%02d', s // 3600, s // 60 % 60, s % 60);

-- One row is a stop of one of the feed's trips, with its times as they were read: a clock that falls by more than half
-- a day has passed midnight, and one time stands for both.
create temp table source_calls as
with typed as (
    select distinct
        trip_id as source_trip_id,
        whole(stop_sequence) as call_sequence,
        seconds(coalesce(arrival_time, departure_time)) as arrives_s,
        seconds(coalesce(departure_time, arrival_time)) as departs_s
    from feed_stop_times
    where trip_id in (select source_trip_id from sources)
),

stepped as (
    select
        *,
        coalesce(lag(departs_s ignore nulls) over trip - arrives_s > 43200, false)::integer as wraps_before,
        coalesce(arrives_s - departs_s > 43200, false)::integer as wraps_within
    from typed
    window trip as (partition by source_trip_id order by call_sequence)
)

select
    source_trip_id,
    call_sequence,
    (arrives_s + 86400 * (sum(wraps_before + wraps_within) over trip - wraps_within))::integer as arrival_s,
    (departs_s + 86400 * sum(wraps_before + wraps_within) over trip)::integer as departure_s
from stepped
window trip as (partition by source_trip_id order by call_sequence);

-- One row is a trip, with how far the plan has it from its time when it leaves, and from then on.
create temp table shifts as
select trip_id, min(step.departure_s - trips.departure_s) as leaves_late_s, min(step.arrival_s - trips.arrival_s) as runs_late_s
from run_steps as step inner join trips using (trip_id)
group by all;

-- One row is a trip that the run planned, with the feed's trip that it came from.
create temp table planned as
with first_calls as (
    select source_trip_id, arg_min(departure_s, call_sequence) as first_s from source_calls group by source_trip_id
),

amended_spans as (
    select trip_id, min(stop_sequence) as first_sequence, max(stop_sequence) as last_sequence
    from calls semi join amended using (trip_id)
    group by all
)

select
    trip_id as planned_id,
    source_trip_id,
    block_id as planned_block,
    coalesce(start_s - first_s, 0)::integer as shift_s,
    first_sequence,
    last_sequence
from trips
inner join sources using (train_id)
inner join (select distinct trip_id, block_id from unit_trips) using (trip_id)
anti join (from amended where is_further) using (trip_id)
left join (from amended_spans union all by name from spans anti join amended using (trip_id)) using (trip_id)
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

-- An amended trip has the times of its stored calls. A stop that the feed leaves untimed stays so, unless it is an end.
create temp table out_stop_times as
with timed as (
    select
        planned_id, source_trip_id, call_sequence,
        source.arrival_s is not null or call_sequence in (first_sequence, last_sequence) as is_timed,
        if(call_sequence = min(call_sequence) over (partition by planned_id), leaves_late_s, runs_late_s) as late_s,
        coalesce(own.arrival_s, source.arrival_s + shift_s) + late_s as arrives_s,
        coalesce(own.departure_s, source.departure_s + shift_s) + late_s as departs_s
    from source_calls as source
    inner join planned using (source_trip_id)
    inner join shifts on shifts.trip_id = planned_id
    left join (from calls semi join amended using (trip_id)) as own on own.trip_id = planned_id and stop_sequence = call_sequence
    where first_sequence is null or call_sequence between first_sequence and last_sequence
)

select distinct feed_stop_times.* replace (
    planned_id as trip_id,
    if(is_timed, gtfs_time(greatest(arrives_s, 0)), null) as arrival_time,
    if(is_timed, gtfs_time(greatest(departs_s, 0)), null) as departure_time
)
from feed_stop_times
inner join timed on trip_id = source_trip_id and whole(stop_sequence) = call_sequence
order by planned_id, call_sequence;

create temp table out_calendar_dates (service_id varchar, date varchar, exception_type varchar);

create temp table out_unit_trips as from unit_trips;
