-- One row is one of ruled_trips that is not cancelled. Its next_trips are as given, less those cancelled altogether.
create or replace table draft_trips as
with kept as (
    from ruled_trips where list_has_any($what_if_cancel::varchar[], [trip_id, planned_id, train_id]) is not true
),

cancelled as (
    select coalesce(list(trip_id), []) as ids from ruled_trips anti join kept using (trip_id) where trip_id is not null
)

select kept.* replace (list_sort([id for id in coalesce(next_trips, []) if not list_contains(ids, id)]) as next_trips)
from kept cross join cancelled;
