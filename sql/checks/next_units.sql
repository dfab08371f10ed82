-- A warning. One row is a unit whose steps do not agree on its next_unit_id.
select format('Unit {} has more than one next_unit_id: {}. The first, {}, was taken.',
    unit_id, string_agg(distinct next_unit_id, ', ' order by next_unit_id), arg_min(next_unit_id, step)) as warning
from plan_steps
group by unit_rank, unit_id
having count(distinct next_unit_id) > 1
order by unit_rank;
