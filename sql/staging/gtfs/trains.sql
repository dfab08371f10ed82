-- One row is a train: a trip, or one departure of a trip that runs at a frequency, named as in "A1@07:05:00".
create table trains as
with starts as (
    select distinct trip_id, unnest(range(start_s, greatest(end_s, start_s + 1), headway_s))::integer as start_s
    from headways
)

select
    trip_id || coalesce(printf('@%02d:%02d:%02d', start_s // 3600, start_s // 60 % 60, start_s % 60), '') as train_id,
    trip_id,
    start_s,
    coalesce(start_s - departure_s, 0) as shift_s
from trip_ends
left join starts using (trip_id);

insert into sources select train_id, trip_id, start_s from trains;

insert into legs
select train_id, train_id, route, origin, destination, departure_s + shift_s, arrival_s + shift_s, km
from trains
join trip_ends using (trip_id)
join running_trips using (trip_id)
join trip_lengths using (trip_id);

insert into calls
select
    train_id,
    position,
    location,
    trip_calls.arrival_s + shift_s,
    trip_calls.departure_s + shift_s,
    km * trip_calls.straight_km / nullif(trip_ends.straight_km, 0)
from trains
join trip_calls using (trip_id)
join trip_ends using (trip_id)
join trip_lengths using (trip_id)
where trip_calls.arrival_s is not null;
