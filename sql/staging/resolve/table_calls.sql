-- One row is a row of the calls table and a trip that it names, by id or else by number. Rows of one id may have
-- different times on different dates, and legs may share a number, so a call is of those whose times it `fits`.
create or replace table named_calls as
with named as (
    select call."row" as call_row, trip."row"
    from given_calls as call inner join timetabled_trips as trip using (trip_id)
    where not is_fed
    union all
    select call."row", trip."row"
    from (from given_calls anti join timetabled_trips using (trip_id)) as call
    inner join timetabled_trips as trip on trip.train_number = call.trip_id
    where not is_fed
)

select
    call_row, "row", location, sequence,
    passing_s is null or coalesce(call.arrival_s, call.departure_s) is not null as stops,
    past_midnight(trip.departure_s, coalesce(call.arrival_s, call.departure_s, passing_s)) as arrives_s,
    past_midnight(trip.departure_s, coalesce(call.departure_s, call.arrival_s, passing_s)) as leaves_s,
    -- The trip's own ends may be listed too, perhaps with public times that are a minute or two out.
    location = origin and coalesce(leaves_s <= trip.departure_s + 120, true)
        or location = destination and coalesce(arrives_s >= trip.arrival_s - 120, true) as is_end,
    is_end or coalesce(arrives_s >= trip.departure_s and leaves_s <= trip.arrival_s, true) as fits
from named
inner join timetabled_trips as trip using ("row")
inner join given_calls as call on call."row" = call_row;

insert into timetabled_calls (pattern, position, location, arrival_s, departure_s, stops)
with points as (
    select "row", 0 as part, origin as location, departure_s as arrives_s, departure_s as leaves_s
    from timetabled_trips where not is_fed
    union all by name
    select "row", 2 as part, destination as location, arrival_s as arrives_s, arrival_s as leaves_s
    from timetabled_trips where not is_fed
    union all by name
    select
        "row", 1 as part, location, arrives_s, leaves_s, stops, sequence, call_row,
        if(bool_and(arrives_s is not null) over (partition by "row"), arrives_s, null) as by_time
    from named_calls where fits and not is_end
)

select
    "row", row_number() over (partition by "row" order by part, by_time, sequence, call_row), location, arrives_s,
    leaves_s, coalesce(stops, true)
from points;
