-- Through workings become in-seat transfers, since the block_ids that may have stated them are replaced.
create temp table if not exists out_transfers (from_stop_id varchar, to_stop_id varchar, transfer_type varchar);
alter table out_transfers add column if not exists from_trip_id varchar;
alter table out_transfers add column if not exists to_trip_id varchar;
alter table out_transfers add column if not exists transfer_type varchar;

-- In a feed of one day, no transfer leads into the next service day.
delete from out_transfers
using trips as earlier, trips as later
where transfer_type = '4' and earlier.trip_id = from_trip_id and later.trip_id = to_trip_id
    and later.arrival_s < earlier.departure_s;

insert into out_transfers by name
select trip_id as from_trip_id, unnest(next_trips) as to_trip_id, '4' as transfer_type from trips
except
select from_trip_id, to_trip_id, transfer_type from out_transfers
order by all;
