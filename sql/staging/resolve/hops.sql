-- One row is two points that some train has one after the other, either way round, shortest first.
-- `seconds` leaves out what a train loses by stopping, so that a stopping train compares with one that does not stop.
-- It `is_skip` if another train runs between the two by way of further points, and is not far longer about it.
with steps as (
    select
        pattern, position, location, lead(location) over way as next_location,
        lead(arrival_s) over way - departure_s as takes_s,
        greatest(takes_s - $stop_s * (stops::integer + (lead(stops) over way)::integer), takes_s / 3, 15) as seconds
    from timetabled_calls
    where location is not null
    window way as (partition by pattern order by position)
),

hops as materialized (
    select
        least(location, next_location) as one, greatest(location, next_location) as other, median(seconds) as seconds,
        greatest(median(takes_s), 15) as takes_s
    from steps
    where location != next_location
    group by all
),

measured as materialized (
    select hops.*, greatest(km_between(here.lat, here.lon, there.lat, there.lon), 0.01) as km,
        here.lat + here.lon + there.lat + there.lon is not null as is_placed
    from hops
    left join positions as here on here.location = one
    left join positions as there on there.location = other
),

-- Positions that trains could not cover in their times are mere placeholders.
by_km as (select bool_and(is_placed) and median(3600 * km / takes_s) between 10 and 350 as by_km from measured),

-- One row is a point of a list of points that some train has, with how far along it that is.
along as materialized (
    select
        pattern, position, location,
        sum(hop.seconds) over before as seconds, sum(hop.km) over before as km
    from steps
    left join measured as hop on one = least(location, next_location) and other = greatest(location, next_location)
    where pattern in (
        select min(pattern) from (select pattern, list(location order by position) as way from steps group by all) group by way
    )
    window before as (partition by pattern order by position rows between unbounded preceding and 1 preceding)
),

skips as (
    select one, other
    from measured as hop
    inner join along as here on here.location = one
    inner join along as there on there.location = other and there.pattern = here.pattern
    cross join by_km
    where abs(here.position - there.position) > 1
        and abs(coalesce(here.seconds, 0) - coalesce(there.seconds, 0)) <= $slower * hop.seconds + $stop_s
        and (not by_km or abs(coalesce(here.km, 0) - coalesce(there.km, 0)) <= $longer * hop.km)
)

select
    one, other, if(by_km, km, seconds) as length, seconds, takes_s,
    (one, other) in (select (one, other) from skips) as is_skip, by_km
from measured cross join by_km
order by is_skip, length, one, other;
