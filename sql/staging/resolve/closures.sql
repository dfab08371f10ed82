-- closed_ways has each run between two points that goes over a closure, with the shares of it at which it `enters` and
-- `leaves` the closed line. A train meets the closure if any of one unbroken passage lies in its time.
insert into closed_hops
with hops as (
    select
        pattern, position, location as origin, lead(location) over way as destination, departure_s,
        lead(arrival_s) over way as arrival_s
    from timetabled_calls
    window way as (partition by pattern order by position)
),

crossing as (
    select
        closure_row, span."row", day, position, starts_s, ends_s,
        (day - 1) * 86400 + moved_s + departure_s + enters * (arrival_s - departure_s) as enters_s,
        (day - 1) * 86400 + moved_s + departure_s + leaves * (arrival_s - departure_s) as leaves_s,
        position - 1 is distinct from lag(position) over train or enters > 0 or origin in (from_location, to_location)
            as opens
    from hops
    inner join closed_ways using (origin, destination)
    inner join spans as span using (pattern)
    inner join given_closures as closure on closure."row" = closure_row
    where position >= first_position and position < last_position
    window train as (partition by closure_row, span."row", day order by position)
),

passages as (
    select *, sum(opens::integer) over (partition by closure_row, "row", day order by position) as passage from crossing
)

select closure_row, "row", day, position
from passages
window whole as (partition by closure_row, "row", day, passage)
qualify min(enters_s) over whole < ends_s and max(leaves_s) over whole > starts_s;

-- A feed's trains count on their own day only, so that a day is cut alike in whatever period it is planned.
insert into turnbacks
with every_day as (select unnest(days_on(null::integer[])) as day)

(
    select unnest([origin, destination]), day
    from (select origin, destination, unnest(if(is_fed, days, days_on(null::integer[]))) as day from timetabled_trips)
    union
    select unnest([from_location, to_location]), day
    from (select distinct closure_row as "row", day from closed_hops) inner join given_closures using ("row")
    union
    select location, day from given_locations cross join every_day where turnback
)
except
select location, day from given_locations cross join every_day where not turnback;
