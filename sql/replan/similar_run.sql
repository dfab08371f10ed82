-- One row is an earlier day, by its place among $trips' files, with its likeness to today: the share of the two days'
-- trips that both have, whatever their ids.
with today as (
    select origin, destination, departure_s, arrival_s, count(*) as trips
    from trips
    group by all
),

earlier as (
    select file_index as place, origin, destination, departure_s, arrival_s, count(*) as trips
    from read_parquet($trips, union_by_name = true, hive_partitioning = false)
    group by all
),

likeness as (
    select
        place,
        sum(least(earlier.trips, coalesce(today.trips, 0))) as in_both,
        in_both / (sum(earlier.trips) + (select count(*) from trips) - in_both) as share
    from earlier
    left join today using (origin, destination, departure_s, arrival_s)
    group by place
)

select place, share
from likeness;
