-- The feed's transfers, between the trips that stand for its own, and with linked trips as the plan has them.
create temp table if not exists out_transfers (from_stop_id varchar, to_stop_id varchar, transfer_type varchar);
alter table out_transfers add column if not exists from_stop_id varchar;
alter table out_transfers add column if not exists to_stop_id varchar;
alter table out_transfers add column if not exists from_trip_id varchar;
alter table out_transfers add column if not exists to_trip_id varchar;
alter table out_transfers add column if not exists transfer_type varchar;
alter table out_stops add column if not exists parent_station varchar;

create temp table given_transfers as
select rowid as transfer, coalesce(whole(transfer_type), 0) as transfer_kind, * from out_transfers;

-- One row is a planned trip that a transfer may mean, on its `from` or `to` side. Of a train's legs, that is the one
-- that reaches or leaves the stop. If none does, it is the last or the first, or for linked trips whichever is linked.
create temp table transfer_ends as
with stand_ins as (
    select source_trip_id, trip_id, train_id, start_s, departure_s, arrival_s, kept is null as is_own
    from (select source_trip_id, coalesce(kept, train_id) as train_id, start_s, kept from sources left join listings using (train_id))
    inner join trips using (train_id)
    semi join out_trips using (trip_id)
),

ends as (
    select
        transfer, transfer_kind, unnest([true, false]) as is_from, unnest([from_trip_id, to_trip_id]) as source_trip_id,
        unnest([from_stop_id, to_stop_id]) as named_stop
    from given_transfers
),

calls as (
    select
        trip_id, stop_id, parent_station, seconds(arrival_time) as arrives_s, seconds(departure_time) as departs_s,
        whole(stop_sequence) > min(whole(stop_sequence)) over (partition by trip_id) as is_reached,
        whole(stop_sequence) < max(whole(stop_sequence)) over (partition by trip_id) as is_left
    from out_stop_times
    left join out_stops using (stop_id)
    where trip_id in (select trip_id from stand_ins semi join ends using (source_trip_id))
),

legs as (
    select
        transfer, transfer_kind, is_from, stand_ins.trip_id, train_id, is_own, departure_s, start_s is not null as repeats,
        count(stop_id) > 0 as is_there,
        bool_or(named_stop is not null) and train_id in (select train_id from amended) as is_gone,
        if(is_from, coalesce(min(arrives_s), any_value(arrival_s)), coalesce(max(departs_s), departure_s)) as at_s
    from ends
    inner join stand_ins using (source_trip_id)
    left join calls
        on calls.trip_id = stand_ins.trip_id and named_stop in (stop_id, parent_station) and if(is_from, is_reached, is_left)
    group by transfer, transfer_kind, is_from, stand_ins.trip_id, train_id, is_own, departure_s, start_s
)

-- An amended train may no longer call there.
from legs
window train as (partition by transfer, is_from, train_id)
qualify if(
    bool_or(is_there) over train,
    is_there,
    transfer_kind in (4, 5) or not is_gone and departure_s = if(is_from, max(departure_s) over train, min(departure_s) over train)
);

-- One row is two trips that a unit works one after the other, and whether passengers could stay aboard.
create temp table successions as
with steps as (
    select
        trip_id as from_trip,
        lead(trip_id) over diagram as to_trip,
        lead(origin) over diagram = destination and lead(sequence) over diagram = next_sequence as stays
    from (select *, lead(sequence) over (partition by unit_id order by sequence) as next_sequence from run_steps)
    where activity = 'trip'
    window diagram as (partition by unit_id order by sequence)
)

select from_trip, to_trip, bool_or(stays) as stays, bool_or(list_contains(next_trips, to_trip)) as is_through
from steps
inner join trips on trip_id = from_trip
where to_trip is not null
group by all;

-- One row is a transfer between planned trips. Linked trips must be one vehicle's, and no train waits for one that
-- comes after it has left.
create temp table transfer_pairs as
select
    transfer, transfer_kind, inward.trip_id as from_trip, outward.trip_id as to_trip,
    inward.is_own is not false and outward.is_own is not false as is_own,
    case transfer_kind
        when 4 then stays
        when 5 then not is_through
        else true
    end is true as holds
from given_transfers
left join (from transfer_ends where is_from) as inward using (transfer, transfer_kind)
left join (from transfer_ends where not is_from) as outward using (transfer, transfer_kind)
left join successions on successions.from_trip = inward.trip_id and successions.to_trip = outward.trip_id
where (from_trip_id is null) = (inward.trip_id is null) and (to_trip_id is null) = (outward.trip_id is null)
    and (inward.trip_id = outward.trip_id and from_trip_id <> to_trip_id) is not true
    and (transfer_kind = 1 and outward.repeats and outward.at_s < inward.at_s) is not true;

-- Where two listings of a train now give one key, the train's own row wins.
create or replace temp table out_transfers as
with kept as (
    select
        given_transfers.* exclude (transfer_kind) replace (from_trip as from_trip_id, to_trip as to_trip_id),
        is_own
    from given_transfers
    inner join transfer_pairs using (transfer)
    where holds
)

select * exclude (transfer, is_own)
from kept
qualify is_own or row_number() over (
    partition by from_stop_id, to_stop_id, from_trip_id, to_trip_id order by is_own desc, transfer
) = 1
order by transfer, from_trip_id, to_trip_id;

-- Through workings become in-seat transfers, since the block_ids that may have stated them are replaced.
insert into out_transfers by name
select trip_id as from_trip_id, unnest(next_trips) as to_trip_id, '4' as transfer_type from trips
except
select from_trip_id, to_trip_id, whole(transfer_type)::varchar from out_transfers
order by all;

-- One row is a pair of the feed's linked trips that the plan does not link so.
select distinct from_trip_id || ' to ' || to_trip_id
from given_transfers
inner join transfer_pairs using (transfer)
where from_trip_id is not null and to_trip_id is not null
group by from_trip_id, to_trip_id, transfer
having not bool_or(holds)
order by all;
