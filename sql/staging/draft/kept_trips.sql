-- One row is one of ruled_trips, on the days on which it is not cancelled. Its next_trips are as given, less those
-- cancelled altogether. cancelled_trips has an id of a trip or a train, with a day or else none for all days.
create or replace table draft_trips as
with dropped as (
    select trip_key, planned_id, bool_or(day is null) as is_whole, list(day) as cancelled_days
    from (select trip_key, planned_id, unnest([trip_id, planned_id, train_id]) as id from ruled_trips)
    inner join cancelled_trips using (id)
    group by all
),

kept as (
    select ruled_trips.* replace ([day for day in days if list_contains(cancelled_days, day) is not true] as days)
    from ruled_trips left join dropped using (trip_key, planned_id)
    where is_whole is null or not (is_whole or list_has_all(cancelled_days, days))
),

cancelled as (
    select coalesce(list(trip_id), []) as ids from ruled_trips anti join kept using (trip_id) where trip_id is not null
)

select kept.* replace (list_sort([id for id in coalesce(next_trips, []) if not list_contains(ids, id)]) as next_trips)
from kept cross join cancelled;

-- One row is a trip on a day on which it is cancelled.
create or replace view withdrawn_trips as
select trip.* exclude (days)
from (select *, unnest(days) as day from ruled_trips) as trip
anti join (select trip_key, unnest(days) as day from draft_trips) using (trip_key, day);
