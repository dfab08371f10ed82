-- One row is a trip, with what its suite needs to know from other rows and tables.
-- Of its variants, one that cannot be worked stands for it.
create or replace table checked_trips as
with onward as (
    select
        trip."row",
        string_agg(distinct next_id, ', ' order by next_id) filter (next.trip_id is null) as unknown_next_trips,
        min(next.name || ' starts at ' || place.label) filter (together and next.origin != trip.destination)
            as next_trip_elsewhere,
        min(next.name) filter (together and next.departure_s < trip.arrival_s) as next_trip_too_early
    from (select "row", days, destination, arrival_s, unnest(next_trips) as next_id from draft_trips) as trip
    left join labelled_trips as next on next.trip_id = next_id
    left join labelled_places as place on place.location = next.origin
    cross join lateral (select list_has_any(trip.days, next.days) as together)
    group by trip."row"
),

ends as (
    select "row", origin as location, len(days) as departures, 0 as arrivals from draft_trips
    union all
    select "row", destination, 0, len(days) from draft_trips
),

-- One row is a location that trips serve. A remark on it is made at the first row that names it.
served as (
    select
        location,
        min("row") as first_row,
        sum(departures) as departures,
        sum(arrivals) as arrivals,
        location in (select location from given_locations where location is not null) as is_listed
    from ends
    group by location
),

-- Of two spellings, the one that the locations table lists is taken as meant, or else the commoner.
-- 007 and 7 may well be two places, so they are taken for one only where just one of them is listed.
misspelt as (
    select served.location, min(other.location) as meant
    from served
    inner join draft_locations as other on loosely(unpadded(other.location)) = loosely(unpadded(served.location))
    left join served as rival on rival.location = other.location
    where not served.is_listed and (
        other."row" is not null
        or loosely(other.location) = loosely(served.location)
        and (rival.departures + rival.arrivals, rival.location) > (served.departures + served.arrivals, served.location)
    )
    group by served.location
),

-- Rows may share an id only if each has dates, and no date is in two of them.
repeated as (
    select distinct one."row", trip_id as repeated_id
    from (
        select "row", trip_id, unnest(coalesce(dates, [['-infinity'::date, 'infinity'::date]])) as span
        from given_trips where feed_days is null qualify count(*) over (partition by trip_id) > 1
    ) as one
    inner join (
        select "row", trip_id, unnest(coalesce(dates, [['-infinity'::date, 'infinity'::date]])) as span
        from given_trips where feed_days is null
    ) as other using (trip_id)
    where one."row" != other."row" and one.span[1] <= other.span[2] and other.span[1] <= one.span[2]
    union
    -- A further train may have a feed's id on the days when that does not run.
    select own."row", trip_id
    from timetabled_trips as own inner join timetabled_trips as fed using (trip_id)
    where fed.is_fed and not own.is_fed and list_has_any(own.days, fed.days)
),

remarks as (
    select
        first_row as "row",
        list(concat(label, ' (did you mean ' || like_place || '?)') order by location) filter (not is_listed) as unlisted_locations,
        list(format('{} {} in and {} out', label, arrivals, departures) order by location) filter (
            departures != arrivals
            -- Where trains join or divide, legs rightly do not balance.
            and location not in (select destination from draft_trips where next_trips != [] and destination is not null)
            -- Nor need they where the planner has amended them.
            and location not in (
                select unnest([origin, destination]) from draft_amendments
                union all
                select unnest([origin, destination]) from draft_trips where first_position is not null
            )
        ) as unbalanced_locations
    from served
    inner join labelled_places using (location)
    left join (select place as location, meant as like_place from misspelt_places) using (location)
    group by first_row
)

select
    trip.* exclude (label, allowed_types, own_allowed_types, next_trips, days, dates, feed_days)
        replace (if(feed_days is null, trip_id, planned_id) as trip_id),
    ends_at,
    coalesce(
        repeated_id,
        if(days != [] and bool_or(feed_days is not null) over named and count(*) filter (days != []) over named > 1,
            planned_id, null)
    ) as repeated_id,
    onward.* exclude ("row"),
    unworkable.* exclude ("row", trip_key, planned_id, room_at),
    if(planned_id != trip_id and planned_id in (select trip_id from given_trips), planned_id, null) as taken_id,
    if(max(len(days)) over () = 0 and trip."row" = min(trip."row") over (), $date::date::varchar, null) as idle,
    if(dates is null, idle, null) as idle_from,
    if(dates is null, null, idle) as idle_dates_from,
    if(($days > 1 or $cyclic) and days != [], arrival_s - min(departure_s) filter (days != []) over (), null) / 3600
        as hours_into_day,
    unknown_types(own_allowed_types) as unknown_types,
    array_to_string(getvariable('unit_types'), ', ') as known_types,
    start.meant as origin_meant,
    finish.meant as destination_meant,
    (select meant from misspelt_places where place = origin and is_slip) as origin_like,
    (select meant from misspelt_places where place = destination and is_slip) as destination_like,
    nullif(first_value(route) over (partition by loosely(route) order by trip."row"), route) as route_meant,
    array_to_string(unlisted_locations, chr(10)) as unlisted_locations,
    array_to_string(unbalanced_locations, chr(10)) as unbalanced_locations,
    arrival_s - own_arrival_s as arrival_moved_s,
    -- In a table whose clock restarts at midnight, the small hours could be either end of the day.
    if(departure_s < 3 * 3600 and bool_or(arrival_s > own_arrival_s) over () and max(departure_s) over () < 86400,
        departure_s, null) as doubtful_departure_s,
    (arrival_s - departure_s) / 3600 as hours,
    if(distance_km > 0 and hours > 0, distance_km / hours, null) as speed_kmh
from labelled_trips as trip
left join (select location as destination, label as ends_at from labelled_places) using (destination)
left join onward using ("row")
left join (from unworkable_trips where room_at is null) as unworkable using ("row", trip_key, planned_id)
left join remarks using ("row")
left join repeated using ("row")
left join misspelt as start on start.location = origin
left join misspelt as finish on finish.location = destination
window named as (partition by planned_id)
qualify row_number() over (partition by trip."row" order by formation_limits is null, taken_id is null, trip_key, days) = 1
order by trip."row";
