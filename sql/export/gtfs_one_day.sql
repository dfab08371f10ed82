-- Narrows a run to the trips that have units on the day $day, under the ids that they have in that day's feed.
create or replace temp macro feed_id(id) as if((select days from rules) > 1, plain_trip_id(id), id);

create temp table running as select trip_id from formations where day = $day and not cancelled;

create or replace table trips as
select trips.* replace (feed_id(trip_id) as trip_id, coalesce(onward.next_trips, []) as next_trips)
from trips
semi join running using (trip_id)
left join (
    select from_trip as trip_id, list(feed_id(trip_id) order by trip_id) as next_trips
    from (select trip_id as from_trip, unnest(next_trips) as trip_id from trips)
    semi join running using (trip_id)
    group by from_trip
) as onward using (trip_id);

create or replace table calls as
select * replace (feed_id(trip_id) as trip_id) from calls semi join running using (trip_id);

-- One row is a trip of a train that the scenario amends or adds, which therefore differs from the feed's.
create temp table amended as
select trip_id, train_id, bool_or(action = 'add') as is_further
from trips inner join (select train_id, action from amendments where day = $day) using (train_id)
group by all;

delete from run_steps where day <> $day;

update run_steps set trip_id = feed_id(trip_id);
