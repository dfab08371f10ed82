-- Through workings, from in-seat transfers and from block_ids, and the operator's rosters.

-- Transfer type 4 keeps passengers in their seats. Where a frequency makes several trains of a trip, each is paired
-- with the nearest in time of the other trip's.
insert into links
with timed as (
    select trains.trip_id, train_id, start_s, departure_s, arrival_s from trains join legs using (train_id)
),

pairs as (
    select distinct from_trip_id, to_trip_id from gtfs_transfers where whole(transfer_type) = 4
)

select earlier.train_id, later.train_id
from pairs
join timed as earlier on earlier.trip_id = from_trip_id
join timed as later on later.trip_id = to_trip_id
where later.departure_s >= earlier.arrival_s or coalesce(earlier.start_s, later.start_s) is null
qualify later.departure_s = min(later.departure_s) over (partition by earlier.train_id, to_trip_id)
    and earlier.arrival_s = max(earlier.arrival_s) over (partition by later.train_id, from_trip_id);

-- One row is a trip of a block, with how the block goes on from it. A frequency's trains are many units' work.
create table block_steps as
with steps as (
    select
        block_id,
        trip_id,
        row_number() over block as sequence,
        lead(trip_id) over block as next_trip,
        lead(departure_s) over block - arrival_s as dwell_s,
        lead(origin) over block = destination as stays,
        lead(stations[2]) over block = stations[-2] as turns_back,
        coalesce(lead(trip_short_name) over block = trip_short_name, false) as keeps_number,
        list_contains(list(origin) over block, destination) as returns
    from trip_ends
    join running_trips using (trip_id)
    anti join headways using (trip_id)
    where block_id is not null
    window block as (partition by block_id order by departure_s, arrival_s, trip_id)
)

select
    *,
    (trip_id, next_trip) in (
        select (from_trip_id, to_trip_id) from gtfs_transfers where whole(transfer_type) = 5
    ) as all_change
from steps;

-- One row is a block. It is one train if it never comes back to a station that it set out from, and each trip goes
-- on from the last without a long stand. It may reverse only at once, or under the same train number.
create table block_kinds as
select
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
group by block_id;

insert into links
select trip_id, next_trip
from block_steps
join block_kinds using (block_id)
where kind = 'through_block' and next_trip is not null and all_change is not true;

-- Where the feed has rosters, its other blocks belong to the same plan.
insert into blocks
select block_id, sequence, trip_id
from block_steps
join block_kinds using (block_id)
where kind <> 'overlapping_block' and exists (from block_kinds where kind = 'roster');

insert into findings
select kind, block_id from block_kinds
union all
select 'unrostered', trip_id from legs anti join blocks using (trip_id) where exists (from blocks);
