-- One row is a trip of the run that `fed`, the feed as it is read now, lacks or has otherwise.
-- Of an amended train, the run knows the ends that it had in the feed.
with fed_trains as (
    select
        train_id, arg_min(origin, departure_s) as origin, arg_max(destination, departure_s) as destination,
        min(departure_s) as departure_s, max(arrival_s) as arrival_s
    from fed group by all
)

select trip_id from trips anti join amended using (trip_id) anti join fed using (trip_id, origin, destination, departure_s, arrival_s)
union all
select trip_id
from amended
anti join (from amendments semi join fed_trains using (train_id, origin, destination, departure_s, arrival_s)) using (train_id)
where not is_further
order by all;
