-- One row is a row of the locations table, or a location that only trips or an earlier run's units name (its `row` is null).
-- Cancelled trips count too, so that a what-if leaves the empty runs' locations known.
create or replace table draft_locations as
with served as (
    select distinct unnest([origin, destination]) as location from amended_trips
    union
    -- A station on the way is a location once a table has units there, whether or not a train ends there today.
    select location from timetabled_calls
    where (exists (from given_amendments) or exists (from given_closures)) and location in (
        select unnest([origin, destination]) from given_empty_runs
        union all
        select location from given_fleet
        union all
        select location from given_bookings
    )
    union
    select unnest($left_at::varchar[])
),

places as (
    from given_locations
    union all by name
    select location from served anti join given_locations using (location) where location is not null
),

feed as (
    select location, min(name) as feed_name from given_names group by location
)

select places.* replace (
    coalesce(name, feed_name, location) as name,
    coalesce(60 * $what_if_min_turnaround::double, min_turnaround_s, $min_turnaround_s::double) as min_turnaround_s,
    coalesce(coupling_time_s, $coupling_time_s::double) as coupling_time_s,
    coalesce(decoupling_time_s, $decoupling_time_s::double) as decoupling_time_s,
    coalesce(max_wait_s, $max_wait_s::double) as max_wait_s,
    coalesce(coupling_allowed, true) as coupling_allowed,
    coalesce(decoupling_allowed, true) as decoupling_allowed,
    coalesce(stabling_allowed, true) as stabling_allowed,
    coalesce(day_stabling, false) as day_stabling,
    coalesce(shunt_time_s, $shunt_time_s::double) as shunt_time_s
)
from places left join feed using (location);
