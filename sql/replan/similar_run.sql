-- One row is the run that a nightly plan starts from: of the scenario's runs that are not what-ifs, the latest of
-- those whose day is most like today's. Likeness is the share of the two days' trips that both have, whatever their ids.
with candidates as (
    select run_id, filename, published_at, stop_reason
    from read_parquet($metrics, union_by_name = true, hive_partitioning = false)
    where scenario = $scenario and what_if is null
),

today as (
    select origin, destination, departure_s, arrival_s, count(*) as trips
    from trips
    group by all
),

earlier as (
    select run_id, origin, destination, departure_s, arrival_s, count(*) as trips
    from read_parquet($trips, union_by_name = true, hive_partitioning = false)
    where run_id in (select run_id from candidates)
    group by all
),

likeness as (
    select
        run_id,
        sum(least(earlier.trips, coalesce(today.trips, 0))) as in_both,
        in_both / (sum(earlier.trips) + (select count(*) from trips) - in_both) as share
    from earlier
    left join today using (origin, destination, departure_s, arrival_s)
    group by run_id
)

select filename
from candidates
inner join likeness using (run_id)
order by share desc, stop_reason = 'interrupted', published_at desc
limit 1;
