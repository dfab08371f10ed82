-- One row is a unit's day, with the numbers of its movements in order, and of those that it is shunted before.
select
    day, unit_id, nullif(nullif(any_value(diagram_id), unit_id), unit_id || '/' || day) as id,
    list(movement order by sequence) as steps,
    coalesce(list(movement order by sequence) filter (shunt_s > 0), []) as shunted
from run_steps
group by day, unit_rank, unit_id
order by day, unit_rank;
