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
