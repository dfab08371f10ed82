-- One row is a unit, with the numbers of its movements in order.
select unit_id as id, unit_type as type, list(movement order by sequence) as steps
from run_steps
group by unit_rank, unit_id, unit_type
order by unit_rank;
