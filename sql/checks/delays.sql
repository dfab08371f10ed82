-- One row is a connection, in an order in which a train comes after those that feed it. Times are in minutes.
with trains as (
    select day, trip_id, mean_delay_s, row_number() over (order by day, departure_s, arrival_s, leg, trip_id) as train
    from (select day, trip_id, max(leg) as leg from plan_workings group by all)
    inner join plan_trips using (day, trip_id)
)

select block, inward.train as feeder, outward.train, inward.mean_delay_s / 60 as mean_delay, slack_s / 60 as slack
from plan_links as blocks
inner join trains as inward on blocks.day = inward.day and from_trip = inward.trip_id
inner join trains as outward on blocks.day = outward.day and to_trip = outward.trip_id
order by feeder, block;
