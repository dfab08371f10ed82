-- How the sheets name days, trains and places. A run of one day names no day.
create or replace temp macro period_day(day) as if((select days from rules) > 1, day, null);

create or replace temp macro day_date(day) as
    if((select days from rules) > 1, ((select date from rules) + day - 1)::varchar, null);

-- The calendar day of a time that counts from this day's midnight, and its time on that day.
create or replace temp macro falls_on(day, s) as
    coalesce(
        ((select date from rules) + (day - 1 + floor(s / 86400))::integer)::varchar,
        'day ' || (day + floor(s / 86400))::integer
    );

create or replace temp macro on_the_clock(s) as (s % 86400 + 86400) % 86400;

-- These are null throughout where no train has a number of its own, or no place a name, and are then left out.
create or replace temp macro if_numbered(value) as if(exists (from formations where train_number <> trip_id), value, null);

create or replace temp macro if_named(value) as if(exists (from locations where name <> location), value, null);
