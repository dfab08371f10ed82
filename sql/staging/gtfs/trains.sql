-- One row is a train: a trip on one service day, or one departure of a trip that runs at a frequency, named as in
-- "A1@07:05:00". Its times count from the midnight of the date that is read.
create table trains as
with starts as (
    select distinct trip_id, unnest(range(start_s, greatest(end_s, start_s + 1), headway_s))::integer as start_s
    from headways
)

select
    row_number() over (order by day, trip_id, start_s) as train,
    trip_id || coalesce(printf('@%02d:%02d:%02d', start_s // 3600, start_s // 60 % 60, start_s % 60), '') as train_id,
    trip_id,
    day,
    start_s,
    coalesce(start_s - departure_s, 0) + 86400 * day as shift_s,
    departure_s + shift_s as leaves_s,
    arrival_s + shift_s as ends_s,
    len(stations) as last_position
from trip_ends
join trip_days using (trip_id)
left join starts using (trip_id)
where day = 0 or start_s is null;

-- One row is a timed call of a train.
create table train_calls as
select
    train,
    position,
    stop_sequence,
    location,
    position = 1 as is_first,
    position = last_position as is_last,
    trip_calls.arrival_s + shift_s as arrival_s,
    trip_calls.departure_s + shift_s as departure_s,
    km * trip_calls.straight_km / nullif(trip_ends.straight_km, 0) as km
from trains
join trip_calls using (trip_id)
join trip_ends using (trip_id)
join trip_lengths using (trip_id)
where trip_calls.arrival_s is not null;

-- Later steps fill these, where the feed has something for them.

-- One row is a call at which units pass from one train to another.
create table meetings (
    from_train bigint,
    from_position bigint,
    from_its_end boolean,
    to_train bigint,
    to_position bigint,
    to_its_start boolean,
    in_seat boolean,
    is_overnight boolean
);

-- One row is an in-seat transfer of the day that no unit could make.
create table unmade_transfers (from_train bigint, from_position bigint, to_train bigint, to_position bigint);

-- One row is a train of one of the operator's rosters.
create table rosters (block_id varchar, sequence integer, train bigint);
