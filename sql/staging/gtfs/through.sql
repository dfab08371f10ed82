-- What each block_id is: one train, whose trips are through workings, or a roster.

-- One row is a trip of a block, with how the block goes on from it. A frequency's trains are many units' work.
create table block_steps as
with steps as (
    select
        day,
        block_id,
        train,
        trip_id,
        last_position,
        row_number() over block as sequence,
        lead(trip_id) over block as next_trip,
        lead(train) over block as next_train,
        lead(departure_s) over block - arrival_s as dwell_s,
        lead(origin) over block = destination as stays,
        lead(stations[2]) over block = stations[-2] as turns_back,
        coalesce(lead(trip_short_name) over block = trip_short_name, false) as keeps_number,
        list_contains(list(origin) over block, destination) as returns
    from trains
    join trip_ends using (trip_id)
    join running_trips using (trip_id)
    where block_id is not null and start_s is null
    window block as (partition by day, block_id order by departure_s, arrival_s, trip_id)
)

select
    *,
    (trip_id, next_trip) in (
        select (from_trip_id, to_trip_id) from gtfs_transfers where whole(transfer_type) = 5
    ) as all_change,
    -- GTFS: where linked trips and a block_id conflict, the linked trips shall be used.
    next_train is not null
    and not exists (from meetings where from_train = train and to_train = next_train)
    and (
        train in (select from_train from meetings where from_its_end)
        or next_train in (select to_train from meetings where to_its_start)
    ) as is_overruled
from steps;

-- One row is a block. It is one train if it never comes back to a station that it set out from, and each trip goes
-- on from the last without a long stand. It may reverse only at once, or under the same train number.
create table block_kinds as
select
    day,
    block_id,
    case
        when count(*) = 1 then 'single'
        when min(dwell_s) < 0 then 'overlapping_block'
        when
            not bool_or(returns)
            and bool_and(
                stays and (keeps_number or dwell_s = 0 or (dwell_s <= $through_dwell_s and not turns_back))
            ) filter (where next_trip is not null)
            then 'through_block'
        else 'roster'
    end as kind
from block_steps
group by day, block_id;

insert into meetings
select train, last_position, true, next_train, 1, true, true, false
from block_steps
join block_kinds using (day, block_id)
where kind = 'through_block' and next_trip is not null and all_change is not true and not is_overruled;

insert into findings
select kind, block_id from block_kinds where day = 0
union all
select 'overruled', format('{} to {} (block {})', trip_id, next_trip, block_id)
from block_steps
join block_kinds using (day, block_id)
where day = 0 and is_overruled and kind <> 'overlapping_block';
