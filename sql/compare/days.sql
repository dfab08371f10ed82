-- The tables a and b: the trains of the days that both plans cover, numbered as B's. A's day 1 is B's day $a_starts.
-- on_day is null where both plans are of one day.
create temp macro on_day(day, first_date, several) as
    if(several, coalesce((first_date + day - 1)::varchar, 'day ' || day), null);

create temp table a as
select *, on_day(day, $first_date::date, $several) as on_day
from (select * replace ((day + $a_starts - 1)::integer as day) from trains_a)
where day between 1 and $b_days;

create temp table b as
select *, on_day(day, $first_date::date, $several) as on_day
from trains_b
where day between $a_starts and $a_starts + $a_days - 1;
