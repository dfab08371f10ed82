-- One row where trips may move, and else none. Each trip counts once, on however many days it runs. A hold is no move.
select count(*) filter (minutes > 0) as moved_trips, coalesce(sum(minutes), 0)::bigint as moved_minutes
from (
    select max(abs(if(is_under_way(day), least(shift_minutes, planned_minutes), shift_minutes))) as minutes
    from plan_timetable
    where units is not null
    group by trip_id
)
having exists (from trips where max_earlier > 0 or max_later > 0);
