-- Linked trips: a transfer of type 4 or 5 says that one vehicle works both. Type 4 keeps passengers in their seats.

-- One row is two trains that a transfer may mean. The second may be of the next service day.
create table linked_trains as
select distinct
    from_trip_id,
    to_trip_id,
    whole(transfer_type) = 4 as in_seat,
    coalesce(from_stop.location, to_stop.location) as from_location,
    coalesce(to_stop.location, from_stop.location) as to_location,
    earlier.train as from_train,
    later.train as to_train,
    earlier.day,
    later.day > earlier.day as is_overnight,
    later.leaves_s - earlier.ends_s as between_s,
    earlier.last_position
from gtfs_transfers
join trains as earlier on earlier.trip_id = from_trip_id
join trains as later on later.trip_id = to_trip_id and later.day - earlier.day in (0, 1)
left join stop_stations as from_stop on from_stop.stop_id = from_stop_id
left join stop_stations as to_stop on to_stop.stop_id = to_stop_id
where whole(transfer_type) in (4, 5);

-- Two trains meet at the stop that the transfer names, or else where one ends and the other starts, or else where one
-- of them starts or ends beside the other.
insert into meetings
with possible as (
    select
        linked_trains.*,
        arriving.position as from_position,
        leaving.position as to_position,
        arriving.is_last as from_its_end,
        leaving.is_first as to_its_start,
        leaving.departure_s - arriving.arrival_s as stand_s,
        coalesce(arriving.location = from_location and from_location = to_location, false) as is_named
    from linked_trains
    join train_calls as arriving on arriving.train = from_train and not arriving.is_first
    join train_calls as leaving
        on leaving.train = to_train and not leaving.is_last and leaving.location = arriving.location
    where from_train <> to_train and stand_s >= 0 and (not is_overnight or stand_s < 43200)
),

likeliest as (
    select * from possible
    where (from_its_end and to_its_start)
        or (in_seat and is_named)
        or (
            in_seat and from_location is null and (from_its_end or to_its_start)
            and (between_s < 0 or stand_s <= $through_dwell_s)
        )
    qualify row_number() over (
        partition by from_train, to_train, in_seat, from_location
        order by is_named desc, from_its_end and to_its_start desc, stand_s, from_position, to_position
    ) = 1
)

-- Where a frequency makes several trains of a trip, each is paired with the nearest in time of the other trip's.
select distinct
    from_train, from_position, from_its_end, to_train, to_position, to_its_start, in_seat, is_overnight
from likeliest
qualify between_s = min(between_s) over (partition by from_train, to_trip_id, in_seat)
    and between_s = min(between_s) over (partition by to_train, from_trip_id, in_seat);

-- A transfer that leads into the next service day is not at fault where its second trip does not run then.
insert into unmade_transfers
with made as (
    select from_trip_id, to_trip_id from linked_trains semi join meetings using (from_train, to_train, in_seat)
)

select from_train, last_position as from_position, to_train, 1 as to_position
from linked_trains
anti join made using (from_trip_id, to_trip_id)
where in_seat and day = 0 and not is_overnight
    and (between_s >= -43200 or to_trip_id in (select trip_id from trip_days where day = 1))
qualify row_number() over (partition by from_trip_id, to_trip_id order by abs(between_s), from_train, to_train) = 1;
