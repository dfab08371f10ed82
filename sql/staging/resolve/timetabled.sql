set variable weekdays = $weekdays::integer[];
set variable first_date = $date::date;

-- The days of the period that fall on these days of the week. With no date, or no days of the week, all do.
create or replace macro days_on(weekdays) as
    [day for day in range(1, len(getvariable('weekdays')) + 1)
        if coalesce(list_contains(weekdays, getvariable('weekdays')[day]), true)]::integer[];

-- Those of these days that lie in one of the spans of dates. With no date, or no spans, all do.
create or replace macro days_within(days, spans) as
    [day for day in days if spans is null or getvariable('first_date') is null
        or len([span for span in spans if getvariable('first_date')::date + day - 1 between span[1] and span[2]]) > 0];

-- An end written on the next day's clock, as in 23:50 to 00:10. Past eight hours it is more likely a slip.
create or replace macro past_midnight(start_s, end_s) as
    case when end_s < start_s and end_s + 86400 - start_s between 1 and 8 * 3600 then end_s + 86400 else end_s end;

-- One row is a trip before it is amended. `days` are the period's, and may be none.
create or replace table timetabled_trips as
select
    "row", trip_id, coalesce(train_id, trip_id) as train_id, train_number, origin, destination, departure_s,
    past_midnight(departure_s, arrival_s) as arrival_s, distance_km, next_trips,
    coalesce(feed_days, days_within(days_on(days), dates))::integer[] as days, feed_days is not null as is_fed
from given_trips;

-- One row is a trip, or what amendments and closures leave of one on the days that it `runs_on`. It has the `row` of
-- the trip that it came from. amend.sql adds the latter, with the positions of their ends among that trip's calls.
create or replace table amended_trips as
select
    given.*, "row" as trip_key, given.trip_id as timetabled_id, timetabled.days as runs_on,
    null::integer as first_position, null::integer as last_position, 0 as moved_s
from given_trips as given inner join timetabled_trips as timetabled using ("row")
order by "row";

-- One row is a point on the way of the trips that have its pattern, from their origin to their destination.
create or replace table timetabled_calls (
    pattern integer,
    position integer,
    location varchar,
    arrival_s integer,
    departure_s integer,
    km double,  -- along straight lines, where a feed gives positions
    stops boolean,
    stop_sequence integer
);

-- One row is a trip on a day. A feed's trip may have other calls on other days.
create or replace table timetabled_days as
select "row", unnest(days) as day, "row" as pattern from timetabled_trips where not is_fed;

-- One row is a station of a feed.
create or replace table stations (location varchar, name varchar, lat double, lon double);

-- One row is a trip on a day, with the demand that its counts give.
create or replace table counted_demand (trip_key integer, day integer, demand double);

-- The tables of schema.sql that only this folder's files fill.
create or replace table draft_amendments (
    day integer, source varchar, action varchar, train_id varchar, train_number varchar, origin varchar,
    destination varchar, origin_name varchar, destination_name varchar, departure_s integer, arrival_s integer,
    effect varchar, runs_as varchar, trip_ids varchar[]
);
create or replace table draft_closed_runs (
    closure varchar, origin varchar, destination varchar, starts_s integer, ends_s integer
);
create or replace table draft_loads (trip_key integer, days integer[], sequence integer, location varchar, load double);
