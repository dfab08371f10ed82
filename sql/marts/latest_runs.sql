create or replace view latest_runs as
select *
from run_days
where what_if is null
qualify row_number() over (
    partition by scenario, date order by (day = 1 or method in ('planner', 'amended')) desc, day, published_at desc, run_id desc
) = 1;

comment on view latest_runs is 'One row is the current plan of a scenario''s day: its latest run that is not a what-if. A day that only looks ahead never displaces a planner''s plan, or one that begins later.';
