-- One row is a stretch of a trip that runs on a day: from a call where it may start to one where it may end.
create or replace table parts as
with cut as (
    select "row", day from closed_hops
    union
    select "row", day from spans where coalesce(start_closed_by, end_closed_by) is not null
),

calls as (
    select
        "row", day, position,
        count(closed.position) over (
            partition by "row", day order by position rows between unbounded preceding and 1 preceding
        ) as stretch,
        stops and turnbacks.location is not null as may_turn,
        may_turn or position = first_position and start_closed_by is null as may_start,
        may_turn or position = last_position and end_closed_by is null as may_end
    from spans
    semi join cut using ("row", day)
    inner join timetabled_calls using (pattern)
    left join (select distinct "row", day, position from closed_hops) as closed using ("row", day, position)
    left join turnbacks using (location, day)
    where position between first_position and last_position
),

stretches as (
    select "row", day, min(position) filter (may_start) as first_position, max(position) filter (may_end) as last_position
    from calls
    group by "row", day, stretch
    union all
    select "row", day, first_position, last_position from spans anti join cut using ("row", day)
)

select stretches.*, stretches.first_position = 1 as has_origin, stretches.last_position = calls as has_destination
from stretches inner join spans using ("row", day)
where stretches.first_position < stretches.last_position;

-- One row is the end of a trip that a closure has left with nothing to run through to or from, where it may not turn back.
create or replace table loose_ends as
with causes as (
    select "row", day, min(closure_row) as closure_row
    from (
        select "row", day, closure_row from closed_hops
        union all
        select "row", day, coalesce(start_closed_by, end_closed_by) from spans
    )
    group by all
),

sides as (
    select from_row as "row", to_row as other_row, day, true as is_end from through_links
    union all
    select to_row, from_row, day, false from through_links
)

select sides."row", sides.day, is_end, min(closure_row) as closure_row
from sides
inner join spans as own using ("row", day)
inner join timetabled_trips as trip using ("row")
inner join spans as other on other."row" = other_row and other.day = sides.day
left join causes on causes."row" = other_row and causes.day = sides.day
left join parts on parts."row" = other_row and parts.day = sides.day and if(is_end, has_origin, has_destination)
anti join turnbacks on turnbacks.location = if(is_end, destination, origin) and turnbacks.day = sides.day
where other.first_position < other.last_position and if(is_end,
    own.end_closed_by is null and own.last_position = own.calls and other.first_position = 1,
    own.start_closed_by is null and own.first_position = 1 and other.last_position = other.calls
)
group by all
having count(parts."row") = 0;

update spans set end_closed_by = closure_row
from loose_ends where is_end and loose_ends."row" = spans."row" and loose_ends.day = spans.day;

update spans set start_closed_by = closure_row
from loose_ends where not is_end and loose_ends."row" = spans."row" and loose_ends.day = spans.day;

-- The file is run again while this is above 0.
select count(*) from loose_ends;
