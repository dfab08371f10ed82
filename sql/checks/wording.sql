-- How times, lengths of time and counts are written in messages and on paper.

create or replace temp macro time_of_day(s) as
    printf('%02d:%02d', s // 3600, s % 3600 // 60) || if(s % 60 = 0, '', printf(':%02d', s % 60));

create or replace temp macro clock(s) as
    if(s < 0, time_of_day((s % 86400 + 86400) % 86400) || ' the day before', time_of_day(s));

create or replace temp macro minutes(s) as
    regexp_replace(round(s / 60, 2)::varchar, '\.0$', '') || ' min';

create or replace temp macro counted(n, noun) as
    n::bigint || ' ' || noun || if(n = 1, '', 's');

-- One row is a location, with the words that name it in a message.
create or replace temp view places as
select *, if(name = location, name, name || ' (' || location || ')') as place
from locations;

create or replace temp macro units_named(ids) as
    if(len(ids) = 1, 'unit ', 'units ') || array_to_string(ids, ', ');

create or replace temp macro km(distance) as
    regexp_replace(round(distance, 3)::varchar, '\.0$', '') || ' km';

set variable period_days = (select days from rules);

-- The day is named only where there are several.
create or replace temp macro on_day(day) as
    if(getvariable('period_days') > 1, ' on day ' || day, '');

-- The seconds from the first day's midnight to this day's.
create or replace temp macro midnight(day) as
    (day - 1)::bigint * 86400;

create or replace temp macro day_at(s) as
    least(greatest(s // 86400 + 1, 1), getvariable('period_days'));

-- A time that counts from the first day's midnight.
create or replace temp macro moment(s) as
    clock(s - midnight(day_at(s))) || on_day(day_at(s));

-- In a fault, a trip and a location are marked by their ids. tasks/check/faults.py spells them out as names.sql has them.
create or replace temp macro train(id) as chr(2) || 't' || id || chr(3);

-- A booking connects like a trip, so it is laid out as one, under an id that no trip has.
create or replace temp macro as_trip(booking_id) as chr(1) || booking_id;

create or replace temp macro booking_of(id) as if(starts_with(id, chr(1)), id[2:], null);

create or replace temp macro trip_of(id) as if(starts_with(id, chr(1)), null, id);

create or replace temp macro coming(id) as if(booking_of(id) is null, 'on ', 'from ') || train(id);

create or replace temp macro going(id) as if(booking_of(id) is null, 'on ', 'for ') || train(id);

create or replace temp macro moved(shift_minutes) as
    if(shift_minutes = 0, 'not moved', format('moved {} min {}', abs(shift_minutes), if(shift_minutes < 0, 'earlier', 'later')));

create or replace temp macro station(id) as chr(2) || 's' || id || chr(3);
