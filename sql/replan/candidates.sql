-- One row is a pair of an earlier trip and one of today's that could be the same train, the likeliest pair first.
-- A plan that is only a table has no times, so its trips can be known by their ids alone.
-- A later variant of a trip has its first date added to its id, and which variant is later depends on the period.
with todays_trips as (
    select *, regexp_replace(trip_id, '@\d{4}-\d\d-\d\d$', '') as plain_id from trips where list_contains(days, $day)
),

same_id as (
    select earlier.trip_id as earlier_id, today.trip_id as today_id
    from earlier_trips as earlier
    inner join todays_trips as today on regexp_replace(earlier.trip_id, '@\d{4}-\d\d-\d\d$', '') = plain_id
    where coalesce(earlier.origin = today.origin or earlier.destination = today.destination, true)
),

same_path as (
    select earlier.trip_id as earlier_id, today.trip_id as today_id
    from earlier_trips as earlier
    inner join todays_trips as today on earlier.origin = today.origin and earlier.destination = today.destination
    where abs(earlier.departure_s - today.departure_s) <= $retimed_s
        and abs(earlier.arrival_s - today.arrival_s) <= $retimed_s
),

pairs as (
    select
        earlier_id,
        today_id,
        (earlier_id, today_id) in (from same_id) or earlier_id = today_id as id_kept,
        earlier.origin = today.origin and earlier.destination = today.destination as path_kept,
        greatest(abs(earlier.departure_s - today.departure_s), abs(earlier.arrival_s - today.arrival_s)) as shift_s
    from (from same_id union from same_path)
    inner join earlier_trips as earlier on earlier_id = earlier.trip_id
    inner join trips as today on today_id = today.trip_id
)

select earlier_id, today_id
from pairs
order by
    case
        when path_kept and shift_s = 0 then 1  -- before ids, since a feed may deal its ids out afresh
        when id_kept and shift_s <= $retimed_s then 2
        when not id_kept then 3
        else 4
    end,
    not id_kept, shift_s, earlier_id, today_id;
