-- One row is a row of the amendments table and a trip that it changes on a day. The trip keeps its calls from
-- first_position to last_position, which is none where these are the wrong way round. A row that names a `part`
-- waits until the closures have cut the trip.
create or replace table amended_days as
with legs as (
    select
        amendment."row" as amendment_row, action, amendment.location, minutes_s, train, trip."row", day, pattern, part,
        departure_s, arrival_s
    from given_amendments as amendment
    inner join amendment_findings as found on found."row" = amendment."row"
    inner join named_trains using (name)
    inner join timetabled_trips as trip using (trip_id)
    inner join timetabled_days as running using (day)
    where running."row" = trip."row" and list_contains(days_within(days_on(amendment.days), dates), day)
        and coalesce(dates_unreadable, days_unreadable) is null
),

-- One row is the call at which a train is to start or end: its first there, but a ring does not end at its origin.
cuts as (
    select amendment_row, train, day, "row" as cut_row, position, legs.departure_s as leg_from_s, legs.arrival_s as leg_until_s
    from legs inner join timetabled_calls using (pattern, location)
    where stops
    qualify row_number() over (
        partition by amendment_row, train, day order by action = 'end_at' and position = 1, legs.departure_s, position
    ) = 1
)

select
    amendment_row, action, train, "row", day, part,
    action in ('start_at', 'end_at') and cut_row is null as lacks_call,
    case
        when action = 'start_at' and "row" = cut_row then position
        when action = 'cancel' or action = 'start_at' and arrival_s <= leg_from_s then 1e9::integer
    end as first_position,
    case
        when action = 'end_at' and "row" = cut_row then position
        when action = 'end_at' and departure_s >= leg_until_s then 0
    end as last_position,
    if(action = 'move', round(minutes_s)::integer, null) as moved_s
from legs left join cuts using (amendment_row, train, day);

-- One row is a trip on a day, with the stretch of its calls that the amendments leave, and how far they move it.
-- A closure of a trip that it runs through to or from may yet bar it from ending or starting there.
create or replace table spans as
select
    "row", day, pattern, calls,
    coalesce(max(first_position), 1) as first_position,
    coalesce(min(last_position), calls) as last_position,
    coalesce(sum(moved_s), 0)::integer as moved_s,
    null::integer as start_closed_by,
    null::integer as end_closed_by
from timetabled_days
inner join (select pattern, max(position) as calls from timetabled_calls group by all) using (pattern)
left join (from amended_days where part is null) using ("row", day)
group by "row", day, pattern, calls;

-- One row is a through working on a day.
create or replace table through_links as
select from_row, next."row" as to_row, day
from (select "row" as from_row, days, unnest(next_trips) as trip_id from timetabled_trips) as trip
inner join timetabled_trips as next using (trip_id)
cross join unnest(list_intersect(trip.days, next.days)) as each(day);

-- One row is a trip's run from the call at this position to the next, which a closure bars. closures.sql fills it.
create or replace table closed_hops (closure_row integer, "row" integer, day integer, position integer);

-- One row is a place where trains may turn back on a day.
create or replace table turnbacks (location varchar, day integer);
