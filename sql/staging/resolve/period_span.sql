-- One row: when the period's first train leaves and its last day or train ends, from the first day's midnight; and how
-- far beyond those an empty run and its stand may reach.
select
    coalesce(min((day - 1) * 86400 + departure_s + moved_s), 0),
    greatest(max((day - 1) * 86400 + arrival_s + moved_s), $days * 86400),
    (select coalesce(max(minutes_s), 0) + 3 * 3600 from given_empty_runs)
from spans inner join timetabled_trips using ("row");
