-- One row is a row of the amendments table, with what it met in the period. One for other dates meets nothing.
create or replace table checked_amendments as
with named as (
    select
        amended_days.*, concat(coalesce(train_number, train_id), ' on ' || ($date::date + day - 1)) as train_name,
        (select min(leaves_s) from part_trips where part_trips."row" = span."row" and part_trips.day = span.day) as leaves_s,
        span.first_position < span.last_position as is_left
    from amended_days
    inner join timetabled_trips using ("row")
    inner join spans as span using ("row", day)
),

-- One row is a through working that a move has left with its second trip gone before its first is in.
broken as (
    select
        unnest([from_row, to_row]) as "row", day,
        format('{} would leave before {}, which runs through to it, is in', coalesce(next.train_number, next.trip_id),
            coalesce(trip.train_number, trip.trip_id)) as broken_link
    from through_links
    inner join timetabled_trips as trip on trip."row" = from_row
    inner join timetabled_trips as next on next."row" = to_row
    inner join (select "row" as from_row, day, arrives_s from part_trips where has_destination) using (from_row, day)
    inner join (select "row" as to_row, day, leaves_s from part_trips where has_origin) using (to_row, day)
    where leaves_s < arrives_s and next.departure_s >= trip.arrival_s
),

effects as (
    select
        amendment_row as "row",
        min(train_name) filter (lacks_call) as not_calling,
        min(train_name) filter (action = 'move' and leaves_s < 0) as before_midnight,
        min(broken_link) filter (action = 'move') as broken_link
    from named left join broken using ("row", day)
    group by all
),

emptied as (
    select amendment_row as "row", min(train_name) as emptied
    from (
        select amendment_row, min(train_name) as train_name
        from named anti join (from amended_days where action = 'cancel') using ("row", day)
        where action in ('start_at', 'end_at')
        group by amendment_row, train, day
        having not bool_or(is_left)
    )
    group by all
),

repeats as (
    select distinct one.amendment_row as "row", min(other.amendment_row) as moved_already
    from amended_days as one inner join amended_days as other using ("row", day, moved_s)
    where one.part is not distinct from other.part and other.amendment_row < one.amendment_row
    group by all
)

select
    * exclude (dates, days, not_calling, unmatched),
    coalesce(unmatched, if(
        dates is not null and "row" in (select amendment_row from partless except select amendment_row from amended_days),
        format(' No closure leaves {} in so many parts.', name), null
    )) as unmatched,
    action in ('start_at', 'end_at') as cuts,
    if(cuts, part, null) as cut_part,
    if(cuts and location is null, "row", null) as lacks_location,
    if(action = 'move' and minutes_s is null, "row", null) as lacks_minutes,
    if(not cuts and location is not null, "row", null) as idle_location,
    if(action != 'move' and minutes_s != 0, "row", null) as idle_minutes,
    if($has_calls, null, not_calling) as lacks_calls,
    if($has_calls, not_calling, null) as not_calling,
    if($date::date is null and dates is not null, "row", null) as undated_dates,
    if($date::date is null and len(days) < 7, "row", null) as undated_days
from given_amendments
left join amendment_findings using ("row")
left join effects using ("row")
left join emptied using ("row")
left join repeats using ("row")
order by "row";
